"""A plan in a few lines of text, for an engineer to read in the terminal."""

from typing import TYPE_CHECKING

from mineplanner.charts.labels import name_and_id, one_line
from mineplanner.cli.console import format_table
from mineplanner.model import wording
from mineplanner.model.figures import cost_parts, due_margins, fleet_figures, metres_transported
from mineplanner.model.preferences import FIGURES, figure_text, is_priced, plan_figures
from mineplanner.model.problems import abridged
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule
from mineplanner.search.results import SearchResult

if TYPE_CHECKING:
    from mineplanner.files.given_plan import GivenPlan

MAX_DATES_SHOWN = 12


def describe_mine(project: Project) -> str:
    metres = wording.metres(round(project.metres_of(heading.id for heading in project.to_drive)))
    parts = (
        f"{wording.counted(len(project.to_drive), 'heading')} to drive ({metres})",
        *([wording.counted(jobs, "job")] if (jobs := len(project.to_do) - len(project.to_drive)) else []),
        wording.counted(len(project.machines), "machine"),
        wording.counted(len(project.due_times), "due date"),
    )
    return f"{project.name}: {', '.join(parts)}" if project.name else ", ".join(parts)


def describe_plan(project: Project, schedule: Schedule) -> str:
    """Return the headline figures, a table of the machines, and the due dates with the least margin."""
    if not schedule.tasks:
        return f"{describe_mine(project)}\nNothing is left to drive: the plan is empty, on time and free."
    blocks = (_headline(project, schedule), _machines(project, schedule), _dates(project, schedule))
    return "\n\n".join((describe_mine(project), *filter(None, blocks)))


def describe_given(project: Project, given: "GivenPlan") -> str:
    """Return the verdict on the plan in --from, and the rules that it breaks."""
    return "\n".join((given.verdict(project), *(f"  {one_line(line)}" for line in abridged(given.broken))))


def describe_preferences(project: Project, schedule: Schedule) -> str:
    """Return a table of the figures that preferences put a price on, or "" if there are none."""
    criterion = project.criterion
    if not (names := [name for name in FIGURES if is_priced(criterion, name)]):
        return ""
    figures = plan_figures(project, schedule)
    rows = [
        (f"{name}={criterion.weight(name):g}", FIGURES[name].label, figure_text(project, name, figures[name]))
        for name in names
    ]
    return format_table([("Preference", "Figure", ""), *rows], text_columns=2)


def describe_search(result: SearchResult, *, stopped: bool = False) -> str:
    count, moves = result.history.trajectory_count, result.history.move_count
    work = "1 trajectory" if count == 1 else f"{count:,} trajectories"
    work += f" and {wording.counted(moves, 'move')}" if moves else ""
    how = f"{wording.ORIGINS[result.schedule.origin]}; {work} in {wording.number(result.seconds)} s"
    return f"Search: {how}{', stopped by Ctrl+C' if stopped else ''}."


def _headline(project: Project, schedule: Schedule) -> str:
    def money(amount: float) -> str:
        return wording.money(amount, project.currency)

    cost, parts = schedule.cost, cost_parts(project)
    moved = wording.metres(round(metres_transported(project, schedule)))
    duration = wording.counted(schedule.makespan, "working day")
    rows = [
        ("Dates", wording.punctuality(project, schedule)),
        ("Cost", ", ".join(filter(None, (money(cost.total), wording.certificate(schedule))))),
        ("", ", ".join(f"{part} {money(getattr(cost, part))}" for part in parts)),
        ("Ends", f"{wording.end_text(project, schedule.makespan)}, after {duration}"),
        ("Transports", f"{len(schedule.transports):,}, over {moved}" if schedule.transports else "none"),
    ]
    return format_table(rows, text_columns=2)


def _machines(project: Project, schedule: Schedule) -> str:
    rows = [
        (
            each.machine,
            f"{each.headings:,}",
            wording.metres(round(each.metres_driven)),
            f"{each.transports:,}",
            f"{each.utilisation:.0%}",
            wording.money(each.cost.total, project.currency),
        )
        for each in fleet_figures(project, schedule)
    ]
    return format_table([("Machine", "Headings", "Driven", "Transports", "Driving", "Cost"), *rows]) if rows else ""


def _dates(project: Project, schedule: Schedule) -> str:
    margins = due_margins(project, schedule)
    if not margins:
        return ""
    rows = [
        (
            one_line(name_and_id(project.work_by_id[name])),
            wording.due_text(project, name),
            wording.end_text(project, schedule.work[name].end),
            wording.margin_text(margins[name]),
        )
        for name in sorted(margins, key=margins.__getitem__)[:MAX_DATES_SHOWN]
    ]
    lines = format_table([("Work" if project.jobs else "Heading", "Due", "Finished", "Margin"), *rows])
    hidden = len(margins) - len(rows)
    return f"{lines}\n  and {hidden:,} more, with wider margins" if hidden else lines

"""The report's lists of due dates, and of each machine's work."""

from mineplanner.charts.palette import machine_colours
from mineplanner.charts.text import name_and_id, titled, working_days
from mineplanner.files.exporting.judged_plan import JudgedPlan
from mineplanner.files.exporting.plan_tables import day_cell, due_cell
from mineplanner.files.exporting.report.listing import Listing
from mineplanner.files.exporting.report.pages import BODY, Pages, Title
from mineplanner.files.exporting.report_tables import route_text
from mineplanner.files.exporting.tables import Cell, Column, Styled, Table
from mineplanner.model import wording
from mineplanner.model.figures import days_late, due_margins, fleet_figures, late_costs, task_cost, task_metres
from mineplanner.model.schedule import Drive, MachineTask
from mineplanner.model.status import is_past


def due_dates_table(plan: JudgedPlan) -> Table:
    """Missed dates come first, then missed targets, and then the others by their margin."""
    project, schedule = plan.project, plan.schedule
    margins, late, costs = due_margins(project, schedule), days_late(project, schedule), late_costs(project, schedule)

    def row(name: str) -> list[Cell]:
        work, task, margin = project.work_by_id[name], schedule.work[name], wording.margin_text(margins[name])
        if name in costs:
            margin = f"{wording.counted(-margins[name], 'day')} over"
        label = f"{name_and_id(work)} (target)" if name in project.targets else name_and_id(work)
        dates = (due_cell(project, work), day_cell(project, working_days(task)[1]))
        return [label, getattr(task, "machine", ""), *dates, Styled(margin, alarm=name in late), costs.get(name)]

    columns = [Column(header, key=header.lower()) for header in ("Work", "Machine", "Due", "Finished", "Margin")]
    columns.append(Column(titled("Late cost", project.currency), "money", "late_cost"))
    rows = [row(name) for name in sorted(margins, key=lambda name: (name not in late, margins[name]))]
    return Table("Due dates", columns, rows, note="The tightest first; margins are in working days")


def add_work_lists(pages: Pages, plan: JudgedPlan) -> None:
    """One table, cut up by machine, so that all the lists have the same columns."""
    project, schedule, colours = plan.project, plan.schedule, machine_colours(plan.project)
    late = days_late(project, schedule)

    def row(number: int, task: MachineTask) -> list[Cell]:
        due: Cell = None
        if isinstance(task, Drive):
            work = name_and_id(project.heading_by_id[task.heading]) + ", shared" * task.shared
            if task.part:
                work += f", from {wording.number(task.part[0])} to {wording.metres(task.part[1])}"
            due = Styled(
                wording.due_text(project, task.heading) + " LATE" * (task.heading in late), alarm=task.heading in late
            )
        else:
            work = route_text(project, task)
        ends = (project.crossing_by_id[end].name or end for end in (task.source, task.target))
        days = (day_cell(project, day) for day in working_days(task))
        amounts = (task.end - task.start, task_metres(project, task), task_cost(project, task))
        work = f"Done: {work}" if is_past(schedule, task) else work
        return [number, work, *ends, *days, *amounts, plan.floats.get(task), due]

    columns = [*map(Column, ("No.", "Work", "From", "To", "Start", "End"))]
    columns += [
        Column("Days", "decimal"),
        Column("Metres", "decimal"),
        Column(titled("Cost", project.currency), "money"),
    ]
    rows = [row(*pair) for machine in colours for pair in enumerate(schedule.tasks_of(machine), start=1)]
    table = Table("Work lists", [*columns, Column("Float (days)", "decimal"), Column("Due")], rows)
    listing, first = Listing(table, BODY.width), 0
    for each in fleet_figures(project, schedule):
        count = len(schedule.tasks_of(each.machine))
        work = f"{wording.counted(each.headings, 'heading')} · {wording.metres(round(each.metres_driven))}"
        remark = f"{project.type_of(each.machine).id} · {work if count else 'no work in this plan'}"
        title = Title(f"Work list: {each.machine}", remark, table.name, colours[each.machine], stands_alone=True)
        listing.add_to(pages, title, range(first, first + count))
        first += count

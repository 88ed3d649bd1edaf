"""A plan that the user brings: what it costs, which rules it breaks, and the same plan timed by the rules."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from mineplanner.files.importing.tables.plan_table import PlanRow, read_plan_table
from mineplanner.files.project_file import SUFFIX, load_project
from mineplanner.files.schedule_file import load_schedule
from mineplanner.files.storage import StrPath
from mineplanner.model import wording
from mineplanner.model.checker import broken_rules, find_mismatches
from mineplanner.model.figures import assess, task_days
from mineplanner.model.plan import Step
from mineplanner.model.problems import InputError, Item, Problem, listed, quoted
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Schedule, Transport, WorkTask
from mineplanner.search.dependencies import Dependencies, Dependency, Link, find_dependencies
from mineplanner.search.reasons import awaited_text
from mineplanner.search.retiming import retime

# In days. A table of dates gives whole days, so two pieces of work may share one; other times are rounded a little.
WHOLE_DAYS_TOLERANCE, ROUNDING_TOLERANCE = 1.0, 0.06


class GivenPlan(NamedTuple):
    """A plan from a file, and the rules that it breaks.

    `schedule` keeps the plan's order and every rule. `as_given` has the plan's own times, where those can be costed.
    """

    name: str
    schedule: Schedule
    as_given: Schedule | None
    broken: list[Problem]
    warnings: list[str]

    def verdict(self, project: Project) -> str:
        """Return a sentence or two on what the plan costs, and how many rules it breaks."""
        timed, given = _figures(project, self.schedule), self.as_given and _figures(project, self.as_given)
        rules = f"breaks {wording.counted(len(self.broken), 'rule')}" if self.broken else "keeps every rule"
        if given == timed or not (given or self.broken):
            return f"{self.name} {rules}, and costs {timed}."
        how = "Mended" if self.broken else "With all work as early as its order allows"
        return f"{self.name} {rules}{f', and as it stands costs {given}' if given else ''}. {how}, it costs {timed}."

    def saving(self, project: Project, found: Schedule) -> str:
        """Return a sentence that compares a plan that the search has found with this one."""
        old, new = self.schedule.cost.total, found.cost.total
        days, difference = self.schedule.rank[0] - found.rank[0], wording.cost_difference(new - old, project.currency)
        name = f"{self.name}{' as mended' if self.broken else ''}"
        less_late = f", and is {wording.counted(days, 'day')} less late" if days > 0 else ""
        if round(old - new) > 0:
            saved = f"{wording.money(old - new, project.currency)} ({1 - new / old:.1%})"
            return f"The optimised plan saves {saved} against {name}{less_late}."
        if less_late or round(new - old):
            return f"Against {name}, the optimised plan costs {difference}{less_late or ', for your preferences'}."
        return f"The search found nothing cheaper than {name}."


def read_given_plan(project: Project, path: StrPath) -> GivenPlan:
    """Return the plan in a schedule file, a table, or another project. It may be of this mine before an edit.

    Raises `InputError` if the file cannot be read or is of another mine, or if the project cannot be planned.
    """
    name, suffix = Path(path).name, Path(path).suffix.lower()
    if suffix not in (".json", SUFFIX):
        rows, warnings = read_plan_table(project, path)
        schedule = retime(project, [Step(row.work, row.machine, row.source, shared=row.shared) for row in rows])
        is_in_days = all(time is None or time == int(time) for row in rows for time in (row.start, row.end))
        check = _TableCheck(project, rows, schedule, WHOLE_DAYS_TOLERANCE if is_in_days else ROUNDING_TOLERANCE)
        return GivenPlan(name, schedule, None, list(check.faults()), warnings)
    given = _last_plan(path) if suffix == SUFFIX else load_schedule(project, path)
    if given.work and project.to_do and given.work.keys().isdisjoint(project.work_by_id):
        raise InputError(f"is no plan of this mine, which has none of {listed(given.work)}", path)
    schedule = retime(project, given)
    if not (misfits := find_mismatches(project, given)):
        return GivenPlan(name, schedule, assess(project, given.tasks), broken_rules(project, given), [])
    # The checker stops at work that is missing or unknown, so the rest is judged as a table would be.
    rows = [_row_of(project, task) for task in given.work.values() if task.work in schedule.work]
    named = {problem.item for problem in misfits}
    faults = _TableCheck(project, rows, schedule, ROUNDING_TOLERANCE).faults() if given.status is None else ()
    return GivenPlan(name, schedule, None, [*misfits, *(each for each in faults if each.item not in named)], [])


def _row_of(project: Project, task: WorkTask) -> PlanRow:
    machine = task.machine if isinstance(task, Drive) and task.machine in project.machine_by_id else None
    return PlanRow(task.work, machine, start=task.start, end=task.end)


def _last_plan(path: StrPath) -> Schedule:
    if not (plans := load_project(path).plans):
        raise InputError("holds no plan; save it in the window, or give a schedule file", path)
    return plans[-1].schedule


def _figures(project: Project, schedule: Schedule) -> str:
    return f"{wording.money(schedule.cost.total, project.currency)} ({wording.lateness(schedule)})"


class _TableCheck:
    """Judges a table of work, which the checker cannot do, since a table has no transports and perhaps no times.

    Each row is compared with what its work has to wait for in `schedule`, which is the table timed by the rules.
    """

    def __init__(self, project: Project, rows: list[PlanRow], schedule: Schedule, tolerance: float) -> None:
        self._project, self._schedule, self._tolerance = project, schedule, tolerance
        self._rows = {row.work: row for row in rows}
        self._places = {row.work: place for place, row in enumerate(rows)}
        self._dependencies: Dependencies = find_dependencies(project, schedule)

    def faults(self) -> Iterator[Problem]:
        for name, task in self._schedule.work.items():
            row = self._rows.get(name)
            causes = self._causes(row, task) if row else ["is not in the plan"]
            yield from (Problem(cause, self._project.item_of(name)) for cause in causes)
        for machine in self._project.machine_by_id:
            drives = (task for task in self._schedule.tasks_of(machine) if isinstance(task, Drive) and not task.shared)
            kept = [drive for drive in drives if (row := self._rows.get(drive.heading)) and row.machine == machine]
            places = [self._places[drive.heading] for drive in kept]
            if places != sorted(places) and not any(any(self._causes(self._rows[each.heading], each)) for each in kept):
                yield Problem("cannot keep its order without a circle of waits", Item("machine", machine))

    def _causes(self, row: PlanRow, task: WorkTask) -> Iterator[str]:
        project = self._project
        if isinstance(task, Drive) and row.machine not in (None, task.machine):
            may_drive = project.can_drive(project.machine_by_id[row.machine or ""], project.heading_by_id[row.work])
            cause = "cannot be reached in its turn" if may_drive else "may not be driven"
            yield f"{cause} by {quoted(row.machine or '')}"
            return
        days = task_days(project, task)
        if row.start is not None and row.end is not None and row.end - row.start < days - self._tolerance:
            yield f"takes {wording.counted(days, 'working day')}, not {wording.number(row.end - row.start)}"
        if need := self._unmet_need(row, task):
            when = "in its turn" if row.start is None else f"on {wording.start_text(project, row.start)}"
            yield f"cannot start {when}: it has to wait for {awaited_text(project, Link(task, need))}"

    def _unmet_need(self, row: PlanRow, task: WorkTask) -> Dependency | None:
        needs = self._dependencies[task]
        if row.start is None:
            return next((need for need in needs if self._is_out_of_turn(task, need)), None)
        is_delayed = task.start > row.start + self._tolerance
        # Another heading might open the face, and other work free the resource, at the table's own times.
        binding = (need for need in needs if is_delayed or need.reason not in ("face", "resource", "downtime"))
        times = [(time, need) for need in binding if (time := self._given_time(task, need)) is not None]
        time, need = max(times, key=lambda pair: pair[0], default=(0.0, None))
        return need if time > row.start + self._tolerance else None

    def _is_out_of_turn(self, task: WorkTask, need: Dependency) -> bool:
        other = need.task
        if need.reason == "machine" or not (isinstance(task, Drive) and isinstance(other, Drive)):
            return False
        return other.machine == task.machine and self._places.get(other.heading, -1) > self._places[task.heading]

    def _given_time(self, task: WorkTask, need: Dependency) -> float | None:
        """Return when the need is met at the table's own times; None where the table does not tell."""
        other = need.task
        if other is None or need.reason == "downtime":
            return None if need.reason == "downtime" else need.time
        if isinstance(other, Transport):
            free = self._given_time(task, self._dependencies[other][0])
            return None if free is None else free + task_days(self._project, other)
        row = self._rows.get(other.work)
        is_reordered = need.reason == "machine" and self._places.get(other.work, -1) > self._places[task.work]
        if row is None or row.start is None or is_reordered:
            return None
        return (row.start + other.end - other.start if row.end is None else row.end) + need.lag

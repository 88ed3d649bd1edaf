"""The changes to a project that may bring it on time, each with its name."""

import datetime as dt
from collections.abc import Mapping

from mineplanner.model.calendar import ending_day
from mineplanner.model.edits import add_machine
from mineplanner.model.fleet import MachineType
from mineplanner.model.problems import quoted
from mineplanner.model.project import Project
from mineplanner.model.values import Moment
from mineplanner.model.wording import due_text

MOST_DATES_NAMED = 3


def with_dates_moved(project: Project, times: Mapping[str, float]) -> Project:
    """Each to the end of the day on which its time falls. A date stays a date, and a number a number."""

    def moved(name: str) -> Moment:
        if project.calendar and isinstance(project.heading_by_id[name].due, dt.date):
            return project.calendar.end_date(times[name])
        return float(ending_day(times[name]))

    return project.with_dues({name: moved(name) for name in times})


def title_for_dates(before: Project, after: Project) -> str:
    names = [name for name, time in after.due_times.items() if time != before.due_times[name]]
    if len(names) == 1:
        return f"Move the date of {quoted(names[0])} from {due_text(before, names[0])} to {due_text(after, names[0])}"
    names.sort(key=lambda name: before.due_times[name] - after.due_times[name])
    moves = ", ".join(f"{quoted(name)} to {due_text(after, name)}" for name in names[:MOST_DATES_NAMED])
    rest = f" and {len(names) - MOST_DATES_NAMED:,} more, by less" if len(names) > MOST_DATES_NAMED else ""
    return f"Move {len(names):,} dates: {moves}{rest}"


def with_machine_added(project: Project, kind: MachineType) -> Project:
    """It arrives with the first machine, and starts where its type's last machine does, or else at an access."""
    arrival = min((machine.available_from for machine in project.machines), key=project.release)
    return add_machine(project, kind.id, arrival)[0]


def title_for_machines(before: Project, after: Project) -> str:
    added = after.machines[len(before.machines) :]
    what = "one machine" if len(added) == 1 else f"{len(added)} machines"
    return f"Add {what} of type {quoted(added[0].type)}"

"""The changes to a project that may bring it on time, each with its name."""

import datetime as dt
from collections.abc import Mapping
from itertools import count

from msgspec.structs import replace

from mineplanner.model.calendar import ending_day
from mineplanner.model.fleet import Machine, MachineType
from mineplanner.model.network import Heading
from mineplanner.model.problems import quoted
from mineplanner.model.project import Project
from mineplanner.model.wording import due_text

MOST_DATES_NAMED = 3


def with_dates_moved(project: Project, times: Mapping[str, float]) -> Project:
    """Each to the end of the day on which its time falls. A date stays a date, and a number a number."""

    def moved(heading: Heading) -> Heading:
        if project.calendar and isinstance(heading.due, dt.date):
            return replace(heading, due=project.calendar.end_date(times[heading.id]))
        return replace(heading, due=float(ending_day(times[heading.id])))

    return replace(project, headings=tuple(moved(each) if each.id in times else each for each in project.headings))


def title_for_dates(before: Project, after: Project) -> str:
    names = [name for name, time in after.due_times.items() if time != before.due_times[name]]
    if len(names) == 1:
        return f"Move the date of {quoted(names[0])} from {due_text(before, names[0])} to {due_text(after, names[0])}"
    names.sort(key=lambda name: before.due_times[name] - after.due_times[name])
    moves = ", ".join(f"{quoted(name)} to {due_text(after, name)}" for name in names[:MOST_DATES_NAMED])
    rest = f" and {len(names) - MOST_DATES_NAMED:,} more, by less" if len(names) > MOST_DATES_NAMED else ""
    return f"Move {len(names):,} dates: {moves}{rest}"


def with_machine_added(project: Project, kind: MachineType) -> Project:
    """It arrives with the first machine, and starts where its type's first machine does, or else at an access."""
    alike = [machine for machine in project.machines if machine.type == kind.id]
    stem = alike[-1].id.rstrip("0123456789") if alike else f"{kind.id}-"
    name = next(name for n in count(len(alike) + 1) if (name := f"{stem[:190]}{n}") not in project.machine_by_id)
    accesses_first = sorted(project.crossings, key=lambda crossing: not crossing.access)
    starts = (*(machine.start for machine in alike), *(crossing.id for crossing in accesses_first))
    start = next(each for each in starts if each in project.open_at_start) if kind.transport else None
    arrival = min((machine.available_from for machine in project.machines), key=project.release)
    return replace(project, machines=(*project.machines, Machine(name, kind.id, start, arrival)))


def title_for_machines(before: Project, after: Project) -> str:
    added = after.machines[len(before.machines) :]
    what = "one machine" if len(added) == 1 else f"{len(added)} machines"
    return f"Add {what} of type {quoted(added[0].type)}"

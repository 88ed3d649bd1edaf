"""Between the kernels' rows and vectors and the model's schedules and criteria."""

from typing import NamedTuple

import numpy as np
from msgspec.structs import astuple

from mineplanner.model.criterion import TERM_NAMES, Criterion, Shape
from mineplanner.model.figures import assess
from mineplanner.model.schedule import Drive, Origin, Schedule, Task, Transport
from mineplanner.search.kernels.coefficients import FIRST_DATE, LOOKAHEAD, SWITCHES, TIE_BREAK
from mineplanner.search.kernels.routes import WORKINGS, find_route
from mineplanner.search.kernels.state import due_headings
from mineplanner.search.kernels.tables import ASSIGNMENT, NONE, Table, blank, boxed
from mineplanner.search.tabulation import Tabulated


def to_schedule(tabulated: Tabulated, plan: Table, origin: Origin) -> Schedule:
    """Kernels keep only when a transport leaves; its route is the shortest one finished by then."""
    project, machines, mine = tabulated
    headings = mine["headings"][: len(plan)]
    workings, steps = blank(WORKINGS), np.zeros(len(headings), np.int64)
    workings["finished"][: len(plan)] = np.where(headings["driven"], 0.0, plan["end"])
    places = mine["machines"]["start"].tolist()
    ends_sum = (headings["source"] + headings["target"]).tolist()
    assignments = plan[["machine", "entry", "departure", "start", "end"]].tolist()
    tasks: list[Task] = []
    for row in in_order_of_start(plan).tolist():
        number, entry, departure, start, end = assignments[row]
        machine, place, entry_id = machines[number], places[number], project.crossings[entry].id
        if place != entry and (rates := project.type_by_id[machine.type].transport):
            count = find_route(boxed(mine), boxed(workings), (place, entry, departure), steps)
            route = tuple(project.headings[step].id for step in reversed(steps[:count].tolist()))
            arrival = departure + rates.days_for(project.metres_of(route))
            tasks.append(Transport(machine.id, route, project.crossings[place].id, entry_id, departure, arrival))
        places[number] = ends_sum[row] - entry
        tasks.append(
            Drive(machine.id, project.headings[row].id, entry_id, project.crossings[places[number]].id, start, end)
        )
    return assess(project, tasks, origin)


def to_plan(tabulated: Tabulated, schedule: Schedule) -> Table:
    project, machines, _ = tabulated
    heading_rows = {heading.id: row for row, heading in enumerate(project.headings)}
    crossing_rows = {crossing.id: row for row, crossing in enumerate(project.crossings)}
    plan = np.zeros(len(project.headings), ASSIGNMENT)
    plan["machine"] = NONE
    for number, machine in enumerate(machines):
        previous: Task | None = None
        for task in schedule.tasks_of(machine.id):
            if isinstance(task, Drive):
                departure = previous.start if isinstance(previous, Transport) else 0.0
                plan[heading_rows[task.heading]] = (departure, task.start, task.end, number, crossing_rows[task.source])
            previous = task
    return plan


def in_order_of_start(plan: Table) -> Table:
    """The rows of the headings that the plan drives."""
    rows = np.flatnonzero(plan["machine"] != NONE)
    return rows[np.argsort(plan["start"][rows], kind="stable")]


def date_ids(tabulated: Tabulated) -> tuple[str, ...]:
    return tuple(tabulated.project.headings[row].id for row in due_headings(tabulated.mine))


def to_coefficients(criterion: Criterion, dates: tuple[str, ...]) -> Table:
    weights = [criterion.weight(name) for name in TERM_NAMES]
    switches = [name not in criterion.switched_off for name in TERM_NAMES]
    by_date = [each.get(date, 0) for date in dates for each in (criterion.date_coefficients, criterion.date_ways)]
    return np.array([*weights, *switches, *astuple(criterion.shape), *by_date], float)


class CompactCriterion(NamedTuple):
    coefficients: Table
    dates: tuple[str, ...]
    locked: tuple[str, ...]

    def to_criterion(self) -> Criterion:
        values = self.coefficients.tolist()
        margins, ways = values[FIRST_DATE::2], values[FIRST_DATE + 1 :: 2]
        return Criterion(
            weights=dict(zip(TERM_NAMES, values, strict=False)),
            locked=self.locked,
            switched_off=tuple(name for name, on in zip(TERM_NAMES, values[SWITCHES:], strict=False) if not on),
            shape=Shape(*values[LOOKAHEAD:TIE_BREAK], tie_break=int(values[TIE_BREAK])),  # type: ignore[misc]
            date_coefficients={date: margin for date, margin in zip(self.dates, margins, strict=True) if margin},
            date_ways={date: int(way) for date, way in zip(self.dates, ways, strict=True) if way},
        )

"""The way into the timing core: a list of requests goes in, and a timed and checked schedule comes out."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mineplanner.model import plan
from mineplanner.model.checker import broken_rules
from mineplanner.model.figures import assess
from mineplanner.model.problems import InputError, Problem, listed, quoted
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, JobTask, Origin, Schedule, Transport, WorkTask
from mineplanner.search.kernels.records import NONE, Array, boxed, new_rows
from mineplanner.search.kernels.retiming import AS_NEEDED, AS_SCHEDULED, Explanation, time_plan, trace_routes
from mineplanner.search.kernels.sequence import LONGEST_KEPT_ROUTE, new_sequence
from mineplanner.search.kernels.workings import ENDS_TOO_LATE, NO_ROOM, Step
from mineplanner.search.problem_data import ProblemData


class Timing(NamedTuple):
    """Days late and cost, which are infinite unless every step could be taken. A breach counts as very many days."""

    days_late: float
    cost: float


class Timer:
    """Holds one request for each piece of work still to do, in the row of that work."""

    def __init__(self, data: ProblemData) -> None:
        self.data = data
        self._sequence = sequence = new_sequence(data.mine)
        sequence.keeps_routes = True
        self.requests = sequence.backup[: data.mine.work_count]
        self.steps = sequence.steps[: sequence.count]
        self.finished = sequence.workings.finished[: data.mine.work_count]
        self.opened = sequence.workings.opened[: data.mine.crossing_count + 1]
        self.explanations = new_rows(Explanation, sequence.count)
        self._order = sequence.order[: sequence.count]
        self._boxes = (boxed(data.mine), boxed(sequence))

    def request(self, steps: Sequence[plan.Step]) -> Array:
        """Take these requests, each for other work still to do, and return their order, with missing work last."""
        data = self.data
        rows = np.array([data.work_rows[step.work] for step in steps], np.int64)
        self._clear_requests()
        self.requests["machine"][rows] = [data.machine_rows.get(step.machine or "", NONE) for step in steps]
        self.requests["shared"][rows] = [step.shared for step in steps]
        sources, targets = data.work["source"][rows], data.work["target"][rows]
        entries = np.array([data.crossing_rows.get(step.source or "", NONE) for step in steps], np.int64)
        self.requests["entry"][rows] = np.where((entries == sources) | (entries == targets), entries, NONE)
        self._keep_routes(step for step in steps if step.route and step.work in data.project.heading_by_id)
        return self._with_missing_work(rows)

    def request_again(self, steps: Array) -> Array:
        """As `request`, for the kernels' own steps. Routes are not kept, and rows with no work are passed over."""
        steps = steps[steps["work"] != NONE]
        self._clear_requests()
        for column in ("machine", "entry", "shared", "patient"):
            self.requests[column][steps["work"]] = steps[column]
        return self._with_missing_work(steps["work"])

    def _clear_requests(self) -> None:
        self.requests.view(np.uint8).fill(0)
        self.requests["work"] = np.arange(len(self.requests))
        self.requests["machine"] = self.requests["entry"] = self.requests["came_from"] = NONE

    def _with_missing_work(self, rows: Array) -> Array:
        self.requests["machine"][self.data.mine.heading_count :] = self.data.mine.machine_count
        is_missing = ~self.data.work["is_done"]
        is_missing[rows] = False
        return np.concatenate([rows, np.flatnonzero(is_missing)])

    def _keep_routes(self, steps: Iterable[plan.Step]) -> None:
        """Walk each route back from its face, and keep it if it still leads there."""
        data, routes, requests = self.data, self._sequence.routes, self.requests
        origins, lengths, metres = requests["came_from"], requests["route_length"], requests["metres"]
        for step in steps:
            origin = _route_origin(data.project, step.source, step.route)
            if origin is not None and len(step.route) <= LONGEST_KEPT_ROUTE:
                row = data.work_rows[step.work]
                routes[row, 0, : len(step.route)] = [data.work_rows[name] for name in reversed(step.route)]
                origins[row], lengths[row] = data.crossing_rows[origin], len(step.route)
                metres[row] = max(data.project.metres_of(step.route), 1e-9)

    def time(self, order: Array, freedom: int = AS_NEEDED, *, explain: bool = False) -> Timing:
        """Time the requests in this order, into `steps`, and if asked say why into `explanations`."""
        self._order[:] = order
        return Timing(*time_plan(*self._boxes, freedom, self.explanations if explain else self.explanations[:0]))

    def follow(self, schedule: Schedule) -> None:
        """Take a valid schedule's tasks as the steps, with their very times, and explain them."""
        order, moves = self.request(plan.steps_of(schedule)), plan.transports_by_heading(schedule)
        self.requests["start"][order] = [task.start for task in schedule.work.values()]
        self.requests["end"][order] = [task.end for task in schedule.work.values()]
        self.requests["departure"][[self.data.work_rows[name] for name in moves]] = [
            move.start for move in moves.values()
        ]
        self.time(order, AS_SCHEDULED, explain=True)
        self.steps["patient"] = (self.steps["metres"] > 0) & (self.steps["departure"] > self.steps["free_before"])

    def first_stuck(self) -> int:
        """Return the row of the first work that the last timing could not take."""
        return int(self._order[self._order != NONE][0])

    def adopt(self, steps: Array) -> None:
        """Take steps that a search has timed. Each transport then takes the shortest route that is ready for it."""
        self.steps[:] = steps
        self.steps["route_length"] = 0

    def breaches(self) -> list[Problem]:
        """Return the rules that the steps could not keep."""
        return [self._breach(step) for step in self.steps[self.steps["breach"] > 0]]

    def _breach(self, step: Step) -> Problem:
        project, name = self.data.project, self.data.work_ids[step.work]
        if step.breach == NO_ROOM:
            scarce = listed(each for each in project.work_by_id[name].uses if each in self.data.resource_ids)
            cause = f"no time was found at which {scarce} has room for it; check the capacity and its changes"
        elif step.breach != ENDS_TOO_LATE:
            machine = quoted(self.data.machines[step.machine].id)
            cause = f"no route to it was found that is open to {machine}; check 'closed_to' and 'max_gradient'"
        elif step.end > self.data.mine.work[step.work].must_end_by:
            cause = "is locked, and no plan was found that leaves it where it is"
        else:
            machine = quoted(self.data.machines[step.machine].id)
            cause = f"no plan was found that finishes it before {machine} leaves; check 'available_until'"
        return Problem(cause, project.item_of(name))

    def schedule(self, origin: Origin | None = None) -> Schedule:
        """Return the steps as a schedule that the checker has passed. Raises `InputError` if they hold a breach."""
        if breaches := self.breaches():
            raise InputError(breaches)
        order = np.argsort(self.steps["start"], kind="stable")  # so that equal plans list their tasks alike
        tasks = [*self._transports(order), *self.work_tasks(self.steps[order])]
        return _checked(self.data.project, assess(self.data.project, tasks, origin))

    def work_tasks(self, steps: Array) -> Iterator[WorkTask]:
        names, places, machines = self.data.work_ids, self.data.crossing_ids, self.data.machines
        columns = (steps[name].tolist() for name in ("work", "machine", "entry", "exit", "start", "end", "shared"))
        for work, machine, entry, far_end, start, end, shared in zip(*columns, strict=True):
            if machine == len(machines):
                yield JobTask(names[work], start, end)
            else:
                yield Drive(machines[machine].id, names[work], places[entry], places[far_end], start, end, shared)

    def _transports(self, order: Array) -> Iterator[Transport]:
        data, positions = self.data, order[self.steps["metres"][order] > 0]
        route, places = np.zeros(data.mine.heading_count, np.int64), data.crossing_ids
        columns = (self.steps[name][positions].tolist() for name in ("machine", "came_from", "entry", "departure"))
        trace_routes(*self._boxes, NONE, route)
        for position, machine, came_from, entry, departure in zip(positions.tolist(), *columns, strict=True):
            count, arrival = trace_routes(*self._boxes, position, route)
            legs = tuple(data.work_ids[leg] for leg in reversed(route[:count].tolist()))
            yield Transport(
                data.machines[machine].id, legs, places[came_from], places[entry], departure, float(arrival)
            )


def _route_origin(project: Project, face: str | None, route: Sequence[str]) -> str | None:
    """Return the crossing from which the route leads to the face, or None if its headings do not join up."""
    place = face
    for heading in map(project.heading_by_id.get, reversed(route)):
        if heading is None or place is None or place not in (heading.source, heading.target):
            return None
        place = heading.other_end(place)
    return place


def _checked(project: Project, schedule: Schedule) -> Schedule:
    if faults := broken_rules(project, schedule):
        raise AssertionError(f"the search made a plan that breaks a rule: {faults[0]}")
    return schedule

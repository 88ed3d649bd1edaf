"""One trajectory in plain Python, against which the kernels are tested.

It works on the model's objects, and derives everything anew from the decisions taken so far. Only the constants, and
the prices and scales of `ProblemData`, are the product's. The other `plain_` modules hold the rest.
"""

import math
from dataclasses import dataclass

import networkx as nx

from mineplanner.model.figures import assess
from mineplanner.model.fleet import Machine
from mineplanner.model.network import Heading
from mineplanner.model.schedule import Drive, Transport
from mineplanner.search.kernels.mine import TOLERANCE
from mineplanner.search.preview import WAITING
from mineplanner.search.problem_data import ProblemData
from mineplanner.search.results import Decision
from tests.search.kernels.plain_terms import Outlook, alternative
from tests.search.kernels.plain_ways import Ways


@dataclass(eq=False)
class Option:
    """`postponed` are the metres of its transport that waiting would only put off."""

    machine: Machine
    heading: Heading
    drive: Drive
    transport: Transport | None
    metres: float
    postponed: float


class State:
    def __init__(self, project, criterion):
        self.project, self.criterion, self.shape = project, criterion, criterion.shape
        data = ProblemData(project)
        self.machines, self.scales = data.machines, data.mine
        self.of_machine = _by_id(self.machines, self.scales["machines"])
        self.of_heading = _by_id(project.headings, self.scales["work"])
        self.of_crossing = _by_id(project.crossings, self.scales["crossings"])
        self.now, self.drives, self.transports = 0.0, {}, []

    @property
    def left(self):
        return [heading for heading in self.project.to_drive if heading.id not in self.drives]

    @property
    def makespan(self):
        return max((drive.end for drive in self.drives.values()), default=0.0)

    @property
    def has_open_date(self):
        return any(heading.due is not None for heading in self.left)

    def finished(self, heading_id):
        if self.project.heading_by_id[heading_id].driven:
            return 0.0
        return self.drives[heading_id].end if heading_id in self.drives else math.inf

    def opened(self, crossing):
        if crossing in self.project.open_at_start:
            return 0.0
        return min((self.finished(heading.id) for heading in self.project.headings_at[crossing]), default=math.inf)

    def faces(self):
        return [each for each in self.left if min(self.opened(each.source), self.opened(each.target)) < math.inf]

    def undriven_ends(self, crossing):
        near = [heading for heading in self.project.headings_at[crossing] if self.finished(heading.id) == math.inf]
        return sum((heading.source, heading.target).count(crossing) for heading in near)

    def kind(self, machine):
        return self.project.type_of(machine.id)

    def free(self, machine):
        ends = [drive.end for drive in self.drives.values() if drive.machine == machine.id]
        return max(ends, default=self.project.release(machine.available_from))

    def place(self, machine):
        return [machine.start, *(drive.target for drive in self.drives.values() if drive.machine == machine.id)][-1]

    def next_event(self):
        times = [*map(self.free, self.machines), *(self.project.release(face.not_before) for face in self.faces())]
        return min((time for time in times if time > self.now), default=math.inf)


def plain_trajectory(project, criterion, tie_breaker):
    """The schedule, and the decision on each heading. Where q ties to within rounding, it follows `tie_breaker`."""
    state, decisions, must_work = State(project, criterion), {}, False
    ways = Ways(state)
    while state.left:
        for machine in state.machines:
            if state.free(machine) > state.now:
                continue
            outlook = Outlook(state)
            options = {
                option: alternative(state, ways, outlook, option) for option in _options(state, outlook, machine)
            }
            if best := _least(state, options if must_work and options else {None: WAITING, **options}, tie_breaker):
                decisions[best.heading.id] = Decision(state.now, machine.id, (WAITING, *options.values()))
                state.drives[best.heading.id] = best.drive
                state.transports += [best.transport] if best.transport else []
                ways.note(best.drive)
                must_work = False
        next_event = state.next_event()
        stands_still = state.makespan <= state.now and next_event > state.now + state.scales["typical_days"]
        must_work = stands_still and not must_work
        if not must_work:
            assert next_event < math.inf, "headings are left that no machine can take"
            state.now = next_event
    return assess(project, [*state.transports, *state.drives.values()]), decisions


def finished_network(project, is_finished):
    """Of parallel headings it keeps the shortest."""
    network = nx.Graph()
    network.add_nodes_from(project.crossing_by_id)
    for heading in sorted(project.headings, key=lambda heading: -project.lengths[heading.id]):
        if is_finished(heading.id):
            network.add_edge(heading.source, heading.target, weight=project.lengths[heading.id], heading=heading.id)
    return network


def _least(state, options, tie_breaker):
    rounding = 1e-9 * state.scales["typical_cost"] / state.scales["typical_days"]
    least = min(each.q for each in options.values())
    tied = [option for option, each in options.items() if each.q <= least + rounding]
    followed = [each for each in tied if each and _is_same(each.drive, tie_breaker.drives[each.heading.id])]
    return (followed or tied)[0]


def _is_same(one, other):
    return (one.machine, one.source) == (other.machine, other.source) and math.isclose(one.start, other.start)


def _options(state, outlook, machine):
    project, trips, postponed = state.project, _trips(state, machine), 0.0
    if state.of_machine[machine.id]["baseload"]:
        nearest = min((project.metres_of(route) for end, route in trips.items() if state.undriven_ends(end)), default=0)
        work_ahead = 1 - state.scales["typical_days"] / max(TOLERANCE, outlook.horizon - state.now)
        postponed = nearest * state.shape.restlessness * max(0.0, work_ahead)
    for heading in state.left:
        released = max([project.release(heading.not_before), *map(state.finished, heading.after)])
        if machine.may_drive(heading) and released <= state.now:
            for entry in dict.fromkeys(heading.starting_ends):
                if entry in trips and state.opened(entry) <= state.now:
                    yield _option(state, machine, heading, entry, trips[entry], postponed)


def _trips(state, machine):
    """The route to each crossing that the machine can get to."""
    if not state.kind(machine).transport:
        return dict.fromkeys(state.project.crossing_by_id, ())
    network = finished_network(state.project, lambda heading: state.finished(heading) <= state.now)
    paths = nx.single_source_dijkstra_path(network, state.place(machine))
    return {end: tuple(network.edges[leg]["heading"] for leg in nx.utils.pairwise(path)) for end, path in paths.items()}


def _option(state, machine, heading, entry, route, postponed):
    kind, metres, start, transport = state.kind(machine), state.project.metres_of(route), state.now, None
    if route:
        departure = max(state.free(machine), *map(state.finished, route))
        arrival = departure + kind.transport.days_for(metres)
        transport = Transport(machine.id, route, state.place(machine), entry, departure, arrival)
        start = max(start, arrival)
    end = start + kind.days_for(heading, state.project.lengths[heading.id])
    drive = Drive(machine.id, heading.id, entry, heading.other_end(entry), start, end)
    return Option(machine, heading, drive, transport, metres, postponed)


def _by_id(items, table):
    rows = table[: len(items)].tolist()
    return {item.id: dict(zip(table.dtype.names, row, strict=True)) for item, row in zip(items, rows, strict=True)}

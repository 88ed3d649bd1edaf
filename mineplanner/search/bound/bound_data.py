"""The problem data as the bound reads it: teams of interchangeable machines, and the graph of what is left to drive."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from mineplanner.model.fleet import Machine, MachineType, Stay
from mineplanner.model.project import Project

if TYPE_CHECKING:
    from mineplanner.search.problem_data import ProblemData

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

# All crossings that are open at time 0 are merged into this one node, so driven headings are not in the graph.
OPEN = 0
# The relative error that is allowed for in a sum of many floats.
ROUNDING = 1e-9


def data_without_holds(project: Project) -> "ProblemData":
    """Return the problem data of the mine's own rules. The user's holds restrict a plan, but not a proof."""
    from mineplanner.search.problem_data import ProblemData  # loads Numba

    return ProblemData(replace(project, holds={}) if project.holds else project, for_search=False)


class Team(NamedTuple):
    """Machines of one type that may drive the same headings, with the times at which each is available."""

    kind: MachineType
    machines: tuple[Machine, ...]
    stays: tuple[Stay, ...]

    @property
    def arrival(self) -> float:
        return min(stay.arrives for stay in self.stays)

    @property
    def face_rate(self) -> float:
        """The most metres a day at one face."""
        return max(self.kind.drive_rate, self.kind.sharing.rate if self.kind.sharing else 0.0)

    @property
    def least_rate(self) -> float:
        """The fewest metres a day that a fully busy machine drives, at one face or at shared ones."""
        return min(self.kind.drive_rate, self._shared_rate)

    @property
    def greatest_rate(self) -> float:
        """The most metres a day that a machine drives, at one face or at shared ones."""
        return max(self.kind.drive_rate, self._shared_rate)

    @property
    def _shared_rate(self) -> float:
        return self.kind.faces * self.kind.sharing.rate if self.kind.sharing else self.kind.drive_rate


class Arc(NamedTuple):
    """A direction in which a heading may be driven."""

    heading: int
    tail: int
    head: int


class BoundData:
    """Work is numbered as in `Project.to_do`, headings before jobs. Tables have a row a heading and a column a team.

    With `one_machine_teams`, every machine is a team of its own.
    """

    def __init__(self, project: Project, *, one_machine_teams: bool = False) -> None:
        self.problem = problem = data_without_holds(project)
        self.project = problem.project
        self.work, self.headings = self.project.to_do, self.project.to_drive
        # The rows of the problem data that hold the work, by its number here.
        self.rows = np.flatnonzero(~problem.work["is_done"])
        self.teams = _teams(self.project, one_machine_teams)
        self._heading_rows = self.rows[: len(self.headings)]
        self.lengths: Floats = problem.work["length"][self._heading_rows]
        self.is_closed = ~problem.mine.crossings["open_at_start"][: len(problem.crossing_ids) + 1]
        nodes = np.cumsum(self.is_closed) * self.is_closed
        self.node_count = int(self.is_closed.sum()) + 1
        ends = list(zip(*(nodes[problem.work[end][self.rows]].tolist() for end in ("source", "target")), strict=True))
        self.ends: list[tuple[int, int]] = ends[: len(self.headings)]
        self.job_nodes: list[int] = [node for node, _ in ends[len(self.headings) :]]

    @cached_property
    def predecessors(self) -> list[list[tuple[int, float]]]:
        """For each piece of work, the unfinished work in its `after`, each with its lag."""
        mine, table = self.problem.mine, self.problem.work[self.rows]
        count = int(table["end_predecessor"].max())
        numbers = np.searchsorted(self.rows, mine.related[:count]).tolist()
        links = list(zip(numbers, mine.lags[:count].tolist(), strict=True))
        return [links[first:end] for first, end in table[["first_predecessor", "end_predecessor"]].tolist()]

    @cached_property
    def arcs(self) -> list[Arc]:
        arcs = []
        for number, (source, target) in enumerate(self.ends):
            arcs.append(Arc(number, source, target))
            if source != target and not self.headings[number].one_way:
                arcs.append(Arc(number, target, source))
        return arcs

    @cached_property
    def days(self) -> Floats:
        """The fewest days from a heading's start to its end, which are infinite where the team may not drive it."""
        pins = self.problem.work["pin"][self._heading_rows, None]
        is_allowed = (pins < 0) | (pins == [self.problem.machine_rows[team.machines[0].id] for team in self.teams])
        days = self._by_team("days") * [team.kind.drive_rate / team.face_rate for team in self.teams]
        return np.where(is_allowed, days, np.inf)

    @cached_property
    def allowed(self) -> NDArray[np.bool_]:
        return np.isfinite(self.days)

    @cached_property
    def costs(self) -> Floats:
        return self._by_team("cost")

    @cached_property
    def fewest_days(self) -> list[float]:
        """The days of each piece of work, with the fastest team."""
        jobs = (self.project.job_by_id[job.id].days for job in self.work[len(self.headings) :])
        return [*self.days.min(axis=1, initial=np.inf).tolist(), *jobs]

    @cached_property
    def metres(self) -> Floats:
        """Each heading's length divided by its best rate factor, which is what it takes of a machine's plain rate."""
        return np.asarray((self.days * [team.face_rate for team in self.teams]).min(axis=1, initial=np.inf))

    @cached_property
    def resource_needs(self) -> dict[str, dict[int, float]]:
        """For each limited resource, the least that each piece of work holds of it, times its days."""
        needs: dict[str, dict[int, float]] = {name: {} for name in self.problem.resource_ids}
        for number, (work, days) in enumerate(zip(self.work, self.fewest_days, strict=True)) if needs else ():
            for name in work.uses.keys() & needs.keys():
                needs[name][number] = self.project.resource_by_id[name].held_by(work, days) * days
        return needs

    @cached_property
    def dead_ends(self) -> "DeadEnds":
        return _find_dead_ends(self)

    def arcs_by_node(self, entries: Iterable[tuple[int, Arc]]) -> list[list[Arc]]:
        """Return adjacency lists, from pairs of a node and an arc."""
        lists: list[list[Arc]] = [[] for _ in range(self.node_count)]
        for node, arc in entries:
            lists[node].append(arc)
        return lists

    def _by_team(self, column: str) -> Floats:
        types = [list(self.project.type_by_id).index(team.kind.id) for team in self.teams]
        return np.asarray(self.problem.mine.drives[column][np.ix_(np.array(types, np.intp), self._heading_rows)].T)


def _teams(project: Project, one_machine_teams: bool) -> list[Team]:
    pinned = {heading.machine for heading in project.to_drive}
    members: dict[tuple[str, str], list[Machine]] = defaultdict(list)
    for machine in project.machines:
        members[machine.type, machine.id if one_machine_teams or machine.id in pinned else ""].append(machine)
    return [
        Team(project.type_by_id[kind], tuple(machines), tuple(project.stays[each.id] for each in machines))
        for (kind, _), machines in members.items()
    ]


class DeadEnds(NamedTuple):
    """The entrances of a mine's dead ends: headings that are the only way into a part of it (its graph's bridges).

    `entrances` holds each one's inward direction, outer ones first.
    `behind` holds, for all work that lies in a dead end, the innermost entrance on the way to it.
    """

    entrances: dict[int, Arc]
    behind: dict[int, int]

    def savings_by_staying(self, metres: list[float], *, from_outside: bool) -> list[float]:
        """Return the most transport that a first, second, … machine saves by ending its work in a dead end.

        The entrances are split into branches, longest first, and each machine saves the return along one of them. If
        all machines come `from_outside`, it must first be transported to where its branch leaves a longer one.
        """
        depths: dict[int | None, float] = {None: 0.0}
        for heading in self.entrances:
            depths[heading] = metres[heading] + depths[self.behind.get(heading)]
        longest_inside, savings = dict.fromkeys(self.entrances, 0.0), []
        for heading in reversed(self.entrances):
            saving = longest_inside[heading] + metres[heading]
            if (outer := self.behind.get(heading)) is not None:
                shorter, longest_inside[outer] = sorted((saving, longest_inside[outer]))
                saving = max(0.0, shorter - depths[outer] * from_outside)
            savings.append(saving)
        return sorted(savings, reverse=True)


def _find_dead_ends(data: BoundData) -> DeadEnds:
    tree, bridges = _tree_and_bridges(data)
    entrance_to: dict[int, int | None] = {OPEN: None}
    for arc in tree:
        entrance_to[arc.head] = arc.heading if arc.heading in bridges else entrance_to[arc.tail]
    entrances = {arc.heading: arc for arc in tree if arc.heading in bridges}
    outer_ends = [entrances[each].tail if each in entrances else ends[0] for each, ends in enumerate(data.ends)]
    outer_ends += data.job_nodes
    behind = {each: outer for each, end in enumerate(outer_ends) if (outer := entrance_to.get(end)) is not None}
    return DeadEnds(entrances, behind)


def _tree_and_bridges(data: BoundData) -> tuple[list[Arc], set[int]]:
    """Return a depth-first tree and the bridges, by Tarjan's algorithm.

    Importing networkx for this would take longer than the whole bound of a small mine.
    """
    both_ways = (Arc(each, *way) for each, ends in enumerate(data.ends) for way in (ends, ends[::-1]))
    leaving = data.arcs_by_node((arc.tail, arc) for arc in both_ways)
    preorder, low_link = {OPEN: 0}, {OPEN: 0}
    tree, bridges = [], set()
    stack: list[tuple[Arc, Iterator[Arc]]] = [(Arc(-1, OPEN, OPEN), iter(leaving[OPEN]))]
    while stack:
        entry, onward = stack[-1]
        arc = next(onward, None)
        if arc is None:
            stack.pop()
            low_link[entry.tail] = min(low_link[entry.tail], low_link[entry.head])
            if low_link[entry.head] > preorder[entry.tail]:
                bridges.add(entry.heading)
        elif arc.head not in preorder:
            preorder[arc.head] = low_link[arc.head] = len(preorder)
            tree.append(arc)
            stack.append((arc, iter(leaving[arc.head])))
        elif arc.heading != entry.heading:
            low_link[arc.tail] = min(low_link[arc.tail], preorder[arc.head])
    return tree, bridges

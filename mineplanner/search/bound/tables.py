"""The problem data as the bound reads it: teams of like machines, and the graph of what is left to drive."""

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

# All crossings that are open at time 0 are this one node, so driven headings vanish.
OPEN = 0


def problem_data(project: Project) -> "ProblemData":
    """Return the data of the mine's own rules. The user's holds bind a plan, but no proof."""
    from mineplanner.search.problem_data import ProblemData  # loads Numba

    return ProblemData(replace(project, holds={}) if project.holds else project, for_search=False)


class Team(NamedTuple):
    """Machines of one type that may drive the same headings, with their times at the mine."""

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
    def machine_rates(self) -> list[float]:
        """The least and the most metres that a machine drives in a day in which it is not idle."""
        sharing = self.kind.sharing
        return sorted((self.kind.drive_rate, sharing.faces * sharing.rate if sharing else self.kind.drive_rate))


class Arc(NamedTuple):
    """A direction in which a heading may be driven."""

    heading: int
    tail: int
    head: int


class Tables:
    """Work is numbered as in `Project.to_do`: the headings, then the jobs. Tables are by heading, then by team.

    With `one_by_one`, every machine is a team of its own.
    """

    def __init__(self, data: "ProblemData", *, one_by_one: bool = False) -> None:
        self.data, self.project = data, data.project
        self.work, self.headings = self.project.to_do, self.project.to_drive
        self.rows = np.flatnonzero(~data.work["is_done"])
        self.teams = _teams(self.project, one_by_one)
        self._heading_rows = self.rows[: len(self.headings)]
        self.lengths: Floats = data.work["length"][self._heading_rows]
        self.is_closed = ~data.mine.crossings["open_at_start"][: len(data.crossing_ids) + 1]
        nodes = np.cumsum(self.is_closed) * self.is_closed
        self.node_count = int(self.is_closed.sum()) + 1
        ends = list(zip(*(nodes[data.work[end][self.rows]].tolist() for end in ("source", "target")), strict=True))
        self.ends: list[tuple[int, int]] = ends[: len(self.headings)]
        self.job_nodes: list[int] = [node for node, _ in ends[len(self.headings) :]]

    @cached_property
    def after(self) -> list[list[tuple[int, float]]]:
        """By work, the work still to do that it waits for, each with its lag."""
        mine, table = self.data.mine, self.data.work[self.rows]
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
    def leaving(self) -> list[list[Arc]]:
        return self.by_node((arc.tail, arc) for arc in self.arcs)

    @cached_property
    def days(self) -> Floats:
        """The fewest that the team needs, sharing or not; infinite where it may not drive the heading."""
        pins = self.data.work["pin"][self._heading_rows, None]
        is_allowed = (pins < 0) | (pins == [self.data.machine_rows[team.machines[0].id] for team in self.teams])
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
        """By work."""
        jobs = (self.project.job_by_id[job.id].days for job in self.work[len(self.headings) :])
        return [*self.days.min(axis=1, initial=np.inf).tolist(), *jobs]

    @cached_property
    def metres(self) -> Floats:
        """Each heading's length in ordinary rock: what it takes, at the least, of any machine's rate."""
        return np.asarray((self.days * [team.face_rate for team in self.teams]).min(axis=1, initial=np.inf))

    @cached_property
    def resource_needs(self) -> dict[str, dict[int, float]]:
        """By the id of a resource with a limit and then by work, the least of what it holds times its days."""
        needs: dict[str, dict[int, float]] = {name: {} for name in self.data.resource_ids}
        for number, (work, days) in enumerate(zip(self.work, self.fewest_days, strict=True)) if needs else ():
            for name in work.uses.keys() & needs.keys():
                needs[name][number] = self.project.resource_by_id[name].held_by(work, days) * days
        return needs

    @cached_property
    def dead_ends(self) -> "DeadEnds":
        return _find_dead_ends(self)

    def by_node(self, entries: Iterable[tuple[int, Arc]]) -> list[list[Arc]]:
        lists: list[list[Arc]] = [[] for _ in range(self.node_count)]
        for node, arc in entries:
            lists[node].append(arc)
        return lists

    def _by_team(self, column: str) -> Floats:
        types = [list(self.project.type_by_id).index(team.kind.id) for team in self.teams]
        return np.asarray(self.data.mine.drives[column][np.ix_(np.array(types, np.intp), self._heading_rows)].T)


def _teams(project: Project, one_by_one: bool) -> list[Team]:
    pinned = {heading.machine for heading in project.to_drive}
    members: dict[tuple[str, str], list[Machine]] = defaultdict(list)
    for machine in project.machines:
        members[machine.type, machine.id if one_by_one or machine.id in pinned else ""].append(machine)
    return [
        Team(project.type_by_id[kind], tuple(each), tuple(project.stays[one.id] for one in each))
        for (kind, _), each in members.items()
    ]


class DeadEnds(NamedTuple):
    """Headings that are the only way into a part of the mine: the bridges of its graph.

    `entrances` holds each one's inward direction, outer ones first.
    `behind` holds, for all work that lies in such a part, the innermost entrance on the way to it.
    """

    entrances: dict[int, Arc]
    behind: dict[int, int]

    def longest_ways_in(self, metres: list[float]) -> list[float]:
        """The entrances split into chains, longest first: k ways in cover no more metres than the first k chains."""
        inner = dict.fromkeys(self.entrances, 0.0)
        chains = []
        for heading in reversed(self.entrances):
            chain = inner[heading] + metres[heading]
            if (outer := self.behind.get(heading)) is not None:
                chain, inner[outer] = sorted((chain, inner[outer]))
            chains.append(chain)
        return sorted(chains, reverse=True)


def _find_dead_ends(tables: Tables) -> DeadEnds:
    tree, bridges = _search_tree(tables)
    entrance_to: dict[int, int | None] = {OPEN: None}
    for arc in tree:
        entrance_to[arc.head] = arc.heading if arc.heading in bridges else entrance_to[arc.tail]
    entrances = {arc.heading: arc for arc in tree if arc.heading in bridges}
    outer_ends = [entrances[each].tail if each in entrances else ends[0] for each, ends in enumerate(tables.ends)]
    outer_ends += tables.job_nodes
    behind = {each: outer for each, end in enumerate(outer_ends) if (outer := entrance_to.get(end)) is not None}
    return DeadEnds(entrances, behind)


def _search_tree(tables: Tables) -> tuple[list[Arc], set[int]]:
    """Tarjan's depth-first search. Importing networkx for it would take longer than the whole bound of a small mine."""
    both_ways = (Arc(each, *way) for each, ends in enumerate(tables.ends) for way in (ends, ends[::-1]))
    leaving = tables.by_node((arc.tail, arc) for arc in both_ways)
    found, oldest_reached = {OPEN: 0}, {OPEN: 0}
    tree, bridges = [], set()
    stack: list[tuple[Arc, Iterator[Arc]]] = [(Arc(-1, OPEN, OPEN), iter(leaving[OPEN]))]
    while stack:
        entry, onward = stack[-1]
        arc = next(onward, None)
        if arc is None:
            stack.pop()
            oldest_reached[entry.tail] = min(oldest_reached[entry.tail], oldest_reached[entry.head])
            if oldest_reached[entry.head] > found[entry.tail]:
                bridges.add(entry.heading)
        elif arc.head not in found:
            found[arc.head] = oldest_reached[arc.head] = len(found)
            tree.append(arc)
            stack.append((arc, iter(leaving[arc.head])))
        elif arc.heading != entry.heading:
            oldest_reached[arc.tail] = min(oldest_reached[arc.tail], found[arc.head])
    return tree, bridges

"""What is left to drive and who may drive it, in numbered form."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mineplanner.model.fleet import Machine, MachineType, Stay
from mineplanner.model.network import Heading, factor_for
from mineplanner.model.project import Project
from mineplanner.model.values import Factor

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

# All crossings that are open at time 0 are this one node, so driven headings vanish.
OPEN = 0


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


class Work:
    """Tables are by heading, then by team. With `one_by_one`, every machine is a team of its own."""

    def __init__(self, project: Project, *, one_by_one: bool = False) -> None:
        self.project = project
        self.headings = project.to_drive
        self.number = {heading.id: number for number, heading in enumerate(self.headings)}
        self.teams = _teams(project, one_by_one)
        self.lengths = np.array([project.lengths[heading.id] for heading in self.headings], dtype=float)
        closed = [crossing.id for crossing in project.crossings if crossing.id not in project.open_at_start]
        node = {crossing: number for number, crossing in enumerate(closed, start=OPEN + 1)}
        self.node_count = len(closed) + 1
        self.ends = [(node.get(heading.source, OPEN), node.get(heading.target, OPEN)) for heading in self.headings]

    @cached_property
    def after(self) -> list[list[int]]:
        return [[self.number[name] for name in {*each.after} if name in self.number] for each in self.headings]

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
    def allowed(self) -> NDArray[np.bool_]:
        def row(heading: Heading) -> list[bool]:
            return [team.machines[0].may_drive(heading) for team in self.teams]

        restrictions = {(heading.machine_types, heading.machine): heading for heading in self.headings}
        rows = {key: np.array(row(heading), dtype=bool) for key, heading in restrictions.items()}
        allowed = np.array([rows[heading.machine_types, heading.machine] for heading in self.headings])
        for column, team in enumerate(self.teams):
            steep = self.project.too_steep[team.kind.id]
            allowed[[self.number[name] for name in steep if name in self.number], column] = False
        return allowed

    @cached_property
    def rates(self) -> Floats:
        return np.array([team.face_rate for team in self.teams], dtype=float)

    @cached_property
    def days(self) -> Floats:
        """Infinite where the team may not drive the heading."""
        days = self.lengths[:, None] / (self.rates * self._factors(lambda heading: heading.rate_factor))
        return np.where(self.allowed, days, np.inf)

    @cached_property
    def costs(self) -> Floats:
        prices = np.array([team.kind.drive_cost for team in self.teams], dtype=float)
        return np.asarray(np.outer(self.lengths, prices) * self._factors(lambda heading: heading.cost_factor))

    @cached_property
    def fewest_days(self) -> list[float]:
        return list(self.days.min(axis=1).tolist())

    @cached_property
    def metres(self) -> Floats:
        """Each heading's length in ordinary rock: what it takes, at the least, of any machine's `drive_rate`."""
        return np.asarray((self.days * self.rates).min(axis=1))

    def by_node(self, entries: Iterable[tuple[int, Arc]]) -> list[list[Arc]]:
        lists: list[list[Arc]] = [[] for _ in range(self.node_count)]
        for node, arc in entries:
            lists[node].append(arc)
        return lists

    def _factors(self, factor_of: Callable[[Heading], Factor]) -> Floats:
        kinds = [team.kind.id for team in self.teams]
        factors = np.empty((len(self.headings), len(kinds)))
        for number, heading in enumerate(self.headings):
            factor = factor_of(heading)
            factors[number] = [factor_for(factor, kind) for kind in kinds] if isinstance(factor, dict) else factor
        return factors


def _teams(project: Project, one_by_one: bool) -> list[Team]:
    pinned = {heading.machine for heading in project.to_drive}
    members: dict[tuple[str, str], list[Machine]] = defaultdict(list)
    for machine in project.machines:
        members[machine.type, machine.id if one_by_one or machine.id in pinned else ""].append(machine)
    return [
        Team(project.type_by_id[kind], tuple(each), tuple(project.stays[one.id] for one in each))
        for (kind, _), each in members.items()
    ]

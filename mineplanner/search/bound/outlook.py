"""What holds for every schedule of a project, worked out once for the bound and for the proofs about dates."""

import math
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from mineplanner.model.values import TIME_TOLERANCE
from mineplanner.search.bound.capacity import Capacity
from mineplanner.search.bound.dead_ends import DeadEnds, find_dead_ends
from mineplanner.search.bound.earliest import earliest_times
from mineplanner.search.bound.work import OPEN, Work


class Deadline(NamedTuple):
    """The time by which a heading is finished in any on-time schedule, and the due heading that sets it."""

    time: float
    due_heading: int


class Outlook:
    def __init__(self, work: Work) -> None:
        self.work = work
        self.earliest = earliest_times(work)
        dues = ((name, time) for name, time in work.project.due_times.items() if name not in work.project.targets)
        self.due = {work.number[name]: time + TIME_TOLERANCE for name, time in dues if name in work.number}

    @property
    def is_reachable(self) -> bool:
        return max(self.earliest.finish) < math.inf

    @cached_property
    def out_of_reach(self) -> list[int]:
        """The due headings that are late even with the whole fleet to themselves."""
        return [heading for heading, due in self.due.items() if self.earliest.finish[heading] > due]

    @cached_property
    def dead_ends(self) -> DeadEnds:
        return find_dead_ends(self.work)

    @cached_property
    def deadlines(self) -> dict[int, Deadline]:
        """The due dates within reach, handed back to the headings that must be finished first."""
        missed = set(self.out_of_reach)
        deadlines = {heading: Deadline(due, heading) for heading, due in self.due.items() if heading not in missed}
        for heading in sorted(range(len(self.work.headings)), key=lambda each: -self.earliest.start[each]):
            if own := deadlines.get(heading):
                handed = own._replace(time=own.time - self.work.fewest_days[heading])
                for before in (*self.work.after[heading], self.dead_ends.behind.get(heading)):
                    if before is not None:
                        deadlines[before] = min(handed, deadlines.get(before, handed))
        return deadlines

    @cached_property
    def face_times(self) -> list[float]:
        """The first time at which 1, 2, … machines can drive at once; it ends early where they never can.

        Opening a crossing uses up one face, and adds one for each of its other headings.
        """
        work, most = self.work, len(self.work.project.machines)
        degree = [0] * work.node_count
        for ends in work.ends:
            for end in {*ends}:
                degree[end] += 1
        times = [0.0] * degree[OPEN]
        for node in range(OPEN + 1, work.node_count):
            times += [self.earliest.opening[node]] * (degree[node] - 2)
        return [max(pair) for pair in zip(sorted(times)[:most], sorted(self.earliest.start), strict=False)]

    def capacity(self, teams: Iterable[int]) -> Capacity:
        """The metres that these teams can drive."""
        chosen = [self.work.teams[team] for team in teams]
        rated = ((stay, team.machine_rates[-1]) for team in chosen for stay in team.stays)
        return Capacity.of_machines(rated, self.face_times)

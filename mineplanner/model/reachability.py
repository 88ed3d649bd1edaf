"""Which crossings are linked, and which headings can ever be driven.

Finishing a heading never takes a possibility away, so driving whatever can be driven, in any order, finds them all.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, KeysView

from mineplanner.model.fleet import Machine
from mineplanner.model.network import Heading
from mineplanner.model.project import Project


def linked_to(
    project: Project, origins: Iterable[str], is_passable: Callable[[Heading], bool] = lambda heading: True
) -> KeysView[str]:
    """The crossings that passable headings join to the origins, those with the fewest headings between first."""
    linked = dict.fromkeys(origins)
    pending = deque(linked)
    while pending:
        here = pending.popleft()
        for heading in project.headings_at[here]:
            if (there := heading.other_end(here)) not in linked and is_passable(heading):
                linked[there] = None
                pending.append(there)
    return linked.keys()


class Reach:
    """The mine once everything that can be driven is: what is finished and open, and where machines can go."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self.finished: set[str] = set()
        self.open = set(project.open_at_start)
        # Crossings that finished headings join share one list, and one set of the machines standing there.
        self._part = {crossing.id: [crossing.id] for crossing in project.crossings}
        self._standing: dict[str, set[Machine]] = defaultdict(set)
        self._crews = [machine for machine in project.machines if project.type_of(machine.id).transport is None]
        for machine in project.machines:
            if machine.start in self.open and project.type_of(machine.id).transport:
                self._standing[machine.start].add(machine)
        self._followers: dict[str, list[Heading]] = defaultdict(list)
        self._awaited = {heading.id: set(heading.after) for heading in project.headings}
        for heading in project.to_drive:
            for predecessor in heading.after:
                self._followers[predecessor].append(heading)
        self._drive_everything()

    def has_machine_for(self, heading: Heading) -> bool:
        """Whether a machine that may drive it can get to an end where driving may start."""
        return any(
            machine.may_drive(heading)
            for end in heading.starting_ends
            if end in self.open
            for machine in (*self._crews, *self._standing[self._part[end][0]])
        )

    def _drive_everything(self) -> None:
        pending = list(self._project.headings)
        while pending:
            heading = pending.pop()
            if heading.id in self.finished:
                continue
            if heading.driven or (not self._awaited[heading.id] and self.has_machine_for(heading)):
                pending += self._finish(heading)

    def _finish(self, heading: Heading) -> list[Heading]:
        """Marks it finished, and returns the headings that this may have made drivable."""
        self.finished.add(heading.id)
        changed = [end for end in (heading.source, heading.target) if end not in self.open]
        self.open.update(changed)
        changed += self._join(heading.source, heading.target)
        for follower in self._followers[heading.id]:
            self._awaited[follower.id].discard(heading.id)
        return [*self._followers[heading.id], *(near for end in changed for near in self._project.headings_at[end])]

    def _join(self, one: str, other: str) -> list[str]:
        """Merges two parts, and returns the crossings that more machines can now reach."""
        small, large = sorted((self._part[one], self._part[other]), key=len)
        if small is large:
            return []
        in_small, in_large = self._standing[small[0]], self._standing[large[0]]
        gained = [*(small if in_large else ()), *(large if in_small else ())]
        in_large |= in_small
        large += small
        self._part.update(dict.fromkeys(small, large))
        return gained

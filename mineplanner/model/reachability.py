"""Which crossings are linked, and which work can ever be done.

Finishing work never takes a possibility away, so doing whatever can be done, in any order, finds it all.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, KeysView
from itertools import chain

from mineplanner.model.fleet import Machine
from mineplanner.model.jobs import Job, Work
from mineplanner.model.network import Heading
from mineplanner.model.project import Project


def linked_to(
    project: Project, origins: Iterable[str], is_passable: Callable[[Heading], bool] = lambda heading: True
) -> KeysView[str]:
    """Return the crossings that passable headings join to the origins, in breadth-first order."""
    linked = dict.fromkeys(origins)
    pending = deque(linked)
    while pending:
        here = pending.popleft()
        for heading in project.headings_at[here]:
            if (there := heading.other_end(here)) not in linked and is_passable(heading):
                linked[there] = None
                pending.append(there)
    return linked.keys()


class Reachability:
    """The state of the mine once all possible work is done: what is finished and open, and where machines can go.

    It is optimistic: a machine that drives a heading which is closed to it is taken to be on both sides of it.
    """

    def __init__(self, project: Project) -> None:
        self._project = project
        self.finished: set[str] = set()
        self.open: set[str] = set()
        self._crews = [machine for machine in project.machines if project.type_of(machine.id).transport is None]
        self._ranges = [
            _TransportRange(project, name)
            for name in {each.type for each in project.machines if each not in self._crews}
        ]
        self._jobs_at: dict[str, list[Work]] = defaultdict(list)
        self._followers: dict[str, list[Work]] = defaultdict(list)
        self._awaited = {work.id: set(work.after) for work in project.to_do}
        for work in project.to_do:
            if isinstance(work, Job) and work.at is not None:
                self._jobs_at[work.at].append(work)
            for predecessor in work.after:
                self._followers[predecessor].append(work)
        self._open(project.open_at_start)
        self._do_everything()

    def machines_for(self, heading: Heading) -> Iterator[Machine]:
        """Yield the machines that may drive the heading and can get to a starting end. One may come twice."""
        for end in heading.starting_ends:
            if end in self.open:
                near = chain(self._crews, *(each.machines_at(end) for each in self._ranges))
                yield from (machine for machine in near if self._project.can_drive(machine, heading))

    def _do_everything(self) -> None:
        pending = list(self._project.work_by_id.values())
        while pending:
            work = pending.pop()
            if work.id not in self.finished and self._is_possible(work):
                pending += self._finish(work)

    def _is_possible(self, work: Work) -> bool:
        if work.id not in self._awaited:  # it is done already
            return True
        if self._awaited[work.id]:
            return False
        return (work.at is None or work.at in self.open) if isinstance(work, Job) else any(self.machines_for(work))

    def _finish(self, work: Work) -> list[Work]:
        """Mark the work as finished, and return the work that this may have made possible."""
        self.finished.add(work.id)
        for follower in self._followers[work.id]:
            self._awaited[follower.id].discard(work.id)
        changed = []
        if isinstance(work, Heading):
            changed = self._open(end for end in (work.source, work.target) if end not in self.open)
            changed += [crossing for each in self._ranges for crossing in each.join(work)]
        near = (each for end in changed for each in (*self._project.headings_at[end], *self._jobs_at.get(end, ())))
        return [*self._followers[work.id], *near]

    def _open(self, crossings: Iterable[str]) -> list[str]:
        opened = list(crossings)
        self.open.update(opened)
        return opened


class _TransportRange:
    """Where the machines of one transported type can go, as a union-find over the crossings."""

    def __init__(self, project: Project, type_id: str) -> None:
        self._project, self._type_id = project, type_id
        self._part = {crossing.id: [crossing.id] for crossing in project.crossings}
        self._standing: dict[str, list[Machine]] = defaultdict(list)
        for machine in project.machines:
            if machine.type == type_id and machine.start is not None:
                self._standing[machine.start].append(machine)

    def machines_at(self, crossing: str) -> list[Machine]:
        return self._standing[self._part[crossing][0]]

    def join(self, heading: Heading) -> list[str]:
        """Add a finished heading, and return the crossings that more machines can now reach."""
        small, large = sorted((self._part[heading.source], self._part[heading.target]), key=len)
        in_small, in_large = self._standing[small[0]], self._standing[large[0]]
        if small is large or not (self._project.can_pass(self._type_id, heading) or self._may_have_driven(heading)):
            return []
        gained = [*(small if in_large else ()), *(large if in_small else ())]
        in_large += in_small
        large += small
        self._part.update(dict.fromkeys(small, large))
        return gained

    def _may_have_driven(self, heading: Heading) -> bool:
        own = (machine for machine in self._project.machines if machine.type == self._type_id)
        return not heading.driven and any(self._project.can_drive(machine, heading) for machine in own)

"""Tries changes to a late project by real searches, and keeps those that bring it on time."""

import dataclasses
import threading
import time
from collections.abc import Callable, Iterator

from mineplanner.model.figures import assess, days_late
from mineplanner.model.fleet import MachineType
from mineplanner.model.integrity import integrity_problems
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule
from mineplanner.model.values import MAX_MACHINES
from mineplanner.search.diagnosis import changes
from mineplanner.search.diagnosis.findings import Diagnosis, Remedy
from mineplanner.search.diagnosis.proofs import Reason, find_proofs
from mineplanner.search.options import SearchOptions

# A time limit is divided among so many searches; most diagnoses need no more.
SEARCHES_IN_TIME_LIMIT = 10
MOST_TYPES = 4
MOST_MACHINES_ADDED = 3
# A short search may be unlucky, so before one more machine is advised, the smaller fleet gets so many times as long.
RETRY_EFFORT = 4
MOST_SINGLE_DATES = 2
# A single date is moved by these multiples of the plan's days late, until one is enough.
DELAYS = (1.0, 3.0)


def diagnose(
    project: Project,
    schedule: Schedule,
    options: SearchOptions,
    *,
    on_progress: Callable[[Diagnosis], None] | None = None,
    cancel: threading.Event | None = None,
) -> Diagnosis:
    """For a valid schedule that is late. The time limit in `options` is for all searches, its iterations for each.

    `on_progress` hears the proofs at once, and then each remedy. `cancel` returns what is known by then.
    """
    tell = on_progress or (lambda _: None)
    diagnosis = Diagnosis(project, schedule, tuple(find_proofs(project)))
    tell(diagnosis)
    trials = _Trials(project, schedule, options, cancel or threading.Event())
    for remedy in trials.remedies(diagnosis.proofs) if not schedule.admissible else ():
        is_new = all(remedy.title != each.title for each in diagnosis.remedies)
        if is_new and not integrity_problems(remedy.project):
            diagnosis = diagnosis._replace(remedies=(*diagnosis.remedies, remedy))
            tell(diagnosis)
    return diagnosis


class _Trials:
    def __init__(self, project: Project, plan: Schedule, options: SearchOptions, cancel: threading.Event) -> None:
        self._project, self._plan, self._cancel = project, plan, cancel
        self._seconds_left = options.time_limit
        each = options.time_limit and options.time_limit / SEARCHES_IN_TIME_LIMIT
        self._options = dataclasses.replace(options, method="auto", time_limit=each, with_bound=False, change_cost=0.0)

    def remedies(self, proofs: tuple[Reason, ...]) -> Iterator[Remedy]:
        self._plan = self._search(self._project)
        yield self._dates_moved_to(self._plan)
        if self._plan.admissible:
            return
        for kind in self._types_by_speed():
            yield from self._more_machines(kind)
        if len(days_late(self._project, self._plan)) > 1 or any(len(proof.due_headings) > 1 for proof in proofs):
            for name in self._single_dates(proofs)[:MOST_SINGLE_DATES]:
                yield from self._one_date_moved(name)

    def _search(self, project: Project, plan: Schedule | None = None, effort: int = 1) -> Schedule:
        """Starts from `plan`, or else from the best late plan, which keeps the rules of every changed project."""
        from mineplanner.search.solver import solve  # loads Numba

        plan = plan or self._plan
        start = assess(project, plan.tasks, plan.origin)
        if self._is_over:
            return start
        seconds, iterations = self._options.time_limit, self._options.iterations
        options = dataclasses.replace(
            self._options,
            start_from=start,
            time_limit=seconds and min(seconds * effort, max(seconds, self._seconds_left or 0)),
            iterations=iterations and iterations * effort,
        )
        began = time.monotonic()
        result = solve(project, options, cancel=self._cancel)
        if self._seconds_left is not None:
            self._seconds_left -= time.monotonic() - began
        return min(start, result.schedule, key=lambda plan: plan.rank)

    @property
    def _is_over(self) -> bool:
        """A search plans the whole mine, so it must not touch a project whose past is recorded."""
        is_out_of_time = self._seconds_left is not None and self._seconds_left <= 0
        return self._cancel.is_set() or is_out_of_time or self._project.progress is not None

    def _dates_moved_to(self, plan: Schedule) -> Remedy:
        if not (late := days_late(self._project, plan)):
            return Remedy(
                "Change nothing, and take the new plan", self._project, assess(self._project, plan.tasks, plan.origin)
            )
        finishes = {name: plan.drives[name].end for name in late}
        changed = changes.with_dates_moved(self._project, finishes)
        return Remedy(
            changes.title_for_dates(self._project, changed), changed, assess(changed, plan.tasks, plan.origin)
        )

    def _types_by_speed(self) -> list[MachineType]:
        return sorted(self._project.machine_types, key=lambda kind: -kind.drive_rate)[:MOST_TYPES]

    def _more_machines(self, kind: MachineType) -> Iterator[Remedy]:
        """One more, and another as long as that has helped."""
        changed, late_before = self._project, self._plan.days_late
        one_fewer: tuple[Project, Schedule] | None = None
        for _ in range(min(MOST_MACHINES_ADDED, MAX_MACHINES - len(changed.machines))):
            changed = changes.with_machine_added(changed, kind)
            if self._is_over or find_proofs(changed):
                continue
            plan = self._search(changed)
            if plan.admissible:
                if one_fewer and (retried := self._search(*one_fewer, effort=RETRY_EFFORT)).admissible:
                    changed, plan = one_fewer[0], retried
                yield Remedy(changes.title_for_machines(self._project, changed), changed, plan)
            if plan.admissible or plan.days_late >= late_before:
                return
            late_before, one_fewer = plan.days_late, (changed, plan)

    def _single_dates(self, proofs: tuple[Reason, ...]) -> list[str]:
        """The dates that might be enough to move alone: those in every proof, the most missed first."""
        late = days_late(self._project, self._plan)
        names = proofs[0].due_headings if proofs else late
        in_all = [name for name in names if all(name in proof.due_headings for proof in proofs)]
        return sorted((name for name in in_all if {name} != late.keys()), key=lambda name: -late.get(name, 0.0))

    def _one_date_moved(self, name: str) -> Iterator[Remedy]:
        latest_missed = max(self._project.due_times[each] for each in (name, *days_late(self._project, self._plan)))
        for delay in DELAYS:
            changed = changes.with_dates_moved(self._project, {name: latest_missed + delay * self._plan.days_late})
            if self._is_over or find_proofs(changed):
                continue
            plan = self._search(changed)
            if days_late(self._project, plan).keys() <= {name}:
                yield self._dates_moved_to(plan)
                return

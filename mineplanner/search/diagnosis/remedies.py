"""Diagnoses a late plan: tries changes to the project in short searches, and keeps those that bring it on time."""

import dataclasses
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from msgspec.structs import replace

from mineplanner.model.continuation import Continuation
from mineplanner.model.figures import assess, days_late
from mineplanner.model.fleet import MachineType
from mineplanner.model.integrity import integrity_problems
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule
from mineplanner.model.values import MAX_MACHINES
from mineplanner.search.diagnosis import changes
from mineplanner.search.diagnosis.changes import Change
from mineplanner.search.diagnosis.findings import Diagnosis, Remedy
from mineplanner.search.diagnosis.limits import Limit, binding_limits
from mineplanner.search.diagnosis.proofs import Reason, find_proofs
from mineplanner.search.options import SearchOptions

# A time limit is divided among so many searches; most diagnoses need no more.
SEARCHES_IN_TIME_LIMIT = 10
MAX_TYPES = 4
MAX_LIMITS = 4
MAX_MACHINES_ADDED = 3
# A short search may be unlucky, so before one more machine is advised, the smaller fleet gets so many times as long.
RETRY_EFFORT = 4
MAX_SINGLE_DATES = 2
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
    """Return why a valid schedule is late, and the remedies that were found to work.

    The time limit in `options` is for all searches together, and the iterations are for each. `on_progress` is called
    with the proofs at once, and again after each remedy. Setting `cancel` returns what is known by then.
    """
    from mineplanner.search.bound.optimum import find_optimum  # loads Numba

    report, cancel = on_progress or (lambda _: None), cancel or threading.Event()
    search = _RemedySearch(project, schedule, options, cancel)
    remainder, plan = search.best.remainder, search.best.rest
    limits = [Reason(each.late_work, each.problem(remainder)) for each in binding_limits(remainder, plan)[:MAX_LIMITS]]
    diagnosis = Diagnosis(project, schedule, () if plan.admissible else tuple(find_proofs(remainder)), tuple(limits))
    report(diagnosis)
    if not (diagnosis.proofs or plan.admissible) and find_optimum(remainder, cancel) == (None, True):
        report(diagnosis := diagnosis._replace(is_exhausted=True))
    for remedy in search.remedies(diagnosis.proofs) if not schedule.admissible else ():
        is_new = all(remedy.title != each.title for each in diagnosis.remedies)
        if is_new and not integrity_problems(remedy.project):
            diagnosis = diagnosis._replace(remedies=(*diagnosis.remedies, remedy))
            report(diagnosis)
    return diagnosis


class _Trial(NamedTuple):
    """A plan of a changed project: `whole` is the record, if there is one, followed by `rest`."""

    remainder: Project
    rest: Schedule
    whole: Schedule


class _RemedySearch:
    """A change works if all that remains is on time. No change can mend a date that the record has missed."""

    def __init__(self, project: Project, plan: Schedule, options: SearchOptions, cancel: threading.Event) -> None:
        self._project, self._cancel, self._seconds_left = project, cancel, options.time_limit
        each = options.time_limit and options.time_limit / SEARCHES_IN_TIME_LIMIT
        self._options = SearchOptions(
            time_limit=each, iterations=options.iterations, seed=options.seed, workers=options.workers, with_bound=False
        )
        self.best = _reassessed(project, plan)

    def remedies(self, proofs: tuple[Reason, ...]) -> Iterator[Remedy]:
        """Yield the changes that work. They are tried after one more search of the project as it is."""
        if not self.best.rest.admissible and (found := self._search(self._project, even_if_proved_late=True)):
            self.best = min(self.best, found, key=lambda trial: trial.rest.rank)
        yield self._move_dates_to(self.best.whole)
        if self.best.rest.admissible:
            return
        limits = binding_limits(self.best.remainder, self.best.rest)[:MAX_LIMITS]
        scarce = [
            *(proof.resource for proof in proofs),
            *(each.item.id for each in limits if each.item.kind == "resource"),
        ]
        for name in list(dict.fromkeys(filter(None, scarce)))[:MAX_LIMITS]:
            extras = changes.capacity_increases(self._project, name)
            raised = (changes.raise_capacity(self._project, name, extra) for extra in extras)
            yield from self._first_that_works(raised, "the price of that capacity")
        for limit in (each for each in limits if each.item.kind == "machine"):
            yield from self._try_postponing(limit) if limit.pauses else self._try_longer_stay(limit.item.id)
        for kind in self._types_by_speed() if self.best.remainder.to_drive else ():
            yield from self._try_more_machines(kind)
        if len(self._late) > 1 or any(len(proof.due_work) > 1 for proof in proofs):
            for name in self._candidate_dates(proofs)[:MAX_SINGLE_DATES]:
                yield from self._try_moving_date(name)

    @property
    def _late(self) -> dict[str, float]:
        return days_late(self.best.remainder, self.best.rest)

    def _search(
        self, project: Project, plan: Schedule | None = None, effort: int = 1, *, even_if_proved_late: bool = False
    ) -> _Trial | None:
        """Search from `plan`, or else from the best late plan. Return None if time is up or it is proved to be late."""
        from mineplanner.search.solver import solve  # loads Numba

        if self._cancel.is_set() or (self._seconds_left is not None and self._seconds_left <= 0):
            return None
        rest, began, trial = _continuation(project, plan or self.best.whole), time.monotonic(), None
        seconds, iterations = self._options.time_limit, self._options.iterations
        options = dataclasses.replace(
            self._options,
            start_from=rest.plan,
            time_limit=seconds and min(seconds * effort, max(seconds, self._seconds_left or 0)),
            iterations=iterations and iterations * effort,
        )
        with suppress(InputError):  # downtime that is put off may leave a machine too little time
            if even_if_proved_late or not find_proofs(rest.remainder):
                found = solve(rest.remainder, options, cancel=self._cancel).schedule
                trial = _Trial(rest.remainder, found, rest.joined(found))
        if self._seconds_left is not None:
            self._seconds_left -= time.monotonic() - began
        return trial

    def _move_dates_to(self, plan: Schedule) -> Remedy:
        """Return the remedy that moves each missed date to the day on which this plan finishes its work."""
        if not (late := days_late(self._project, plan)):
            return Remedy(
                "Change nothing, and take the new plan", self._project, _reassessed(self._project, plan).whole
            )
        title, changed = changes.move_dates(self._project, {name: plan.work[name].end for name in late})
        return Remedy(title, changed, _reassessed(changed, plan).whole)

    def _first_that_works(self, tried: Iterable[Change], leaves_out: str = "") -> Iterator[Remedy]:
        for title, changed in tried:
            if changed is not self._project and (trial := self._search(changed)) and trial.rest.admissible:
                yield Remedy(title, changed, trial.whole, leaves_out)
                return

    def _try_postponing(self, limit: Limit) -> Iterator[Remedy]:
        """Postpone the longest pause alone, or else all that lie in the way, until the late work is over."""
        until = max(self.best.rest.work[name].end for name in self._late)
        longest = max(limit.pauses, key=lambda span: span[1] - span[0])
        choices = dict.fromkeys([(longest,), limit.pauses])
        return self._first_that_works(
            changes.postpone_downtime(self._project, limit.item.id, each, until) for each in choices
        )

    def _try_longer_stay(self, machine_id: str) -> Iterator[Remedy]:
        """Keep the machine until the late work is over, and then shorten that to what the new plan uses."""
        until = max(self.best.rest.work[name].end for name in self._late)
        for remedy in self._first_that_works([changes.extend_stay(self._project, machine_id, until)]):
            last_end = max((task.end for task in remedy.schedule.tasks_of(machine_id)), default=0.0)
            if last_end > self._project.stays[machine_id].leaves:
                title, changed = changes.extend_stay(self._project, machine_id, last_end)
                yield Remedy(title, changed, _reassessed(changed, remedy.schedule).whole)

    def _types_by_speed(self) -> list[MachineType]:
        return sorted(self._project.machine_types, key=lambda kind: -kind.drive_rate)[:MAX_TYPES]

    def _try_more_machines(self, kind: MachineType) -> Iterator[Remedy]:
        """Add one machine, and then another as long as the last has reduced the days late."""
        late_before = self.best.rest.days_late
        one_fewer: tuple[Change, Schedule] | None = None
        for count in range(1, 1 + min(MAX_MACHINES_ADDED, MAX_MACHINES - len(self._project.machines))):
            change = changes.add_machines(self._project, kind, count)
            if (trial := self._search(change.project)) is None:
                continue
            if trial.rest.admissible:
                retried = one_fewer and self._search(one_fewer[0].project, one_fewer[1], RETRY_EFFORT)
                if one_fewer and retried and retried.rest.admissible:
                    change, trial = one_fewer[0], retried
                yield Remedy(change.title, change.project, trial.whole)
            if trial.rest.admissible or trial.rest.days_late >= late_before:
                return
            late_before, one_fewer = trial.rest.days_late, (change, trial.whole)

    def _candidate_dates(self, proofs: tuple[Reason, ...]) -> list[str]:
        """Return the dates that it might be enough to move alone: those in every proof, the latest first."""
        late = self._late
        names = proofs[0].due_work if proofs else late
        in_all = [name for name in names if all(name in proof.due_work for proof in proofs)]
        return sorted((name for name in in_all if {name} != late.keys()), key=lambda name: -late.get(name, 0.0))

    def _try_moving_date(self, name: str) -> Iterator[Remedy]:
        latest_missed = max(self._project.due_times[each] for each in (name, *self._late))
        for delay in DELAYS:
            change = changes.move_dates(self._project, {name: latest_missed + delay * self.best.rest.days_late})
            trial = self._search(change.project)
            if trial and days_late(self.best.remainder, trial.rest).keys() <= {name}:
                yield self._move_dates_to(trial.whole)
                return


def _continuation(project: Project, plan: Schedule) -> Continuation:
    """Split the plan at the status date. A plan from day 0, as `solve` gives, leaves the progress out."""
    return Continuation(replace(project, progress=None) if plan.status is None else project, plan)


def _reassessed(project: Project, plan: Schedule) -> _Trial:
    """Return the same tasks with their figures in another project, whose rules they keep."""
    continuation = _continuation(project, plan)
    rest = assess(continuation.remainder, continuation.plan.tasks, plan.origin)
    return _Trial(continuation.remainder, rest, continuation.joined(rest))

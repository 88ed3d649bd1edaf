"""Tries changes to a late project by real searches, and keeps those that bring it on time."""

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
MOST_TYPES = 4
MOST_LIMITS = 4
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
    from mineplanner.search.bound.proof import find_optimum  # loads Numba

    tell, cancel = on_progress or (lambda _: None), cancel or threading.Event()
    trials = _Trials(project, schedule, options, cancel)
    remainder, plan = trials.best.remainder, trials.best.rest
    limits = [Reason(each.late_work, each.problem(remainder)) for each in binding_limits(remainder, plan)[:MOST_LIMITS]]
    diagnosis = Diagnosis(project, schedule, () if plan.admissible else tuple(find_proofs(remainder)), tuple(limits))
    tell(diagnosis)
    if not (diagnosis.proofs or plan.admissible) and find_optimum(remainder, cancel) == (None, True):
        tell(diagnosis := diagnosis._replace(is_exhausted=True))
    for remedy in trials.remedies(diagnosis.proofs) if not schedule.admissible else ():
        is_new = all(remedy.title != each.title for each in diagnosis.remedies)
        if is_new and not integrity_problems(remedy.project):
            diagnosis = diagnosis._replace(remedies=(*diagnosis.remedies, remedy))
            tell(diagnosis)
    return diagnosis


class _Trial(NamedTuple):
    """A plan of a changed project: `whole` is the record, if there is one, followed by `rest`."""

    remainder: Project
    rest: Schedule
    whole: Schedule


class _Trials:
    """A change works if all that remains is on time. No change can mend a date that the record has missed."""

    def __init__(self, project: Project, plan: Schedule, options: SearchOptions, cancel: threading.Event) -> None:
        self._project, self._cancel, self._seconds_left = project, cancel, options.time_limit
        each = options.time_limit and options.time_limit / SEARCHES_IN_TIME_LIMIT
        self._options = SearchOptions(
            time_limit=each, iterations=options.iterations, seed=options.seed, workers=options.workers, with_bound=False
        )
        self.best = _unchanged(project, plan)

    def remedies(self, proofs: tuple[Reason, ...]) -> Iterator[Remedy]:
        if not self.best.rest.admissible and (found := self._search(self._project, even_if_proved_late=True)):
            self.best = min(self.best, found, key=lambda trial: trial.rest.rank)
        yield self._dates_moved_to(self.best.whole)
        if self.best.rest.admissible:
            return
        limits = binding_limits(self.best.remainder, self.best.rest)[:MOST_LIMITS]
        scarce = [
            *(proof.resource for proof in proofs),
            *(each.item.id for each in limits if each.item.kind == "resource"),
        ]
        for name in list(dict.fromkeys(filter(None, scarce)))[:MOST_LIMITS]:
            extras = changes.useful_extras(self._project, name)
            raised = (changes.capacity_raised(self._project, name, extra) for extra in extras)
            yield from self._first_that_works(raised, "the price of that capacity")
        for limit in (each for each in limits if each.item.kind == "machine"):
            yield from self._downtime_put_off(limit) if limit.pauses else self._stay_extended(limit.item.id)
        for kind in self._types_by_speed() if self.best.remainder.to_drive else ():
            yield from self._more_machines(kind)
        if len(self._late) > 1 or any(len(proof.due_work) > 1 for proof in proofs):
            for name in self._single_dates(proofs)[:MOST_SINGLE_DATES]:
                yield from self._one_date_moved(name)

    @property
    def _late(self) -> dict[str, float]:
        return days_late(self.best.remainder, self.best.rest)

    def _search(
        self, project: Project, plan: Schedule | None = None, effort: int = 1, *, even_if_proved_late: bool = False
    ) -> _Trial | None:
        """Start from `plan`, or else from the best late plan. Return none if time is up, or the project is hopeless."""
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

    def _dates_moved_to(self, plan: Schedule) -> Remedy:
        if not (late := days_late(self._project, plan)):
            return Remedy("Change nothing, and take the new plan", self._project, _unchanged(self._project, plan).whole)
        title, changed = changes.dates_moved(self._project, {name: plan.work[name].end for name in late})
        return Remedy(title, changed, _unchanged(changed, plan).whole)

    def _first_that_works(self, tried: Iterable[Change], leaves_out: str = "") -> Iterator[Remedy]:
        for title, changed in tried:
            if changed is not self._project and (trial := self._search(changed)) and trial.rest.admissible:
                yield Remedy(title, changed, trial.whole, leaves_out)
                return

    def _downtime_put_off(self, limit: Limit) -> Iterator[Remedy]:
        """The longest pause alone, or else all that lie in the way, until the late work is over."""
        until = max(self.best.rest.work[name].end for name in self._late)
        longest = max(limit.pauses, key=lambda span: span[1] - span[0])
        choices = dict.fromkeys([(longest,), limit.pauses])
        return self._first_that_works(
            changes.downtime_put_off(self._project, limit.item.id, each, until) for each in choices
        )

    def _stay_extended(self, machine_id: str) -> Iterator[Remedy]:
        """Until the late work is over, and then only for as long as the new plan uses it."""
        until = max(self.best.rest.work[name].end for name in self._late)
        for remedy in self._first_that_works([changes.stay_extended(self._project, machine_id, until)]):
            last_end = max((task.end for task in remedy.schedule.tasks_of(machine_id)), default=0.0)
            if last_end > self._project.stays[machine_id].leaves:
                title, changed = changes.stay_extended(self._project, machine_id, last_end)
                yield Remedy(title, changed, _unchanged(changed, remedy.schedule).whole)

    def _types_by_speed(self) -> list[MachineType]:
        return sorted(self._project.machine_types, key=lambda kind: -kind.drive_rate)[:MOST_TYPES]

    def _more_machines(self, kind: MachineType) -> Iterator[Remedy]:
        """One more, and another as long as that has helped."""
        late_before = self.best.rest.days_late
        one_fewer: tuple[Change, Schedule] | None = None
        for count in range(1, 1 + min(MOST_MACHINES_ADDED, MAX_MACHINES - len(self._project.machines))):
            change = changes.machines_added(self._project, kind, count)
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

    def _single_dates(self, proofs: tuple[Reason, ...]) -> list[str]:
        """Return the dates that might be enough to move alone: those in every proof, the most missed first."""
        late = self._late
        names = proofs[0].due_work if proofs else late
        in_all = [name for name in names if all(name in proof.due_work for proof in proofs)]
        return sorted((name for name in in_all if {name} != late.keys()), key=lambda name: -late.get(name, 0.0))

    def _one_date_moved(self, name: str) -> Iterator[Remedy]:
        latest_missed = max(self._project.due_times[each] for each in (name, *self._late))
        for delay in DELAYS:
            change = changes.dates_moved(self._project, {name: latest_missed + delay * self.best.rest.days_late})
            trial = self._search(change.project)
            if trial and days_late(self.best.remainder, trial.rest).keys() <= {name}:
                yield self._dates_moved_to(trial.whole)
                return


def _continuation(project: Project, plan: Schedule) -> Continuation:
    """A plan from day 0, as `solve` gives, leaves the project's progress out, and so do its remedies."""
    return Continuation(replace(project, progress=None) if plan.status is None else project, plan)


def _unchanged(project: Project, plan: Schedule) -> _Trial:
    """Return the plan with its figures in a project whose rules it keeps."""
    continuation = _continuation(project, plan)
    rest = assess(continuation.remainder, continuation.plan.tasks, plan.origin)
    return _Trial(continuation.remainder, rest, continuation.joined(rest))

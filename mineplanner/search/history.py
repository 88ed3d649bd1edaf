"""Remembers trajectories and improvements in bounded memory: the recent, the improving and a sample of the rest."""

import threading
from collections import deque

import numpy as np

from mineplanner.model.criterion import TERMS, Criterion, Shape, form_without
from mineplanner.model.figures import cost_of
from mineplanner.model.problems import quoted
from mineplanner.model.wording import counted
from mineplanner.search.kernels import learner
from mineplanner.search.kernels.coefficients import FIRST_DATE, SWITCHES, TERM_COUNT
from mineplanner.search.kernels.records import Array
from mineplanner.search.pacing import Clock
from mineplanner.search.parallel import NO_PLAN, Incumbent
from mineplanner.search.results import History, Improvement, Trajectory
from mineplanner.search.translation import CompactCriterion

MAX_KEPT = 500
MAX_RECENT = 30
# Criteria grow with the due dates, so fewer are kept where there are thousands.
MAX_COEFFICIENTS_KEPT = 2_000_000


class Recorder:
    """Workers write from their own threads."""

    def __init__(self, clock: Clock, dates: tuple[str, ...], given: Criterion) -> None:
        self._clock, self._dates, self._given = clock, dates, given
        self._capacity = min(MAX_KEPT, MAX_COEFFICIENTS_KEPT // (FIRST_DATE + 2 * len(dates)))
        self._lock = threading.Lock()
        self._sample: list[Trajectory] = []
        self._sample_stride = 1
        self._improving: list[Trajectory] = []
        self._recent: deque[tuple[int, float, Array, Array]] = deque(maxlen=MAX_RECENT)
        self._improvements: list[Improvement] = []
        self._best = NO_PLAN
        self._trajectory_count = self._move_count = 0

    def add_trajectories(self, outcomes: Array, criteria: Array) -> None:
        with self._lock:
            first, seconds = self._trajectory_count + 1, self._clock.seconds
            self._trajectory_count += len(outcomes)
            for row in np.flatnonzero(outcomes["is_best"]).tolist():
                trajectory = self._trajectory(first + row, seconds, outcomes[row], criteria[row])
                if self._beats_all(Incumbent(trajectory.days_late, outcomes["objective"][row])):
                    self._improving.append(trajectory._replace(is_new_best=True))
            for row in range(-first % self._sample_stride, len(outcomes), self._sample_stride):
                self._sample.append(self._trajectory(first + row, seconds, outcomes[row], criteria[row]))
            for row in range(max(0, len(outcomes) - MAX_RECENT), len(outcomes)):
                self._recent.append((first + row, seconds, outcomes[row], criteria[row]))
            while len(self._sample) > self._capacity:
                self._sample_stride *= 2
                self._sample = [each for each in self._sample if each.number % self._sample_stride == 0]
            if len(self._improving) > self._capacity:
                del self._improving[1:-1:2]

    def add_moves(self, count: int, best: Incumbent) -> None:
        with self._lock:
            self._move_count += count
            if self._beats_all(best) or not self._improvements:
                entry = Improvement(self._clock.seconds, self._move_count, self._best.cost, self._best.days_late)
                self._improvements.append(entry)
            if len(self._improvements) > MAX_KEPT:
                del self._improvements[1:-1:2]

    def add_result(self, result: Incumbent) -> None:
        """End the record with the plan that is handed out, which may take shorter routes than annealing's."""
        with self._lock:
            self._improvements.append(Improvement(self._clock.seconds, self._move_count, result.cost, result.days_late))

    def history(self) -> History:
        with self._lock:
            recent = (self._trajectory(*entry) for entry in self._recent)
            by_number = {each.number: each for each in (*self._sample, *recent, *self._improving)}
            trajectories = tuple(by_number[number] for number in sorted(by_number))
            return History(trajectories, tuple(self._improvements), self._trajectory_count, self._move_count)

    def _beats_all(self, incumbent: Incumbent) -> bool:
        if is_best := incumbent.rank < self._best.rank:
            self._best = incumbent
        return is_best

    def _trajectory(self, number: int, seconds: float, outcome: Array, coefficients: Array) -> Trajectory:
        driving, transport, idle, late_cost, _, days_late, dates_missed, reason, subject, abandoned, _ = outcome.item()
        switches = coefficients[SWITCHES : SWITCHES + TERM_COUNT].tolist()
        return Trajectory(
            number=number,
            seconds=seconds,
            weights=tuple(coefficients[:TERM_COUNT].tolist()),
            form=form_without([term.name for term, on in zip(TERMS, switches, strict=True) if not on]),
            reason=self._reason(reason, subject, switches),
            cost=cost_of(driving, transport, idle, late_cost),
            days_late=days_late,
            dates_missed=dates_missed,
            abandoned=abandoned,
            is_new_best=False,
            criterion_source=CompactCriterion(coefficients.copy(), self._dates, self._given),
        )

    def _reason(self, reason: int, subject: int, switches: list[float]) -> str:
        match reason:
            case learner.RAISED_MISSED:
                return f"raised the coefficients of {counted(subject, 'missed date')}"
            case learner.RELAXED_SPARE:
                return f"relaxed {counted(subject, 'date')} met with room to spare"
            case learner.STEPPED_WEIGHTS:
                return f"stepped around the best weights, led by {TERMS[subject].label}"
            case learner.STEPPED_DATE:
                return f"stepped around the best coefficient of the date of {quoted(self._dates[subject])}"
            case learner.SWITCHED_TERM:
                return f"form: switched {TERMS[subject].label} {'on' if switches[subject] else 'off'}"
            case learner.RESHAPED:
                return f"form: changed the {Shape.__struct_fields__[subject]} parameter"
            case learner.OTHER_WAY:
                return f"form: tried another way to {quoted(self._dates[subject])}"
            case learner.OTHER_TIES:
                return "form: broke near ties differently"
        return "the criterion as given"

"""Large changes that are worked out beside the annealing, each with an effort that follows its success."""

import math
import time
from collections.abc import Callable, Generator

import numpy as np

from mineplanner.search.due_order import rebuild_by_dates
from mineplanner.search.kernels.due_order import Beam, extend
from mineplanner.search.kernels.mine import Mine
from mineplanner.search.kernels.records import Array, boxed, new
from mineplanner.search.kernels.sequence import new_sequence
from mineplanner.search.kernels.tours import Tour, anneal_links, extract_drives, measure_from
from mineplanner.search.learning import LearningWorker
from mineplanner.search.problem_data import ProblemData
from mineplanner.search.tours import rebuild_tour
from mineplanner.search.translation import completed

# A rebuilder's effort beside the annealing's, and its range. It doubles with a success, and halves with a failure.
FIRST_SHARE, MIN_SHARE, GREATEST_SHARE = 0.2, 0.01, 4.0
# An attempt's effort for each step of the plan, at first and at most. It doubles from one to the next.
FIRST_EFFORT, GREATEST_EFFORT = 1000.0, 32_000.0
# For each step, of taking a rebuilt plan in and judging it.
EFFORT_OF_JUDGING = 200
# The least share of further learning, and what a second of it counts as.
MIN_LEARNING_SHARE, EFFORT_PER_SECOND = 0.5, 2e7

# Yields the effort of each batch of its work, and returns a new list of steps or None.
Attempt = Generator[float, None, Array | None]


class Rebuilder:
    """Makes attempt after attempt with one method, for as long as the annealing earns it the effort."""

    def __init__(
        self,
        method: Callable[[Mine, Array, float, np.random.Generator], Attempt],
        *,
        least_share: float = MIN_SHARE,
        is_for_late_plans: bool = False,
    ) -> None:
        self._method, self._least_share, self._is_for_late_plans = method, least_share, is_for_late_plans
        self._share, self._effort_per_step = max(FIRST_SHARE, least_share), FIRST_EFFORT
        self._credit = 0.0
        self._attempt: Attempt | None = None

    def earn(self, annealing_effort: float) -> None:
        self._credit = min(0.0, self._credit) + self._share * annealing_effort

    def wants_turn(self, is_late: bool) -> bool:
        """Return whether to advance it now. An attempt that changes only a part of the plan must not go stale."""
        if self._is_for_late_plans:
            return is_late and self._credit > 0
        return self._attempt is not None or self._credit > 0

    def advance(self, mine: Mine, steps: Array, random: np.random.Generator, judge: Callable[[Array], bool]) -> float:
        """Do a batch of an attempt, and return its effort. `judge` gets the result, and says whether it was better."""
        if self._attempt is None:
            self._attempt = self._method(mine, steps.copy(), self._effort_per_step, random)
            self._effort_per_step = min(GREATEST_EFFORT, 2 * self._effort_per_step)
        try:
            effort = next(self._attempt)
        except StopIteration as ended:
            self._attempt, effort = None, EFFORT_OF_JUDGING * len(steps)
            is_success = ended.value is not None and judge(ended.value)
            self._share = min(GREATEST_SHARE, max(self._least_share, self._share * (2.0 if is_success else 0.5)))
        self._credit -= effort
        return effort


def rebuilders_for(mine: Mine) -> list[Rebuilder]:
    """Return those that can do something in this mine. None knows how to leave work where the user wants it kept."""
    if mine.work["is_kept"][: mine.work_count].any():
        return []
    # The more of the work has a date, the more the dates say about its order.
    by_dates = Rebuilder(
        rebuild_by_dates, least_share=max(MIN_SHARE, mine.date_count / mine.work_to_do), is_for_late_plans=True
    )
    return [by_dates, Rebuilder(rebuild_tour)] if mine.machines["transported"].any() else [by_dates]


def further_learning(learner: LearningWorker, source: ProblemData, data: ProblemData) -> Rebuilder:
    """Return a rebuilder that goes on learning on `source` while the plan is late, and offers each new best plan.

    Learning finds another way to a missed date more surely than moves do. Its effort is taken from the clock, so it
    is only for a search with a time limit.
    """

    def learned(mine: Mine, _steps: Array, effort_per_step: float, _random: np.random.Generator) -> Attempt:
        before, effort = learner.best, 0.0
        while effort < effort_per_step * mine.work_to_do:
            began = time.monotonic()
            learner.advance(0.5, math.inf)
            effort += (spent := max(1.0, EFFORT_PER_SECOND * (time.monotonic() - began)))
            yield spent
        if learner.best is before or learner.best.steps is None:
            return None
        return data.steps_from(source, completed(source, learner.best.steps))

    learner.seek_dates_only()
    return Rebuilder(learned, least_share=MIN_LEARNING_SHARE, is_for_late_plans=True)


def compile_rebuilders(mine: Mine) -> None:
    """Call the kernels that only larger mines need, so that no search has to wait for them."""
    tour = boxed(new(Tour))
    measure_from(boxed(mine), tour, 0, 0)
    anneal_links(tour, 0, 0.0)
    extract_drives(boxed(mine), tour, np.zeros((0, 2), np.int64))
    extend(boxed(mine), boxed(new_sequence(mine)), boxed(new(Beam)), 0)

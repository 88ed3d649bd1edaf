"""The learning method on one core: batches of trajectories, each learned from."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from mineplanner.model.criterion import TERM_NAMES
from mineplanner.model.preferences import Prices
from mineplanner.search.history import Recorder
from mineplanner.search.kernels.decisions import new_explanation
from mineplanner.search.kernels.learner import AS_GIVEN, Outcome, new_learner
from mineplanner.search.kernels.learning import Log, learn
from mineplanner.search.kernels.records import NEVER, Array, boxed, new_rows
from mineplanner.search.kernels.rng import new_rng
from mineplanner.search.kernels.state import new_process
from mineplanner.search.kernels.workings import Step
from mineplanner.search.options import SearchOptions
from mineplanner.search.parallel import NO_PLAN, Incumbent, leader_of
from mineplanner.search.problem_data import ProblemData
from mineplanner.search.translation import date_ids, to_coefficients

# About 15 ms of trajectories.
HEADINGS_PER_BATCH = 3900
LARGEST_BATCH = 300
# At first, steps may be taken from a criterion dearer than the best by this many typical headings.
FIRST_TOLERANCE = 0.5
# After this many trajectories for each heading with no new best, learning has drifted into a corner, and starts again.
PATIENCE_PER_HEADING = 200
# What it is taken to cost improvement to win back a day late, in typical days' work.
MENDING_DAYS = 10.0


class NearMiss(NamedTuple):
    """The trajectory that is cheapest with its lateness priced in. It may be far cheaper than the first on time."""

    price: float
    coefficients: Array


class LearningWorker:
    def __init__(
        self, data: ProblemData, prices: Prices, options: SearchOptions, number: int, recorder: Recorder
    ) -> None:
        self.best = NO_PLAN
        self._mine, self._recorder, criterion = data.mine, recorder, data.project.criterion
        self._prices = np.array([prices.get(name, 0.0) for name in TERM_NAMES])
        self._process = new_process(self._mine, adapts="within" in options.learn)
        self._start = to_coefficients(criterion, date_ids(data))
        self.near_miss = NearMiss(NEVER, self._start)
        self._since_best = 0
        locked = np.array([name in criterion.locked for name in TERM_NAMES])
        self._learner = new_learner(self._start, locked, self._mine.typical_days, new_rng(options.seed, number))
        self._learner.memory["learns_coefficients"] = "coefficients" in options.learn
        self._learner.memory["learns_form"] = "form" in options.learn
        self._best_steps = new_rows(Step, self._mine.work_to_do)

    def advance(self, spent: float, work_left: float) -> float:
        size = self._mine.work_to_do
        # The first trajectory goes alone, so that there is a plan to show at once.
        most = 1 if self.best is NO_PLAN else np.clip(HEADINGS_PER_BATCH // size, 1, LARGEST_BATCH)
        count = int(min(most, work_left))
        outcomes, criteria = new_rows(Outcome, count), np.empty((count, len(self._learner.trial)))
        log, tolerance = (
            Log(outcomes, criteria, self._best_steps, new_explanation(None)),
            FIRST_TOLERANCE / size * (1 - spent) ** 2,
        )
        learn(boxed(self._mine), boxed(self._process), self._learner, log, self._prices, tolerance)
        self._note_near_miss(outcomes, criteria)
        self._since_best += count
        if outcomes["is_best"].any():
            self._since_best, memory = 0, self._learner.memory[0]
            self.best = Incumbent(
                memory.best_late, memory.best_cost, self._best_steps.copy(), self._learner.best.copy()
            )
        elif self._since_best > PATIENCE_PER_HEADING * size:
            self._start_again()
        self._recorder.add_trajectories(outcomes, criteria)
        return count

    def seek_dates_only(self) -> None:
        """From now on, end a trajectory once it is known to be no less late. With early dates, that saves most."""
        self._learner.memory["seeks_dates_only"] = True

    @classmethod
    def synchronise(cls, workers: Sequence[Self], spent: float) -> None:
        leader = leader_of(workers)
        for worker in workers:
            if worker is not leader and spent < 1:
                worker.follow(leader)

    def follow(self, leader: Self) -> None:
        self.best = leader.best
        for part in ("base", "base_spare", "best", "memory"):
            getattr(self._learner, part)[:] = getattr(leader._learner, part)
        self._learner.memory["needs_trial"] = True  # of its own, or the two would run the same one

    def _note_near_miss(self, outcomes: Array, criteria: Array) -> None:
        mending = MENDING_DAYS * self._mine.typical_cost / self._mine.typical_days * outcomes["days_late"]
        prices = np.where(outcomes["abandoned"], NEVER, outcomes["objective"] + mending)
        if prices[row := prices.argmin()] < self.near_miss.price:
            self.near_miss = NearMiss(prices[row], criteria[row].copy())

    def _start_again(self) -> None:
        """Start again from the given criterion, and remember the best."""
        self._since_best, memory = 0, self._learner.memory
        self._learner.trial[:] = self._start
        memory["base_late"] = memory["base_cost"] = NEVER
        memory["reason"] = AS_GIVEN

"""The learning method on one core: batches of trajectories, each learned from."""

from typing import NamedTuple, Self

import numpy as np

from mineplanner.model.criterion import TERM_NAMES, Criterion
from mineplanner.search.history import Recorder
from mineplanner.search.kernels.chance import new_dice
from mineplanner.search.kernels.decisions import new_explanation
from mineplanner.search.kernels.learner import AS_GIVEN, RECORD, new_learner
from mineplanner.search.kernels.learning import Log, learn
from mineplanner.search.kernels.state import new_process
from mineplanner.search.kernels.tables import ASSIGNMENT, NEVER, NONE, Table, boxed
from mineplanner.search.kernels.trajectory import run_trajectory
from mineplanner.search.options import SearchOptions
from mineplanner.search.tabulation import Tabulated
from mineplanner.search.team import NOTHING, Find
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


class Bargain(NamedTuple):
    """The trajectory that is cheapest with its lateness priced in. It may be far cheaper than the first on time."""

    price: float
    coefficients: Table


class LearningWorker:
    def __init__(
        self, tabulated: Tabulated, criterion: Criterion, options: SearchOptions, number: int, recorder: Recorder
    ) -> None:
        self.best = NOTHING
        self._mine, self._recorder = tabulated.mine, recorder
        self._process = new_process(self._mine, adapts="within" in options.ways)
        self._start = to_coefficients(criterion, date_ids(tabulated))
        self.bargain = Bargain(NEVER, self._start)
        self._fruitless = 0
        self._learner = new_learner(
            self._start,
            np.array([name in criterion.locked for name in TERM_NAMES]),
            self._mine["typical_days"],
            new_dice(options.seed, number),
        )
        self._learner.memory["learns_coefficients"] = "coefficients" in options.ways
        self._learner.memory["learns_form"] = "form" in options.ways
        self._best_plan = np.zeros(self._mine["heading_count"], ASSIGNMENT)

    def advance(self, spent: float, work_left: float) -> float:
        headings = self._mine["headings_to_drive"]
        # The first trajectory goes alone, so that there is a plan to show at once.
        most = 1 if self.best is NOTHING else np.clip(HEADINGS_PER_BATCH // headings, 1, LARGEST_BATCH)
        count = int(min(most, work_left))
        criteria = np.empty((count, len(self._learner.trial)))
        log = Log(np.zeros(count, RECORD), criteria, self._best_plan, new_explanation(None))
        learn(
            boxed(self._mine),
            boxed(self._process),
            self._learner,
            log,
            count,
            FIRST_TOLERANCE / headings * (1 - spent) ** 2,
        )
        self._note_bargain(log)
        self._fruitless += count
        if log.records["is_best"].any():
            self._fruitless, memory = 0, self._learner.memory[0]
            self.best = Find(
                memory["best_late"], memory["best_cost"], self._best_plan.copy(), self._learner.best.copy()
            )
        elif self._fruitless > PATIENCE_PER_HEADING * headings:
            self._start_again()
        self._recorder.add_trajectories(log.records, criteria)
        return count

    def follow(self, leader: Self) -> None:
        self.best = leader.best
        for part in ("base", "base_spare", "best", "memory"):
            getattr(self._learner, part)[:] = getattr(leader._learner, part)
        self._learner.memory["needs_trial"] = True  # of its own, or the two would run the same one

    def plan_of_bargain(self) -> Table:
        mine, process = self._mine, self._process
        run_trajectory(boxed(mine), boxed(process), self.bargain.coefficients, NEVER, NONE, new_explanation(None))
        plan: Table = process["plan"][: mine["heading_count"]].copy()
        return plan

    def _note_bargain(self, log: Log) -> None:
        records, day_of_work = log.records, self._mine["typical_cost"] / self._mine["typical_days"]
        costs = records["driving"] + records["transport"] + records["idle"]
        prices = np.where(records["abandoned"], NEVER, costs + MENDING_DAYS * day_of_work * records["days_late"])
        if prices[row := prices.argmin()] < self.bargain.price:
            self.bargain = Bargain(prices[row], log.criteria[row].copy())

    def _start_again(self) -> None:
        """From the given criterion. The best is remembered."""
        self._fruitless, memory = 0, self._learner.memory
        self._learner.trial[:] = self._start
        memory["base_late"] = memory["base_cost"] = NEVER
        memory["reason"] = AS_GIVEN

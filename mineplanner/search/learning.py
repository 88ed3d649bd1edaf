"""The learning method on one core: batches of trajectories, each learned from."""

from typing import Self

import numpy as np

from mineplanner.model.criterion import TERM_NAMES, Criterion
from mineplanner.search.history import Recorder
from mineplanner.search.kernels.chance import new_dice
from mineplanner.search.kernels.decisions import new_explanation
from mineplanner.search.kernels.learner import RECORD, new_learner
from mineplanner.search.kernels.learning import Log, learn
from mineplanner.search.kernels.state import new_process
from mineplanner.search.kernels.tables import ASSIGNMENT, boxed
from mineplanner.search.options import SearchOptions
from mineplanner.search.tabulation import Tabulated
from mineplanner.search.team import NOTHING, Find
from mineplanner.search.translation import date_ids, to_coefficients

# About 15 ms of trajectories.
HEADINGS_PER_BATCH = 3900
LARGEST_BATCH = 300
# At first, steps may be taken from a criterion dearer than the best by this many typical headings.
FIRST_TOLERANCE = 0.5


class LearningWorker:
    def __init__(
        self, tabulated: Tabulated, criterion: Criterion, options: SearchOptions, number: int, recorder: Recorder
    ) -> None:
        self.best = NOTHING
        self._mine, self._recorder = tabulated.mine, recorder
        self._process = new_process(self._mine, adapts="within" in options.ways)
        self._learner = new_learner(
            to_coefficients(criterion, date_ids(tabulated)),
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
        if log.records["is_best"].any():
            memory = self._learner.memory[0]
            self.best = Find(
                memory["best_late"], memory["best_cost"], self._best_plan.copy(), self._learner.best.copy()
            )
        self._recorder.add_trajectories(log.records, criteria)
        return count

    def follow(self, leader: Self) -> None:
        self.best = leader.best
        for part in ("trial", "base", "base_spare", "best", "memory"):
            getattr(self._learner, part)[:] = getattr(leader._learner, part)

"""Improvement on one core: annealing from a given plan."""

from typing import Self

import numpy as np

from mineplanner.search.history import Recorder
from mineplanner.search.kernels.annealing import anneal
from mineplanner.search.kernels.chance import new_dice
from mineplanner.search.kernels.sequence import new_sequence
from mineplanner.search.kernels.tables import NEVER, NONE, Mine, Table
from mineplanner.search.team import NOTHING, Find

# About 20 ms.
EFFORT_PER_BATCH = 1_000_000
# Temperatures, in typical headings' cost.
HOTTEST, COLDEST = 0.05, 0.002
FIRST_PENALTY = 3.0


class ImprovementWorker:
    def __init__(self, mine: Mine, seed: int, number: int, recorder: Recorder) -> None:
        self.best = NOTHING
        self._mine, self._recorder = mine, recorder
        self._typical_cost = mine.scales["typical_cost"][0]
        self._sequence = new_sequence(mine, new_dice(seed, number, 1))
        self._status = self._sequence.status[0]
        self._status["penalty"] = FIRST_PENALTY * self._typical_cost / mine.scales["typical_days"][0]
        self._status["best_late"] = self._status["best_cost"] = NEVER
        self._batch = min(EFFORT_PER_BATCH, 2000 * self._status["count"])

    def stay_near(self, plan: Table, change_cost: float) -> None:
        """Charges for each heading on another machine, or after another heading, than in this plan."""
        self._status["change_cost"] = change_cost
        self._sequence.headings["home_machine"] = plan["machine"]
        self._sequence.headings["home_previous"] = self._predecessors_on_machine(plan)

    def start_from(self, plan: Table) -> None:
        rows = self._in_order(plan)
        previous = self._predecessors_on_machine(plan)[rows]
        free = np.where(
            previous == NONE, self._mine.machines["available"][plan["machine"][rows]], plan["end"][previous]
        )
        steps = self._sequence.steps[: len(rows)]
        steps["heading"], steps["machine"], steps["entry"] = rows, plan["machine"][rows], plan["entry"][rows]
        steps["patient"], steps["came_from"], steps["route_length"] = plan["departure"][rows] > free, NONE, 0
        self._run(0)

    def advance(self, spent: float, work_left: float) -> float:
        self._status["temperature"] = self._typical_cost * HOTTEST * (COLDEST / HOTTEST) ** spent
        return self._run(int(min(self._batch, work_left)))

    def follow(self, leader: Self) -> None:
        self.best = leader.best
        self._status["best_late"], self._status["best_cost"] = leader.best.days_late, leader.best.cost
        for part in ("steps", "routes"):
            getattr(self._sequence, part)[:] = getattr(leader._sequence, part)

    def _run(self, effort: int) -> int:
        self._status["moves"] = 0
        spent = anneal(self._mine, self._sequence, effort)
        if (self._status["best_late"], self._status["best_cost"]) != self.best[:2]:
            self.best = Find(self._status["best_late"], self._status["best_cost"], self._sequence.best_plan.copy())
        self._recorder.add_moves(int(self._status["moves"]), self.best)
        return spent

    def _in_order(self, plan: Table) -> Table:
        rows = np.flatnonzero(~self._mine.headings["driven"])
        return rows[np.argsort(plan["start"][rows], kind="stable")]

    def _predecessors_on_machine(self, plan: Table) -> Table:
        rows = self._in_order(plan)
        rows = rows[np.argsort(plan["machine"][rows], kind="stable")]
        previous = np.full(len(plan), NONE)
        previous[rows[1:]] = np.where(plan["machine"][rows[1:]] == plan["machine"][rows[:-1]], rows[:-1], NONE)
        return previous

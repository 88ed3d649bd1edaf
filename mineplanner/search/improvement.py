"""Improvement on one core: annealing from a given plan."""

from typing import Self

import numpy as np

from mineplanner.search.history import Recorder
from mineplanner.search.kernels.annealing import anneal
from mineplanner.search.kernels.chance import new_dice
from mineplanner.search.kernels.sequence import new_sequence
from mineplanner.search.kernels.tables import NONE, Mine, Table
from mineplanner.search.team import NOTHING, Find
from mineplanner.search.translation import in_order_of_start

# About 20 ms.
EFFORT_PER_BATCH = 1_000_000
# Temperatures, in typical headings' cost.
HOTTEST, COLDEST = 0.07, 0.009
FIRST_PENALTY = 3.0
LIKELY_RECOVERY = 0.4
# The share of the time that is to be spent on plans that are on time, from the first move to the last.
ON_TIME_SHARES = (0.05, 0.5)
SHORTEST_WINDOW, WINDOW_PER_MACHINE = 150, 4


class ImprovementWorker:
    def __init__(self, mine: Mine, seed: int, number: int, recorder: Recorder) -> None:
        self.best = NOTHING
        self._mine, self._recorder = mine, recorder
        self._sequence = sequence = new_sequence(mine, new_dice(seed, number, 1))
        sequence["penalty"] = FIRST_PENALTY * mine["typical_cost"] / mine["typical_days"]
        sequence["likely_recovery"] = LIKELY_RECOVERY
        sequence["shortest_window"] = SHORTEST_WINDOW + WINDOW_PER_MACHINE * mine["machine_count"]

    def stay_near(self, plan: Table, change_cost: float) -> None:
        """Charges for each heading on another machine, or after another heading, than in this plan."""
        self._sequence["change_cost"] = change_cost
        homes = self._sequence["headings"][: len(plan)]
        homes["home_machine"], homes["home_previous"] = plan["machine"], _previous_on_machine(plan)

    def start_from(self, plan: Table) -> None:
        rows = in_order_of_start(plan)
        machines, previous = plan["machine"][rows], _previous_on_machine(plan)[rows]
        free = np.where(previous == NONE, self._mine["machines"]["available"][machines], plan["end"][previous])
        steps = self._sequence["steps"][: len(rows)]
        steps["heading"], steps["machine"], steps["entry"] = rows, machines, plan["entry"][rows]
        steps["patient"], steps["came_from"], steps["route_length"] = plan["departure"][rows] > free, NONE, 0
        self._anneal(0)

    def advance(self, spent: float, work_left: float) -> float:
        self._sequence["temperature"] = self._mine["typical_cost"] * HOTTEST * (COLDEST / HOTTEST) ** spent
        self._sequence["on_time_share"] = np.interp(spent, (0, 1), ON_TIME_SHARES)
        return self._anneal(int(min(EFFORT_PER_BATCH, 2000 * self._sequence["count"], work_left)))

    def follow(self, leader: Self) -> None:
        self.best = leader.best
        self._sequence["best_late"], self._sequence["best_cost"] = leader.best.days_late, leader.best.cost
        for part in ("steps", "routes"):
            self._sequence[part][: self._mine["heading_count"]] = leader._sequence[part][: self._mine["heading_count"]]

    def _anneal(self, effort: int) -> int:
        sequence = self._sequence
        sequence["moves"] = 0
        spent = anneal(self._mine, sequence, effort)
        if (figures := (float(sequence["best_late"]), float(sequence["best_cost"]))) != self.best[:2]:
            self.best = Find(*figures, sequence["best_plan"][: self._mine["heading_count"]].copy())
        self._recorder.add_moves(int(sequence["moves"]), self.best)
        return spent


def _previous_on_machine(plan: Table) -> Table:
    rows = in_order_of_start(plan)
    rows = rows[np.argsort(plan["machine"][rows], kind="stable")]
    previous = np.full(len(plan), NONE)
    previous[rows[1:]] = np.where(plan["machine"][rows[1:]] == plan["machine"][rows[:-1]], rows[:-1], NONE)
    return previous

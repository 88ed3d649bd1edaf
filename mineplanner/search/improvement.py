"""Improvement on one core: annealing from a given plan."""

from typing import Self

import numpy as np

from mineplanner.search.history import Recorder
from mineplanner.search.kernels.annealing import anneal
from mineplanner.search.kernels.chance import new_dice
from mineplanner.search.kernels.sequence import new_sequence
from mineplanner.search.kernels.tables import NONE, Mine, Table, boxed
from mineplanner.search.team import NOTHING, Find
from mineplanner.search.translation import in_order_of_start

# About 20 ms.
EFFORT_PER_BATCH = 1_000_000
# The temperature, in typical headings' cost, at a cooling's start and end. It is a first guess, which is corrected
# until the share of moves that are taken although they cost more is the one wanted.
TEMPERATURES = (0.07, 0.008)
CLIMBING_SHARES = (0.03, 0.0007)
CORRECTION_GAIN = 0.1
CORRECTION_RANGE = (1e-4, 10.0)
FIRST_PENALTY = 3.0
# The share of the time that is to be spent on plans that are on time, from the first move to the last.
ON_TIME_SHARES = (0.05, 0.5)
# Over this part of a cooling, the smooth cost of machines ending apart gives way to the true one.
GROWING_RIGOROUS = (0.5, 0.8)
SHORTEST_WINDOW, WINDOW_PER_MACHINE = 300, 4


class ImprovementWorker:
    def __init__(self, mine: Mine, seed: int, number: int, recorder: Recorder) -> None:
        self.best = NOTHING
        self._mine, self._recorder = mine, recorder
        self._correction = 1.0
        self._sequence = sequence = new_sequence(mine, new_dice(seed, number, 1))
        sequence["penalty"] = FIRST_PENALTY * mine["typical_cost"] / mine["typical_days"]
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
        sequence = self._sequence
        sequence["temperature"] = self._mine["typical_cost"] * self._correction * _falling(TEMPERATURES, spent)
        sequence["on_time_share"] = np.interp(spent, (0, 1), ON_TIME_SHARES)
        sequence["rigour"] = np.interp(spent, GROWING_RIGOROUS, (0, 1))
        effort = self._anneal(int(min(EFFORT_PER_BATCH, 2000 * sequence["count"], work_left)))
        too_few = (_falling(CLIMBING_SHARES, spent) * sequence["moves"] + 2) / (sequence["climbs"] + 2)
        self._correction = np.clip(self._correction * too_few**CORRECTION_GAIN, *CORRECTION_RANGE)
        return effort

    def follow(self, leader: Self) -> None:
        self.best = leader.best
        self._sequence["best_late"], self._sequence["best_cost"] = leader.best.days_late, leader.best.cost
        for part in ("steps", "routes"):
            self._sequence[part][: self._mine["heading_count"]] = leader._sequence[part][: self._mine["heading_count"]]

    def _anneal(self, effort: int) -> int:
        sequence = self._sequence
        sequence["moves"] = sequence["climbs"] = 0
        spent = anneal(boxed(self._mine), boxed(sequence), effort)
        if (figures := (float(sequence["best_late"]), float(sequence["best_cost"]))) != self.best[:2]:
            self.best = Find(*figures, sequence["best_plan"][: self._mine["heading_count"]].copy())
        self._recorder.add_moves(int(sequence["moves"]), self.best)
        return spent


def _falling(ends: tuple[float, float], spent: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** spent)


def _previous_on_machine(plan: Table) -> Table:
    rows = in_order_of_start(plan)
    rows = rows[np.argsort(plan["machine"][rows], kind="stable")]
    previous = np.full(len(plan), NONE)
    previous[rows[1:]] = np.where(plan["machine"][rows[1:]] == plan["machine"][rows[:-1]], rows[:-1], NONE)
    return previous

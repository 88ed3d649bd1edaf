"""Improvement on one core: annealing from a given plan."""

import math
from typing import Self

import numpy as np

from mineplanner.search.history import Recorder
from mineplanner.search.kernels.annealing import anneal
from mineplanner.search.kernels.mine import Mine
from mineplanner.search.kernels.moves import deck_for
from mineplanner.search.kernels.records import NONE, Array, boxed
from mineplanner.search.kernels.rng import new_rng
from mineplanner.search.kernels.sequence import new_sequence
from mineplanner.search.parallel import NO_PLAN, Incumbent
from mineplanner.search.rebuilding import Attempt, Rebuilder, rebuilders_for

# Effort is counted in plain steps timed. A batch takes about 20 ms, and each resource that a step holds adds to it.
EFFORT_PER_BATCH, EFFORT_PER_USE = 1_000_000, 2.0
# The temperature, in typical headings' cost, at a cooling's start and end. It is a first guess, which is corrected
# until the share of moves that are taken although they cost more is the one wanted.
TEMPERATURES = (0.07, 0.008)
CLIMBING_SHARES = (0.03, 0.0007)
CORRECTION_GAIN = 0.1
CORRECTION_RANGE = (1e-4, 100.0)
FIRST_PENALTY = 3.0
# The share of the time that is to be spent on plans that are on time, from the first move to the last.
ON_TIME_SHARES = (0.05, 0.5)
# Over this part of a cooling, the smooth cost of machines ending apart gives way to the true one.
GROWING_RIGOROUS = (0.5, 0.8)
SHORTEST_WINDOW, WINDOW_PER_MACHINE = 300, 4
# Where this share of the work has predecessors, chains of `after` set the plan's end, and not the machines' loads.
# The true idle cost then counts from the start, and the second share of the moves go to critical work.
MOSTLY_LINKED, CRITICAL_SHARE = 0.8, 0.9
# Where all the work is jobs that hold resources, the share of moves that are followed by justification.
JUSTIFIED_SHARE = 0.5
# For each step, of taking a rebuilt plan in and judging it.
EFFORT_OF_JUDGING = 200


class ImprovementWorker:
    """Each cooling begins `warm` of the way down: 0 for a plan that may be far from the best, more for a good one."""

    def __init__(self, mine: Mine, seed: int, number: int, recorder: Recorder, warm: float = 0.0) -> None:
        self.best = NO_PLAN
        self._mine, self._recorder, self._warm = mine, recorder, warm
        self._correction = 1.0
        self._sequence = sequence = new_sequence(mine)
        sequence.rng = new_rng(seed, number, 1)
        sequence.penalty = FIRST_PENALTY * mine.typical_cost / mine.typical_days
        sequence.shortest_window = SHORTEST_WINDOW + WINDOW_PER_MACHINE * mine.machine_count
        deck = deck_for(mine)
        sequence.deck[: len(deck)], sequence.deck_size = deck, len(deck)
        work = mine.work[: mine.work_count]
        linked = np.count_nonzero((work["first_predecessor"] < work["end_predecessor"]) & ~work["is_kept"])
        self._linked_share = min(1.0, linked / (MOSTLY_LINKED * sequence.count))
        sequence.critical_share = CRITICAL_SHARE * self._linked_share * mine.headings_to_drive / sequence.count
        self._step_effort = 1 + EFFORT_PER_USE * float(work["end_use"][-1]) / sequence.count
        users = np.count_nonzero((work["first_use"] < work["end_use"])[mine.heading_count :])
        sequence.justified_share = JUSTIFIED_SHARE * (users / sequence.count) ** 2
        self._random, self._rebuilders = np.random.default_rng([seed % 2**64, number]), rebuilders_for(mine)
        self._attempt: tuple[Rebuilder, Attempt] | None = None

    def stay_near(self, steps: Array, change_cost: float) -> None:
        """Charge for each heading on another machine, or after another heading, than in this plan."""
        self._sequence.change_cost, homes, self._rebuilders = change_cost, self._sequence.work, []
        homes["home_machine"][steps["work"]] = steps["machine"]
        homes["home_previous"][steps["work"]] = steps["previous"]

    def start_from(self, steps: Array) -> None:
        self._load(steps[np.argsort(steps["start"], kind="stable")])

    def advance(self, spent: float, work_left: float) -> float:
        if self._attempt or self._begin_attempt():
            return self._rebuild()
        sequence, spent = self._sequence, self._warm + (1 - self._warm) * spent
        sequence.temperature = self._mine.typical_cost * self._correction * _falling(TEMPERATURES, spent)
        sequence.on_time_share = float(np.interp(spent, (0, 1), ON_TIME_SHARES))
        sequence.rigour = max(self._linked_share, float(np.interp(spent, GROWING_RIGOROUS, (0, 1))))
        batch = min(EFFORT_PER_BATCH / self._step_effort, 2000 * sequence.count, work_left / self._step_effort)
        effort = self._step_effort * self._anneal(math.ceil(batch))
        too_few = (_falling(CLIMBING_SHARES, spent) * sequence.moves + 2) / (sequence.climbs + 2)
        self._correction = np.clip(self._correction * too_few**CORRECTION_GAIN, *CORRECTION_RANGE)
        for rebuilder in self._rebuilders:
            rebuilder.earn(effort)
        return effort

    def follow(self, leader: Self) -> None:
        own, other, mine = self._sequence, leader._sequence, self._mine
        self.best, own.best_late, own.best_cost = leader.best, leader.best.days_late, leader.best.cost
        self._attempt = None
        own.steps[: own.count] = other.steps[: own.count]
        own.routes[: mine.heading_count] = other.routes[: mine.heading_count]

    def _begin_attempt(self) -> bool:
        for rebuilder in self._rebuilders:
            if rebuilder.credit >= 0 and (self.best.days_late > 0 or not rebuilder.is_for_late_plans):
                steps = self._sequence.steps[: self._sequence.count].copy()
                self._attempt = (rebuilder, rebuilder.attempt(self._mine, steps, self._random))
                return True
        return False

    def _rebuild(self) -> float:
        """Go on with the attempt under way, and return the effort."""
        assert self._attempt is not None
        rebuilder, attempt = self._attempt
        try:
            effort = next(attempt)
        except StopIteration as ended:
            self._attempt, effort = None, EFFORT_OF_JUDGING * self._sequence.count
            rebuilder.note(ended.value is not None and self._take_if_better(ended.value))
        rebuilder.credit -= effort
        return effort

    def _take_if_better(self, steps: Array) -> bool:
        sequence = self._sequence
        self._anneal(0)
        old_steps, old_score = sequence.steps[: sequence.count].copy(), sequence.score
        self._load(steps)
        if not (is_better := bool(sequence.score < old_score)):
            self._load(old_steps)
        return is_better

    def _load(self, steps: Array) -> None:
        own = self._sequence.steps[: len(steps)]
        own[:] = steps
        own["came_from"], own["route_length"] = NONE, 0
        self._anneal(0)

    def _anneal(self, effort: int) -> int:
        sequence = self._sequence
        sequence.moves = sequence.climbs = 0
        spent = anneal(boxed(self._mine), boxed(sequence), effort)
        if (figures := (float(sequence.best_late), float(sequence.best_cost))) != self.best[:2]:
            self.best = Incumbent(*figures, sequence.best[: sequence.count].copy())
        self._recorder.add_moves(int(sequence.moves), self.best)
        return spent


def _falling(ends: tuple[float, float], spent: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** spent)

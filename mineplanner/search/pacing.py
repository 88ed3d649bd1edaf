"""When a search stops, how its limits are shared between learning and improvement, and how each phase is divided."""

import math
import threading
import time
from typing import NamedTuple

from mineplanner.search.kernels.mine import Mine
from mineplanner.search.options import SearchOptions

# Of the time limit, where improvement follows. Where dates call on machines that do not otherwise pay, the cost turns
# on the ways to those dates, which learning changes more easily than moves do.
LEARNING_SHARE, LEARNING_SHARE_WITH_DEAR_MACHINES = 0.1, 0.25
# Polishing a plan runs one in so many of its trajectories.
POLISH_THINNING = 8
# Rounds that may gain nothing where no improvement follows. Only in a tiny mine do so many fit in a time limit.
PATIENCE_ALONE = 100
# With no limit, rounds go on for as long as each saves this share of the cost or of the lateness.
WORTHWHILE_GAIN = 0.001
# Improvement's effort for each heading of each trajectory that `iterations` allows.
EFFORT_PER_DECISION = 300
# A round of annealing gains little from more effort than this, times the square of the headings.
EFFORT_PER_PAIR = 20_000
# For each worker: a few seconds.
LONGEST_UNLIMITED_ROUND = 1e8
# How often in a round workers that improve separate segments join them.
JOINS = 12


class Clock:
    """Counts the search, from when its kernels are ready."""

    def __init__(self, time_limit: float | None, cancel: threading.Event | None) -> None:
        self.time_limit = time_limit
        self._cancel = cancel
        self._aborted = False
        self._began = time.monotonic()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    @property
    def is_cancelled(self) -> bool:
        return self._aborted or (self._cancel is not None and self._cancel.is_set())

    @property
    def is_stopped(self) -> bool:
        return self.is_cancelled or (self.time_limit is not None and self.seconds >= self.time_limit)

    def abort(self) -> None:
        self._aborted = True

    def budget(self, work: float, until_share: float = 1.0) -> "Budget":
        """Return a budget that ends after so much work, or once that share of the time limit has passed."""
        deadline = None if self.time_limit is None else self.time_limit * until_share
        return Budget(self, work, self.seconds, deadline)


class Budget(NamedTuple):
    clock: Clock
    work: float
    began: float
    deadline: float | None

    def spent(self, work_done: float) -> float:
        """Return the share spent. Without a time limit it depends on the work alone, so a run can be repeated."""
        if self.clock.is_stopped or work_done >= self.work:
            return 1.0
        if self.deadline is None:
            return work_done / self.work
        by_time = (self.clock.seconds - self.began) / max(1e-9, self.deadline - self.began)
        return min(1.0, max(work_done / self.work, by_time))


class Rounds(NamedTuple):
    """`work` is one round's. The phase ends after `patience` rounds in a row that save less than `least_gain`."""

    work: float
    total_work: float
    from_share: float
    until_share: float
    patience: float
    least_gain: float
    sync_points: tuple[float, ...]

    def fraction(self, spent_of_round: float, work_left: float, clock: Clock) -> float:
        """Return the share of the whole search that is done. With no limit, a round counts as the whole phase."""
        if clock.time_limit:
            return min(1.0, clock.seconds / clock.time_limit)
        if self.total_work < math.inf:
            spent_of_round = 1 - (work_left - spent_of_round * min(self.work, work_left)) / self.total_work
        return self.from_share + (self.until_share - self.from_share) * spent_of_round


def learning_rounds(options: SearchOptions, mine: Mine) -> Rounds:
    """Return the rounds, with work counted in trajectories. The first has been run already."""
    headings, needs_dear = (
        mine.work_to_do,
        mine.date_count and not mine.machines["baseload"][: mine.machine_count].all(),
    )
    share = 1.0 if options.method != "auto" else LEARNING_SHARE_WITH_DEAR_MACHINES if needs_dear else LEARNING_SHARE
    sync_points = (0.3, 0.5, 0.65, 0.8, 0.9)
    if options.iterations is not None:
        return Rounds(
            math.inf,
            (options.iterations - 1) // (POLISH_THINNING if options.polish else 1),
            0.0,
            share,
            math.inf,
            0.0,
            sync_points,
        )
    if options.time_limit is None:
        return Rounds(min(3000, 300_000 // headings), math.inf, 0.0, share, 1, WORTHWHILE_GAIN, sync_points)
    patience = 1 if options.method == "auto" else PATIENCE_ALONE
    return Rounds(1000 * headings, math.inf, 0.0, share, patience, 0.0, sync_points)


def improvement_rounds(options: SearchOptions, headings: int, workers: int, segments: int = 1) -> Rounds:
    """Return the rounds, with work counted in steps timed. Each round is one cooling."""
    work = float(EFFORT_PER_PAIR * headings**2 * workers)
    sync_points = tuple(turn / JOINS for turn in range(1, JOINS)) if segments > 1 else (0.6, 0.7, 0.8, 0.9)
    if options.iterations is not None:
        total = EFFORT_PER_DECISION * options.iterations * headings
        return Rounds(work, total, LEARNING_SHARE, 1.0, math.inf, 0.0, sync_points)
    if options.time_limit is None:
        longest = LONGEST_UNLIMITED_ROUND * workers
        patience = min(5, math.ceil(0.2 * longest / work))
        return Rounds(min(work, longest), math.inf, LEARNING_SHARE, 1.0, patience, WORTHWHILE_GAIN, sync_points)
    return Rounds(work, math.inf, LEARNING_SHARE, 1.0, 30, 0.0, sync_points)

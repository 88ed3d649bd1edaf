"""How the limits are shared between learning and improvement, and each phase divided into rounds."""

import math
from typing import NamedTuple

from mineplanner.search.budget import Clock
from mineplanner.search.options import SearchOptions

# Of the time limit, where improvement follows.
LEARNING_SHARE = 0.2
# Polishing a plan runs one in so many of its trajectories.
POLISH_THINNING = 8
# Learning finds a way to a missed date more surely than improvement, so while the plan is late it may go on to these.
LATE_LEARNING_SHARES = (0.3, 0.4, 0.5)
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
        """How much of the whole search is done. With no limit, a round counts as the whole phase."""
        if clock.time_limit:
            return min(1.0, clock.seconds / clock.time_limit)
        if self.total_work < math.inf:
            spent_of_round = 1 - (work_left - spent_of_round * min(self.work, work_left)) / self.total_work
        return self.from_share + (self.until_share - self.from_share) * spent_of_round


def learning_rounds(options: SearchOptions, headings: int) -> Rounds:
    """Work is counted in trajectories; the first has been run already."""
    share = LEARNING_SHARE if options.method == "auto" else 1.0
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


def improvement_rounds(options: SearchOptions, headings: int, workers: int) -> Rounds:
    """Work is counted in steps timed. Each round is one cooling."""
    work = float(EFFORT_PER_PAIR * headings**2 * workers)
    sync_points = (0.6, 0.7, 0.8, 0.9)
    if options.iterations is not None:
        total = EFFORT_PER_DECISION * options.iterations * headings
        return Rounds(work, total, LEARNING_SHARE, 1.0, math.inf, 0.0, sync_points)
    if options.time_limit is None:
        longest = LONGEST_UNLIMITED_ROUND * workers
        patience = min(5, math.ceil(0.2 * longest / work))
        return Rounds(min(work, longest), math.inf, LEARNING_SHARE, 1.0, patience, WORTHWHILE_GAIN, sync_points)
    return Rounds(work, math.inf, LEARNING_SHARE, 1.0, 30, 0.0, sync_points)

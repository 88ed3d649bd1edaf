"""Large changes that are worked out beside the annealing, each with an effort that follows its success."""

from collections.abc import Callable, Generator

import numpy as np

from mineplanner.search.due_order import in_order_of_dates
from mineplanner.search.kernels.due_order import Beam, extend
from mineplanner.search.kernels.mine import Mine
from mineplanner.search.kernels.records import Array, boxed, new
from mineplanner.search.kernels.sequence import new_sequence
from mineplanner.search.kernels.tours import Tour, measure_from, read_off, relink
from mineplanner.search.tours import laid_out_anew

# A rebuilder's effort beside the annealing's, and its range. It doubles with a success, and halves with a failure.
FIRST_SHARE, LEAST_SHARE, GREATEST_SHARE = 0.2, 0.01, 4.0
# An attempt's effort for each step of the plan, at first and at most. It doubles from one to the next.
FIRST_EFFORT, GREATEST_EFFORT = 1000.0, 32_000.0

# Yields the effort of each batch of its work, and returns a new list of steps or None.
Attempt = Generator[float, None, Array | None]


class Rebuilder:
    """`credit` is the effort that it may still spend. With none left, it waits for the annealing to earn it more."""

    def __init__(
        self,
        method: Callable[[Mine, Array, float, np.random.Generator], Attempt],
        *,
        least_share: float = LEAST_SHARE,
        is_for_late_plans: bool = False,
    ) -> None:
        self.is_for_late_plans, self.credit = is_for_late_plans, -1.0
        self._method, self._least_share = method, least_share
        self._share, self._effort_per_step = max(FIRST_SHARE, least_share), FIRST_EFFORT

    def earn(self, annealing_effort: float) -> None:
        self.credit = min(0.0, self.credit + self._share * annealing_effort)

    def attempt(self, mine: Mine, steps: Array, random: np.random.Generator) -> Attempt:
        effort, self._effort_per_step = self._effort_per_step, min(GREATEST_EFFORT, 2 * self._effort_per_step)
        return self._method(mine, steps, effort, random)

    def note(self, is_success: bool) -> None:
        self._share = min(GREATEST_SHARE, max(self._least_share, self._share * (2.0 if is_success else 0.5)))


def rebuilders_for(mine: Mine) -> list[Rebuilder]:
    """Return those that can do something in this mine. None knows how to leave work where the user wants it kept."""
    if mine.work["is_kept"][: mine.work_count].any():
        return []
    # The more of the work has a date, the more the dates say about its order.
    by_dates = Rebuilder(
        in_order_of_dates, least_share=max(LEAST_SHARE, mine.date_count / mine.work_to_do), is_for_late_plans=True
    )
    return [by_dates, Rebuilder(laid_out_anew)] if mine.machines["transported"].any() else [by_dates]


def compile_rebuilders(mine: Mine) -> None:
    """Call the kernels that only larger mines need, so that no search has to wait for them."""
    tour = boxed(new(Tour))
    measure_from(boxed(mine), tour, 0, 0)
    relink(tour, 0, 0.0)
    read_off(boxed(mine), tour, np.zeros((0, 2), np.int64))
    extend(boxed(mine), boxed(new_sequence(mine)), boxed(new(Beam)), 0)

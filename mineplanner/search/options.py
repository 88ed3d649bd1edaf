"""What a search is asked to do."""

from dataclasses import dataclass
from typing import Literal

from mineplanner.model.schedule import Schedule

Method = Literal["auto", "learning", "greedy"]
# The method's three ways of learning: coefficients and form between trajectories, and the criterion within one.
Way = Literal["coefficients", "form", "within"]


@dataclass(frozen=True, kw_only=True)
class SearchOptions:
    """With neither limit, a search ends when it stops improving. The criterion to start from is the project's.

    `iterations` counts trajectories, and sets improvement's budget in proportion. `workers` defaults to all cores.
    With `start_from`, a valid schedule of the same project, `auto` returns nothing worse; `change_cost` then charges
    for each heading that is given to another machine or driven after another heading than there.
    """

    method: Method = "auto"
    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 0
    workers: int | None = None
    start_from: Schedule | None = None
    change_cost: float = 0.0
    with_bound: bool = True
    ways: frozenset[Way] = frozenset(("coefficients", "form", "within"))

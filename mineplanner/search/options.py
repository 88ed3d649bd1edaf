"""What a search is asked to do."""

from dataclasses import dataclass
from typing import Literal

from mineplanner.model.schedule import Schedule

Method = Literal["auto", "learning", "greedy"]
# The method's three ways of learning: coefficients and form between trajectories, and the criterion within one.
LearningKind = Literal["coefficients", "form", "within"]


@dataclass(frozen=True, kw_only=True)
class SearchOptions:
    """With neither limit, a search ends when it stops improving. The criterion to start from is the project's.

    `iterations` counts trajectories, and sets improvement's budget in proportion. `workers` defaults to all cores.

    A search returns nothing worse than `start_from` re-timed, which may be a plan from before an edit, and leaves
    the project's locked work where that has it. Work outside `only` keeps its machine, direction and order, and work
    that starts before `from_time` stays as it is. `change_cost` is charged for each heading that is given to another
    machine or driven after another heading; `few_changes` sets it by the mine's own figures. To `polish` is to take
    the plan for a good one, and spend the effort near it.
    """

    method: Method = "auto"
    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 0
    workers: int | None = None
    start_from: Schedule | None = None
    only: frozenset[str] | None = None
    from_time: float | None = None
    few_changes: bool = False
    change_cost: float = 0.0
    polish: bool = False
    with_bound: bool = True
    learn: frozenset[LearningKind] = frozenset(("coefficients", "form", "within"))

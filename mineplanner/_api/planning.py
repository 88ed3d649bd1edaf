"""Searching for a plan, and re-timing one."""

import dataclasses
import os
import threading
import warnings
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any, TypedDict, Unpack, get_args

from msgspec.structs import replace

from mineplanner._api.arguments import OnUpdate, Update, notify, validated_project, validated_schedule
from mineplanner.files.decoding import decode, plain_data
from mineplanner.files.storage import StrPath
from mineplanner.model.continuation import Continuation
from mineplanner.model.criterion import TERM_NAMES, Criterion, Weight
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule
from mineplanner.model.values import Iterations, Record, Seconds, Seed, Workers
from mineplanner.search.options import LearningKind, Method, SearchOptions
from mineplanner.search.results import History, SearchState

if TYPE_CHECKING:
    from matplotlib.figure import Figure

HISTORY_CHART_SIZE = (800.0, 320.0)


class SearchKeywords(TypedDict, total=False):
    """The keywords of every function that searches. `optimise` describes them."""

    method: Method
    time_limit: float | None
    iterations: int | None
    seed: int
    workers: int | None
    weights: Mapping[str, float] | None
    prefer: Mapping[str, float] | None
    learn: LearningKind | Collection[LearningKind]


class _Search(Record, frozen=True):
    """The same keywords, with their defaults and ranges."""

    method: Method = "auto"
    time_limit: Seconds | None = None
    iterations: Iterations | None = None
    seed: Seed = 0
    workers: Workers | None = None
    weights: dict[str, Weight] | None = None
    prefer: dict[str, Weight] | None = None
    learn: tuple[LearningKind, ...] = get_args(LearningKind)


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """What a search found and learned. `project` holds the learned criterion, so a search of it goes on from there."""

    project: Project
    schedule: Schedule
    seconds: float
    _history: History

    def __repr__(self) -> str:
        plan = self.schedule
        return f"Result(cost={plan.cost.total:.0f}, days_late={plan.days_late:.1f}, seconds={self.seconds:.1f})"

    @property
    def criterion(self) -> Criterion:
        """The learned criterion, which is that of the best trajectory."""
        return self.project.criterion

    @property
    def bound(self) -> float | None:
        """A cost that no on-time plan can go below, or None if the plan is late."""
        return self.schedule.lower_bound

    @property
    def history(self) -> list[dict[str, Any]]:
        """A row for each trajectory (trial plan), which `pandas.DataFrame` takes.

        `best_cost` and `best_days_late` are those of the best trajectory up to that row. An abandoned trajectory has no
        `cost`. A long search keeps the rows that were a `new_best`, the last ones and a sample of the rest.
        """
        rows, best = [], None
        for each in self._history.trajectories:
            best = each if each.is_new_best else best
            rows.append(
                {
                    "trajectory": each.number,
                    "seconds": each.seconds,
                    "cost": None if each.abandoned else each.cost.total,
                    "days_late": None if each.abandoned else each.days_late,
                    "on_time": each.admissible,
                    "new_best": each.is_new_best,
                    "best_cost": best.cost.total if best else None,
                    "best_days_late": best.days_late if best else None,
                    **dict(zip(TERM_NAMES, each.weights, strict=True)),
                    "form": each.form,
                    "reason": each.reason,
                }
            )
        return rows

    @property
    def improvements(self) -> list[dict[str, Any]]:
        """A row for each better plan that the local search found after the learning."""
        return [each._asdict() for each in self._history.improvements]

    def plot(self) -> "Figure":
        """Return a chart of the search: each trajectory's cost, the improvement, and the learned weights."""
        from mineplanner.charts.canvas import new_figure
        from mineplanner.charts.search_chart import draw_search

        figure = new_figure(*HISTORY_CHART_SIZE)
        draw_search(figure, self._history, self.project.currency)
        return figure


def solve(
    project: Project,
    *,
    start_from: Schedule | None = None,
    on_progress: OnUpdate | None = None,
    cancel: threading.Event | None = None,
    **search: Unpack[SearchKeywords],
) -> Schedule:
    """Return the cheapest on-time schedule found, or else the least late one, whose `admissible` is false.

    It takes the keywords of `optimise`, which describes them: `method`, `time_limit`, `iterations`, `seed`, `workers`,
    `weights`, `prefer` and `learn`. Call that instead to get what the search learned as well.
    """
    return optimise(project, start_from=start_from, on_progress=on_progress, cancel=cancel, **search).schedule


def optimise(
    project: Project,
    *,
    start_from: Schedule | None = None,
    on_progress: OnUpdate | None = None,
    cancel: threading.Event | None = None,
    **search: Unpack[SearchKeywords],
) -> Result:
    """Search for the cheapest on-time plan, and return it with all that the search learned.

    Keywords:
        method: "auto" learns and then improves, "learning" only learns, and "greedy" makes one trajectory.
        time_limit: The seconds of search. With neither limit, it ends when it stops improving.
        iterations: The number of trajectories. Improvement gets a budget in proportion.
        seed: Without a time limit, the same seed, iterations and workers give the same plan.
        workers: The number of threads. The default is all cores.
        weights: Weights to set and lock, from 0 to 10, such as `{"keep_busy": 2}`.
        prefer: As `weights`, but above 1 the whole search pays for the weight's figure, as with a slider.
        learn: The kinds of learning to use, of "coefficients", "form" and "within". The default is all three.
        start_from: A plan to start from, which may be from before an edit. The result is never worse than it, re-timed.
        on_progress: A function that is called with an `Update` now and then.
        cancel: An event that ends the search, which then returns its best plan so far.

    Raises `InputError` for a value that is out of range, or a project that cannot be planned.
    """
    from mineplanner.search import solver

    project, options = prepare_search(project, search)
    if start_from is not None:
        if (start_from := validated_schedule(start_from)).status is not None:
            raise InputError("the plan to start from holds a record of progress; replan goes on from such a plan")
        options = dataclasses.replace(options, start_from=start_from)

    def report_state(state: SearchState) -> None:
        notify(on_progress, Update(state.phase, state.fraction, state.best))

    found = solver.solve(project, options, on_progress=report_state if on_progress else None, cancel=cancel)
    notify(on_progress, Update("done", 1.0, found.schedule))
    learned = replace(project, criterion=found.criterion)
    return Result(project=learned, schedule=found.schedule, seconds=found.seconds, _history=found.history)


def prepare_search(project: Project, search: SearchKeywords) -> tuple[Project, SearchOptions]:
    """Return the project with the weights and preferences set, and the other keywords as options."""
    if unknown := sorted(search.keys() - SearchKeywords.__optional_keys__):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
    given = {name: dict(value) if isinstance(value, Mapping) else value for name, value in search.items()}
    if isinstance(given.get("learn"), str):
        given["learn"] = [given["learn"]]
    asked = decode(plain_data(given), _Search, "")
    project = validated_project(project)
    criterion = project.criterion.with_settings(asked.weights or {}, asked.prefer or {})
    return validated_project(replace(project, criterion=criterion)), SearchOptions(
        method=asked.method,
        time_limit=asked.time_limit,
        iterations=asked.iterations,
        seed=asked.seed,
        workers=asked.workers,
        learn=frozenset(asked.learn),
    )


def retime(project: Project, plan: Schedule | StrPath) -> Schedule:
    """Return the plan timed by the project's rules, in its own order, with no search. It may be from before an edit.

    A path names a schedule file, or a table of a plan. Each rule that this file breaks gives a Python warning.
    """
    from mineplanner.files.given_plan import read_given_plan  # these two load Numba
    from mineplanner.search import retiming

    project = validated_project(project)
    if isinstance(plan, str | os.PathLike):
        given = read_given_plan(project, plan)
        for flaw in (*given.warnings, *given.broken):
            warnings.warn(f"{given.name}: {flaw}", stacklevel=2)
        return given.schedule
    if (plan := validated_schedule(plan)).status is None:
        return retiming.retime(project, plan)
    rest = Continuation(project, plan)
    return rest.joined(retiming.retime(rest.remainder, rest.plan))

"""Searching for a plan, and re-timing one."""

import dataclasses
import os
import threading
import warnings
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any, TypedDict, Unpack, get_args

from msgspec.structs import replace

from mineplanner._api.arguments import OnUpdate, Update, tell, validated_schedule
from mineplanner.files.decoding import decode, plain_data
from mineplanner.files.project_file import validated
from mineplanner.files.storage import StrPath
from mineplanner.model.continuation import Continuation
from mineplanner.model.criterion import TERM_NAMES, Criterion, Weight
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule
from mineplanner.model.values import Iterations, Record, Seconds, Seed, Workers
from mineplanner.search.options import Method, SearchOptions, Way
from mineplanner.search.results import History, SearchState

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COURSE_SIZE = (800.0, 320.0)


class SearchKeywords(TypedDict, total=False):
    """What every function that searches takes, as every such command takes the flags of `mineplanner solve`."""

    method: Method
    time_limit: float | None
    iterations: int | None
    seed: int
    workers: int | None
    weights: Mapping[str, float] | None
    prefer: Mapping[str, float] | None
    learn: Collection[Way]


class _Search(Record, frozen=True):
    method: Method = "auto"
    time_limit: Seconds | None = None
    iterations: Iterations | None = None
    seed: Seed = 0
    workers: Workers | None = None
    weights: dict[str, Weight] | None = None
    prefer: dict[str, Weight] | None = None
    learn: tuple[Way, ...] = get_args(Way)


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
        """The criterion of the best trajectory."""
        return self.project.criterion

    @property
    def bound(self) -> float | None:
        """A cost that no on-time plan can go below; None where the plan is late."""
        return self.schedule.lower_bound

    @property
    def history(self) -> list[dict[str, Any]]:
        """A row for each trajectory. Of a long search: the improving ones, the last ones and a sample of the rest."""
        return [
            {
                "trajectory": each.number,
                "seconds": each.seconds,
                "cost": None if each.abandoned else each.cost.total,
                "days_late": None if each.abandoned else each.days_late,
                "on_time": each.admissible,
                "new_best": each.is_new_best,
                **dict(zip(TERM_NAMES, each.weights, strict=True)),
                "form": each.form,
                "reason": each.reason,
            }
            for each in self._history.trajectories
        ]

    @property
    def improvements(self) -> list[dict[str, Any]]:
        """A row for each better plan that the local search found after the learning."""
        return [each._asdict() for each in self._history.improvements]

    def plot(self) -> "Figure":
        """The search's course: each trajectory's cost, the improvement, and the weights as they were learned."""
        from mineplanner.charts.search import draw_search
        from mineplanner.charts.style import new_figure

        figure = new_figure(*COURSE_SIZE)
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
    """The cheapest on-time schedule found, or else the least late one, which has `admissible` false.

    It is the schedule of `optimise`, and takes the same options.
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
    """Searches as `mineplanner solve` does, and returns the plan with all that was learned on the way.

    The plan is never worse than `start_from` re-timed. Setting `cancel` ends the search with its best so far.
    Raises `InputError` for a bad option or a project that cannot be planned.
    """
    from mineplanner.search import solver

    project, options = prepared(project, search)
    if start_from is not None:
        if (start_from := validated_schedule(start_from)).status is not None:
            raise InputError("the plan to start from holds a record of progress; replan goes on from such a plan")
        options = dataclasses.replace(options, start_from=start_from)

    def pass_on(state: SearchState) -> None:
        tell(on_progress, Update(state.phase, state.fraction, state.best))

    found = solver.solve(project, options, on_progress=pass_on if on_progress else None, cancel=cancel)
    tell(on_progress, Update("done", 1.0, found.schedule))
    learned = replace(project, criterion=found.criterion)
    return Result(project=learned, schedule=found.schedule, seconds=found.seconds, _history=found.history)


def prepared(project: Project, search: SearchKeywords) -> tuple[Project, SearchOptions]:
    """Return the project with the weights and preferences set, and the other keywords as options."""
    if unknown := sorted(search.keys() - SearchKeywords.__optional_keys__):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
    given = {name: dict(value) if isinstance(value, Mapping) else value for name, value in search.items()}
    asked = decode(plain_data(given), _Search, "")
    project, weights = validated(project), asked.weights or {}
    criterion = project.with_locked_weights(weights).criterion
    criterion = replace(criterion, preferred=tuple(name for name in criterion.preferred if name not in weights))
    for name, value in (asked.prefer or {}).items():
        criterion = criterion.with_preference(name, value)
    return validated(replace(project, criterion=criterion)), SearchOptions(
        method=asked.method,
        time_limit=asked.time_limit,
        iterations=asked.iterations,
        seed=asked.seed,
        workers=asked.workers,
        ways=frozenset(asked.learn),
    )


def retime(project: Project, plan: Schedule | StrPath) -> Schedule:
    """Returns the plan timed by the project's rules, with no search. It may be a plan from before an edit.

    A path names a schedule file or a table of a plan; each rule that this file breaks gives a Python warning.
    """
    from mineplanner.files.given_plan import read_given_plan  # these two load Numba
    from mineplanner.search import retiming

    project = validated(project)
    if isinstance(plan, str | os.PathLike):
        given = read_given_plan(project, plan)
        for flaw in (*given.warnings, *given.broken):
            warnings.warn(f"{given.name}: {flaw}", stacklevel=2)
        return given.schedule
    if (plan := validated_schedule(plan)).status is None:
        return retiming.retime(project, plan)
    rest = Continuation(project, plan)
    return rest.joined(retiming.retime(rest.remainder, rest.plan))

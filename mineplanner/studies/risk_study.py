"""The risk study: the chance of meeting each date, the range of cost and finish, and the causes of the misses."""

import threading
from concurrent.futures import CancelledError
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mineplanner.model.continuation import Continuation
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Schedule
from mineplanner.model.values import TIME_TOLERANCE
from mineplanner.studies.runner import Runner
from mineplanner.studies.starting_plan import remaining_plan
from mineplanner.studies.uncertainty import Uncertainty

if TYPE_CHECKING:
    from mineplanner.search.replay import Replayer

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]

# These bound the memory: the values in one batch's arrays, and the finishes kept for the dates' percentiles.
BATCH_VALUES = 1_000_000
KEPT_FINISHES = 4_000_000
MAX_BATCH_SIZE = 2_500
NO_CULPRIT = -1


class Percentiles(NamedTuple):
    """The values that 10%, 50% and 90% of the replays stay within."""

    p10: float
    p50: float
    p90: float


class DateRisk(NamedTuple):
    """The chance of meeting one date. `main_cause` is the work that is most often to blame when it is missed."""

    work: str
    chance: float
    finish: Percentiles
    main_cause: str | None


class Risk(NamedTuple):
    """The risk of `schedule`, which is the record followed by `rest`. `dates` are those of the work that remains.

    `chance_of_all` leaves targets out, because missing one is a cost. `causes` gives the share of replays in which a
    piece of work is to blame for a miss, the worst first. `due_delays` has a row for each date, and a column for each
    replay that was kept.
    """

    continuation: Continuation
    rest: Schedule
    schedule: Schedule
    uncertainty: Uncertainty
    chance_of_all: float
    chance_of_overstay: float
    dates: tuple[DateRisk, ...]
    cost: Percentiles
    finish: Percentiles
    causes: dict[str, float]
    makespans: Floats
    due_delays: Floats

    @property
    def project(self) -> Project:
        return self.continuation.project


class _BatchResult(NamedTuple):
    """The totals of a batch of replays. The last two have a row for each date, and a column for each replay kept."""

    makespans: Floats
    costs: Floats
    all_met: int
    overstays: int
    dates_met: Integers
    blame: Integers
    due_ends: Floats
    culprits: Integers


def assess_risk(project: Project, schedule: Schedule, uncertainty: Uncertainty, runner: Runner | None = None) -> Risk:
    """Return the risk of a plan, whose record is certain. The result does not depend on the number of threads.

    Raises `CancelledError` after a cancel.
    """
    uncertainty.require_valid(project)
    return risk_of_remainder(*remaining_plan(project, schedule), uncertainty, runner or Runner())


def risk_of_remainder(continuation: Continuation, rest: Schedule, uncertainty: Uncertainty, runner: Runner) -> Risk:
    """Return the risk of a valid schedule of the remainder."""
    if not rest.work:
        return _certain(continuation, rest, uncertainty)
    remainder, whole, names = continuation.remainder, continuation.joined(rest), list(rest.work)
    size = max(1, min(MAX_BATCH_SIZE, BATCH_VALUES // len(names)))
    batches = [(first, min(size, uncertainty.replays - first)) for first in range(0, uncertainty.replays, size)]
    by_number = runner.map(partial(_replay_batch, _ReplayInputs(remainder, rest, uncertainty)), batches)
    if len(by_number) < len(batches):
        raise CancelledError
    results, replays = [by_number[number] for number in range(len(batches))], uncertainty.replays
    makespans = np.concatenate([batch.makespans for batch in results])
    due_ends = np.concatenate([batch.due_ends for batch in results], axis=1)
    culprits = np.concatenate([batch.culprits for batch in results], axis=1)
    chances, blame = sum(batch.dates_met for batch in results) / replays, sum(batch.blame for batch in results)
    finishes = np.percentile(due_ends, (10, 50, 90), axis=1).T.tolist() if len(due_ends) else []
    dates = zip(remainder.due_times, np.asarray(chances).tolist(), finishes, culprits, strict=True)
    spent = whole.cost.total - rest.cost.total
    return Risk(
        continuation=continuation,
        rest=rest,
        schedule=whole,
        uncertainty=uncertainty,
        chance_of_all=sum(batch.all_met for batch in results) / replays,
        chance_of_overstay=sum(batch.overstays for batch in results) / replays,
        dates=tuple(
            DateRisk(name, chance, Percentiles(*ends), _most_frequent(blamed, names))
            for name, chance, ends, blamed in dates
        ),
        cost=_percentiles(spent + np.concatenate([batch.costs for batch in results])),
        finish=_percentiles(makespans),
        causes=_worst_first(np.asarray(blame) / replays, names),
        makespans=makespans,
        due_delays=due_ends - np.array([rest.work[name].end for name in remainder.due_times])[:, None],
    )


def _certain(continuation: Continuation, rest: Schedule, uncertainty: Uncertainty) -> Risk:
    """Return the risk of a plan in which nothing is left to do."""
    whole = continuation.joined(rest)
    return Risk(
        continuation=continuation,
        rest=rest,
        schedule=whole,
        uncertainty=uncertainty,
        chance_of_all=1.0,
        chance_of_overstay=0.0,
        dates=(),
        cost=_percentiles(np.array([whole.cost.total])),
        finish=_percentiles(np.array([whole.makespan])),
        causes={},
        makespans=np.array([whole.makespan]),
        due_delays=np.empty(0),
    )


class _ReplayInputs:
    """What every batch needs. Work is numbered in order of start, and `days` is how long the plan gives each."""

    def __init__(self, project: Project, schedule: Schedule, uncertainty: Uncertainty) -> None:
        self._project, self._schedule, self.uncertainty = project, schedule, uncertainty
        number, tasks = {name: row for row, name in enumerate(schedule.work)}, schedule.work.values()
        spreads = {machine.id: uncertainty.spread_of(machine.type) for machine in project.machines}
        self.spreads = np.array(
            [spreads[each.machine] if isinstance(each, Drive) else uncertainty.jobs for each in tasks]
        )
        self.days = np.array([task.end - task.start for task in tasks])
        self.due_work = np.array([number[name] for name in project.due_times], np.intp)
        self.dues = np.array([*project.due_times.values()])
        self.is_firm = np.array([name not in project.targets for name in project.due_times], bool)
        self._replayers: dict[int, Replayer] = {}

    def replayer(self) -> "Replayer":
        """Return this thread's replayer. Making one for each batch would take time quadratic in the mine's size."""
        from mineplanner.search.replay import Replayer  # loads Numba

        if (thread := threading.get_ident()) not in self._replayers:
            self._replayers[thread] = Replayer(self._project, self._schedule)
        return self._replayers[thread]


def _replay_batch(inputs: _ReplayInputs, batch: tuple[int, int]) -> _BatchResult:
    """Run a batch of replays, which is given as the number of its first replay and their count."""
    from mineplanner.search.kernels.delay_causes import find_culprits  # loads Numba

    (first, replays), uncertainty = batch, inputs.uncertainty
    random = np.random.default_rng([abs(uncertainty.seed), first])
    draws = (1 - uncertainty.common) * random.uniform(-1, 1, (replays, len(inputs.days)))
    draws += uncertainty.common * random.uniform(-1, 1, (replays, 1))
    stretch = 1 / (1 + inputs.spreads * draws)
    replayed = inputs.replayer().run(stretch)
    due_ends = replayed.ends[:, inputs.due_work]
    missed = due_ends > inputs.dues + TIME_TOLERANCE
    culprits = np.where(
        missed, find_culprits(replayed.causes, (stretch - 1) * inputs.days)[:, inputs.due_work], NO_CULPRIT
    )
    blamed = np.zeros((replays, len(inputs.days) + 1), bool)  # with a last column for NO_CULPRIT
    blamed[np.arange(replays)[:, None], culprits] = True
    kept = max(1, replays * KEPT_FINISHES // max(1, len(inputs.dues) * uncertainty.replays))
    return _BatchResult(
        makespans=replayed.ends.max(axis=1),
        costs=replayed.costs,
        all_met=int((~missed[:, inputs.is_firm].any(axis=1)).sum()),
        overstays=int(replayed.overstays.any(axis=1).sum()),
        dates_met=replays - missed.sum(axis=0),
        blame=blamed[:, :NO_CULPRIT].sum(axis=0),
        due_ends=due_ends[:kept].T.copy(),
        culprits=culprits[:kept].T.copy(),
    )


def _most_frequent(culprits: Integers, names: list[str]) -> str | None:
    found, counts = np.unique(culprits[culprits != NO_CULPRIT], return_counts=True)
    return names[found[counts.argmax()]] if len(found) else None


def _worst_first(shares: Floats, names: list[str]) -> dict[str, float]:
    return {names[work]: float(shares[work]) for work in np.argsort(-shares, kind="stable") if shares[work]}


def _percentiles(values: Floats) -> Percentiles:
    return Percentiles(*np.percentile(values, (10, 50, 90)).tolist())

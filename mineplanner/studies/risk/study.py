"""The chance of meeting each date, the range of cost and finish, and the work that causes the misses."""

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
from mineplanner.studies.keeping import continuing
from mineplanner.studies.risk.uncertainty import Uncertainty
from mineplanner.studies.runner import Runner

if TYPE_CHECKING:
    from mineplanner.search.replay import Replayer

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]

# These bound the memory: the values in one batch's arrays, and the finishes kept for the dates' percentiles.
BATCH_VALUES = 1_000_000
KEPT_FINISHES = 4_000_000
LARGEST_BATCH = 2_500
NOBODY = -1


class Range(NamedTuple):
    """The values that 10%, 50% and 90% of the replays stay within."""

    p10: float
    p50: float
    p90: float


class DateRisk(NamedTuple):
    """`main_cause` is the work that is most often to blame when this date is missed."""

    work: str
    chance: float
    finish: Range
    main_cause: str | None


class Risk(NamedTuple):
    """Of `schedule`, which is the record followed by `rest`. `dates` are those of the work that remains.

    `chance_of_all` leaves targets out, for a miss of one is a cost. `causes` gives, worst first, the share of replays
    in which a piece of work is to blame for a miss. `due_delays` is by date, and then by replay that was kept.
    """

    continuation: Continuation
    rest: Schedule
    schedule: Schedule
    uncertainty: Uncertainty
    chance_of_all: float
    chance_of_overstay: float
    dates: tuple[DateRisk, ...]
    cost: Range
    finish: Range
    causes: dict[str, float]
    makespans: Floats
    due_delays: Floats

    @property
    def project(self) -> Project:
        return self.continuation.project


class _Tally(NamedTuple):
    """A batch boiled down. The last two have a row for each date, and a column for each replay that is kept."""

    makespans: Floats
    costs: Floats
    all_met: int
    overstays: int
    dates_met: Integers
    blame: Integers
    due_ends: Floats
    culprits: Integers


def assess_risk(project: Project, schedule: Schedule, uncertainty: Uncertainty, runner: Runner | None = None) -> Risk:
    """Return the risk of a plan, whose record is certain. A seed gives one result on any executor.

    Raises `CancelledError` after a cancel.
    """
    uncertainty.require_sound(project)
    return risk_of_rest(*continuing(project, schedule), uncertainty, runner or Runner())


def risk_of_rest(continuation: Continuation, rest: Schedule, uncertainty: Uncertainty, runner: Runner) -> Risk:
    remainder, whole, names = continuation.remainder, continuation.joined(rest), list(rest.work)
    if not names:
        cost, ends = (np.array([figure]) for figure in (whole.cost.total, whole.makespan))
        return Risk(
            continuation, rest, whole, uncertainty, 1.0, 0.0, (), _range(cost), _range(ends), {}, ends, ends[:0]
        )
    size = max(1, min(LARGEST_BATCH, BATCH_VALUES // len(names)))
    batches = [(first, min(size, uncertainty.replays - first)) for first in range(0, uncertainty.replays, size)]
    by_number = dict(runner.outcomes(partial(_tally, _Study(remainder, rest, uncertainty)), batches))
    if len(by_number) < len(batches):
        raise CancelledError
    tallies, replays = [by_number[number] for number in range(len(batches))], uncertainty.replays
    makespans = np.concatenate([tally.makespans for tally in tallies])
    due_ends = np.concatenate([tally.due_ends for tally in tallies], axis=1)
    culprits = np.concatenate([tally.culprits for tally in tallies], axis=1)
    chances, blame = sum(tally.dates_met for tally in tallies) / replays, sum(tally.blame for tally in tallies)
    finishes = np.percentile(due_ends, (10, 50, 90), axis=1).T.tolist() if len(due_ends) else []
    dates = zip(remainder.due_times, np.asarray(chances).tolist(), finishes, culprits, strict=True)
    spent = whole.cost.total - rest.cost.total
    return Risk(
        continuation=continuation,
        rest=rest,
        schedule=whole,
        uncertainty=uncertainty,
        chance_of_all=sum(tally.all_met for tally in tallies) / replays,
        chance_of_overstay=sum(tally.overstays for tally in tallies) / replays,
        dates=tuple(DateRisk(name, chance, Range(*ends), _most_often(who, names)) for name, chance, ends, who in dates),
        cost=_range(spent + np.concatenate([tally.costs for tally in tallies])),
        finish=_range(makespans),
        causes=_worst_first(np.asarray(blame) / replays, names),
        makespans=makespans,
        due_delays=due_ends - np.array([rest.work[name].end for name in remainder.due_times])[:, None],
    )


class _Study:
    """What every batch needs. Work is numbered in order of start; `days` is how long the plan gives each."""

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
        """Return this thread's own. Preparing one for each batch would grow with the square of the mine."""
        from mineplanner.search.replay import Replayer  # loads Numba

        if (thread := threading.get_ident()) not in self._replayers:
            self._replayers[thread] = Replayer(self._project, self._schedule)
        return self._replayers[thread]


def _tally(study: _Study, batch: tuple[int, int]) -> _Tally:
    from mineplanner.studies.risk.blame import find_culprits  # loads Numba

    (first, replays), uncertainty = batch, study.uncertainty
    random = np.random.default_rng([abs(uncertainty.seed), first])
    luck = (1 - uncertainty.common) * random.uniform(-1, 1, (replays, len(study.days)))
    luck += uncertainty.common * random.uniform(-1, 1, (replays, 1))
    stretch = 1 / (1 + study.spreads * luck)
    replayed = study.replayer().run(stretch)
    due_ends = replayed.ends[:, study.due_work]
    missed = due_ends > study.dues + TIME_TOLERANCE
    culprits = np.where(missed, find_culprits(replayed.causes, (stretch - 1) * study.days)[:, study.due_work], NOBODY)
    blamed = np.zeros((replays, len(study.days) + 1), bool)  # with a last column for NOBODY
    blamed[np.arange(replays)[:, None], culprits] = True
    kept = max(1, replays * KEPT_FINISHES // max(1, len(study.dues) * uncertainty.replays))
    return _Tally(
        makespans=replayed.ends.max(axis=1),
        costs=replayed.costs,
        all_met=int((~missed[:, study.is_firm].any(axis=1)).sum()),
        overstays=int(replayed.overstays.any(axis=1).sum()),
        dates_met=replays - missed.sum(axis=0),
        blame=blamed[:, :NOBODY].sum(axis=0),
        due_ends=due_ends[:kept].T.copy(),
        culprits=culprits[:kept].T.copy(),
    )


def _most_often(culprits: Integers, names: list[str]) -> str | None:
    found, counts = np.unique(culprits[culprits != NOBODY], return_counts=True)
    return names[found[counts.argmax()]] if len(found) else None


def _worst_first(shares: Floats, names: list[str]) -> dict[str, float]:
    return {names[work]: float(shares[work]) for work in np.argsort(-shares, kind="stable") if shares[work]}


def _range(values: Floats) -> Range:
    return Range(*np.percentile(values, (10, 50, 90)).tolist())

"""The chance of meeting each date, the range of cost and finish, and the headings that cause the misses."""

from collections import Counter
from concurrent.futures import CancelledError
from typing import NamedTuple

import numpy as np

from mineplanner.model.project import Project
from mineplanner.model.rules import require_valid
from mineplanner.model.schedule import Drive, Schedule
from mineplanner.model.values import TIME_TOLERANCE
from mineplanner.studies.jobs import Runner
from mineplanner.studies.risk.network import Floats, Network, network_of
from mineplanner.studies.risk.replay import Batch, replay
from mineplanner.studies.risk.uncertainty import Uncertainty

# These bound the memory: the values in one batch's arrays, and the delays kept for the dates' percentiles.
BATCH_VALUES = 2_000_000
KEPT_DELAYS = 10_000_000
LARGEST_BATCH = 2_500


class Range(NamedTuple):
    """The values that 10%, 50% and 90% of the replays stay within."""

    p10: float
    p50: float
    p90: float


class DateRisk(NamedTuple):
    """`main_cause` is the heading that is most often to blame when this date is missed."""

    heading: str
    chance: float
    finish: Range
    main_cause: str | None


class Risk(NamedTuple):
    """`causes` gives, worst first, the share of replays in which a heading is to blame for a missed date.

    `due_delays` has a row for each of `dates` and a column for each replay that was kept.
    """

    project: Project
    schedule: Schedule
    uncertainty: Uncertainty
    chance_of_all: float
    dates: tuple[DateRisk, ...]
    cost: Range
    finish: Range
    causes: dict[str, float]
    makespans: Floats
    due_delays: Floats


class _Tally(NamedTuple):
    """A batch boiled down. `blame` counts replays by task, and `causes` by due heading and task."""

    makespans: Floats
    added_costs: Floats
    due_delays: Floats
    dates_met: Floats
    all_met: int
    blame: Counter[int]
    causes: Counter[tuple[int, int]]


def assess_risk(project: Project, schedule: Schedule, uncertainty: Uncertainty, runner: Runner | None = None) -> Risk:
    """The same seed gives the same result on any executor. Raises `CancelledError` after a cancel."""
    uncertainty.require_sound(project)
    require_valid(project, schedule)
    batches = _batches(network_of(project, schedule, uncertainty), uncertainty)
    by_number = dict((runner or Runner()).outcomes(_tally, batches))
    if len(by_number) < len(batches):
        raise CancelledError
    tallies = [by_number[number] for number in range(len(batches))]
    names = {number: task.heading for number, task in enumerate(schedule.tasks) if isinstance(task, Drive)}
    blame = sum((tally.blame for tally in tallies), Counter[int]())
    makespans = np.concatenate([tally.makespans for tally in tallies])
    due_delays = np.concatenate([tally.due_delays for tally in tallies], axis=1)
    chances = np.sum([tally.dates_met for tally in tallies], axis=0) / uncertainty.replays
    main_causes = _main_causes(tallies, names)
    dates = (
        DateRisk(name, float(chances[row]), _range(schedule.drives[name].end + due_delays[row]), main_causes.get(row))
        for row, name in enumerate(project.due_times)
    )
    return Risk(
        project=project,
        schedule=schedule,
        uncertainty=uncertainty,
        chance_of_all=sum(tally.all_met for tally in tallies) / uncertainty.replays,
        dates=tuple(dates),
        cost=_range(schedule.cost.total + np.concatenate([tally.added_costs for tally in tallies])),
        finish=_range(makespans),
        causes={names[task]: count / uncertainty.replays for task, count in blame.most_common() if task in names},
        makespans=makespans,
        due_delays=due_delays,
    )


def _batches(network: Network, uncertainty: Uncertainty) -> list[Batch]:
    size = min(LARGEST_BATCH, BATCH_VALUES // max(1, len(network.steps)))
    firsts = range(0, uncertainty.replays, size)
    return [
        Batch(network, uncertainty, number, min(size, uncertainty.replays - first))
        for number, first in enumerate(firsts)
    ]


def _tally(batch: Batch) -> _Tally:
    replays, tasks = replay(batch), len(batch.network.steps)
    missed = replays.due_delays > batch.network.due_slack[:, None] + TIME_TOLERANCE
    dates, runs = np.nonzero(missed)
    culprits = replays.culprits[missed]
    blamed = np.zeros((tasks, batch.replays), bool)
    blamed[culprits, runs] = True
    pairs, counts = np.unique(dates * tasks + culprits, return_counts=True)
    kept = max(1, batch.replays * KEPT_DELAYS // max(1, len(missed) * batch.uncertainty.replays))
    return _Tally(
        makespans=replays.makespans,
        added_costs=replays.added_costs,
        due_delays=replays.due_delays[:, :kept].copy(),
        dates_met=batch.replays - missed.sum(axis=1),
        all_met=int((~missed.any(axis=0)).sum()),
        blame=Counter({task: count for task, count in enumerate(blamed.sum(axis=1).tolist()) if count}),
        causes=Counter(
            {divmod(pair, tasks): count for pair, count in zip(pairs.tolist(), counts.tolist(), strict=True)}
        ),
    )


def _main_causes(tallies: list[_Tally], names: dict[int, str]) -> dict[int, str]:
    causes = Counter[tuple[int, int]]()
    for tally in tallies:
        causes.update(tally.causes)
    return {date: names[task] for (date, task), _ in reversed(causes.most_common()) if task in names}


def _range(values: Floats) -> Range:
    return Range(*np.percentile(values, (10, 50, 90)).tolist())

"""Planning for a confidence: due dates are brought forward by margins until the replays meet the true ones."""

import dataclasses
from typing import NamedTuple

import numpy as np

from mineplanner.model.figures import assess, due_margins
from mineplanner.model.schedule import Schedule
from mineplanner.search.options import SearchOptions
from mineplanner.studies.risk_study import Risk, risk_of_remainder
from mineplanner.studies.runner import Runner, split_limits, with_default_limit
from mineplanner.studies.uncertainty import require_confidence

ROUNDS = 4
# The rounds end on a chance at most this far above the confidence. A higher one would cost more than was asked for.
CHANCE_TOLERANCE = 0.03
# Chances that differ by less than this count as equal.
SAME_CHANCE = 0.01


class SaferPlan(NamedTuple):
    """The risk of the old plan and of the new: the cheapest found that reaches the confidence, or else the surest."""

    confidence: float
    before: Risk
    after: Risk
    was_stopped: bool

    @property
    def is_reached(self) -> bool:
        return self.after.chance_of_all >= self.confidence

    @property
    def price(self) -> float:
        return self.after.schedule.cost.total - self.before.schedule.cost.total


def plan_for_confidence(
    risk: Risk, confidence: float, options: SearchOptions, runner: Runner | None = None
) -> SaferPlan:
    """Search for a plan that meets all dates together with this chance. A cancel gives the best so far.

    Margins depend on the plan, and the plan on its margins, so each round takes them from the last round's replays. The
    limits in `options` are for all rounds together.
    """
    require_confidence(confidence)
    runner = runner or Runner()
    tried, level = [risk], confidence + min(CHANCE_TOLERANCE, 1 - confidence) / 3
    aim, each_round = level, with_default_limit(split_limits(options, ROUNDS), risk.continuation.remainder)
    for number in range(ROUNDS if risk.chance_of_all < confidence else 0):
        plan = _plan_with_margins(tried[-1], level, each_round, runner.part(number / ROUNDS, (number + 1) / ROUNDS))
        # Replayed even after a cancel, or the round's plan would be lost.
        tried.append(risk_of_remainder(risk.continuation, plan, risk.uncertainty, Runner()))
        chance = tried[-1].chance_of_all
        is_near = confidence <= chance <= confidence + CHANCE_TOLERANCE
        if runner.cancel.is_set() or (is_near and _best(tried, confidence) is tried[-1]):
            break
        level = _next_level(level, aim, chance)
    return SaferPlan(confidence, risk, _best(tried, confidence), runner.cancel.is_set())


def _best(tried: list[Risk], confidence: float) -> Risk:
    """Return the cheapest plan that reaches the confidence, or else the cheapest of those that are about the surest."""
    surest = max(each.chance_of_all for each in tried)
    enough = confidence if surest >= confidence else max(surest - SAME_CHANCE, tried[0].chance_of_all)
    return min((each for each in tried if each.chance_of_all >= enough), key=lambda each: each.schedule.rank)


def _next_level(level: float, aim: float, chance: float) -> float:
    """Return the level for the next round: the allowed share of misses is scaled by how far off the chance was."""
    off_by = (1 - aim) / max(1 - chance, 1e-9)
    return max(0.5 * aim, 1 - (1 - level) * min(max(off_by, 0.7), 2.0))


def _margins_for(risk: Risk, level: float) -> dict[str, float]:
    """Return a margin in days for each firm date, such that all are enough together in this share of the replays.

    Each date gets the same quantile of its own delays.
    """
    ordered = np.sort(risk.due_delays, axis=1)
    ranks = np.array([np.searchsorted(row, delays) for row, delays in zip(ordered, risk.due_delays, strict=True)])
    # A date that no replay comes near has no say, or it would widen the margins of those that matter.
    margins = due_margins(risk.project, risk.schedule)
    is_firm = np.array([date.work not in risk.project.targets for date in risk.dates])
    matters = is_firm & (ordered[:, -1] > np.array([margins[date.work] for date in risk.dates]))
    worst = ranks[matters if matters.any() else is_firm].max(axis=0)
    rank = int(np.quantile(worst, level, method="higher"))
    return {risk.dates[row].work: max(0.0, float(ordered[row, rank])) for row in np.flatnonzero(is_firm)}


def _plan_with_margins(risk: Risk, level: float, options: SearchOptions, runner: Runner) -> Schedule:
    """Return a schedule of the remainder that was searched with the due dates brought forward by their margins."""
    remainder, margins = risk.continuation.remainder, _margins_for(risk, level)
    tightened = remainder.with_dues(
        {name: max(0.0, remainder.due_times[name] - days) for name, days in margins.items()}
    )
    options = dataclasses.replace(options, start_from=assess(tightened, risk.rest.tasks), with_bound=False)
    found = runner.search(tightened, options)
    return assess(remainder, found.tasks, found.origin)

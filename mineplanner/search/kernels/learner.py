"""Learning between trajectories: look at how the last one went, change the criterion, and say why."""

import math
from typing import NamedTuple

import numpy as np

from mineplanner.search.jit import inlined, routine
from mineplanner.search.kernels.coefficients import (
    CAUTION,
    DEPTH,
    DIRECTNESS,
    DUE_SAFETY,
    FIRST_DATE,
    FORESIGHT,
    LOOKAHEAD,
    MAX_WEIGHT,
    PAIRING,
    RESTLESSNESS,
    SCATTER,
    SHARING,
    SWITCHES,
    TERM_COUNT,
    TIE_BREAK,
    WORKLOAD_RESERVE,
    margin_of,
    way_of,
)
from mineplanner.search.kernels.mine import TOLERANCE
from mineplanner.search.kernels.records import NEVER, Array, Row, Table, new_rows
from mineplanner.search.kernels.rng import Rng, below, log_uniform, normal, uniform
from mineplanner.search.kernels.sequence import copy_rows

(
    AS_GIVEN,
    RAISED_MISSED,
    RELAXED_SPARE,
    STEPPED_WEIGHTS,
    STEPPED_DATE,
    SWITCHED_TERM,
    RESHAPED,
    OTHER_WAY,
    OTHER_TIES,
) = range(9)
FIRST_CHANGE_OF_FORM = SWITCHED_TERM
# How often each reason is tried, in the order above.
ODDS = (0.0, 5.0, 1.0, 4.0, 4.0, 0.3, 2.0, 2.0, 1.0)
# The range of each of the shape's parameters.
SHAPE_RANGES = (
    (LOOKAHEAD, 0.05, 20.0),
    (FORESIGHT, 0.2, 50.0),
    (CAUTION, 0.01, 20.0),
    (DIRECTNESS, 0.005, 1.0),
    (SHARING, 0.05, 1.0),
    (PAIRING, 0.05, 5.0),
    (DEPTH, 0.3, 50.0),
    (RESTLESSNESS, 0.1, 1.0),
    (SCATTER, 0.001, 1.0),
)
MIN_WEIGHT = 0.02
LARGEST_MARGIN = 1000.0
SEEDS = 1_000_000
# A late trajectory is worth this many tries at mending before learning goes back to the one that it came from.
MENDING_TRIES = 2


class Outcome(Row):
    """A trajectory's final characteristics, and the change that led to it."""

    driving: float
    transport: float
    idle: float
    late_cost: float
    objective: float  # the cost, and what the preferences charge
    days_late: float
    dates_missed: int
    reason: int
    subject: int
    abandoned: bool
    is_best: bool


class LearnerState(Row):
    best_late: float
    best_cost: float
    base_late: float
    base_cost: float
    typical_days: float
    reason: int
    subject: int
    mending: int
    trials: int
    learns_coefficients: bool
    learns_form: bool
    needs_trial: bool
    seeks_dates_only: bool  # a late trajectory is finished only if it is less late than the best


class Learner(NamedTuple):
    """`base` is the criterion that steps are taken from, and `spare` the days by which it met each date."""

    trial: Array
    trial_spare: Array
    base: Array
    base_spare: Array
    best: Array
    locked: Array
    memory: Table[LearnerState]
    rng: Rng


def new_learner(start: Array, locked: Array, typical_days: float, rng: Rng) -> Learner:
    dates = len(start[FIRST_DATE::2])
    memory = new_rows(LearnerState, 1)
    for figure in ("best_late", "best_cost", "base_late", "base_cost"):
        memory[figure] = NEVER
    memory["typical_days"], memory["learns_coefficients"], memory["learns_form"] = typical_days, True, True
    return Learner(start.copy(), np.zeros(dates), start.copy(), np.zeros(dates), start.copy(), locked, memory, rng)


@inlined
def is_better(late: float, cost: float, other_late: float, other_cost: float) -> bool:
    """Return whether the first plan is less late or, if equally late, cheaper."""
    if abs(late - other_late) > TOLERANCE or (late == 0) != (other_late == 0):
        return late < other_late
    return other_cost == NEVER or cost < other_cost - 1e-12 * abs(other_cost)


@routine
def learn_from(learner: Learner, result: Outcome, tolerance: float) -> None:
    """Judge the trial by its outcome, and make the next one. A base may be dearer than the best by `tolerance`."""
    memory, late, cost = learner.memory[0], result.days_late, result.objective
    result.reason, result.subject = memory.reason, memory.subject
    result.is_best = not result.abandoned and is_better(late, cost, memory.best_late, memory.best_cost)
    if result.is_best:
        memory.best_late, memory.best_cost = late, cost
        copy_rows(learner.trial, learner.best, 0, len(learner.trial))
    is_near_enough = not is_better(memory.base_late, cost_to_beat(learner, tolerance), late, cost)
    # A term is switched off only for a new best: its slider would otherwise show a weight that does nothing.
    drops_term = memory.reason == SWITCHED_TERM and learner.trial[SWITCHES + memory.subject] == 0
    is_known = not result.abandoned or (memory.seeks_dates_only and late > 0)
    if is_known and (result.is_best if drops_term else is_near_enough):
        memory.base_late, memory.base_cost, memory.mending = late, cost, 0
        copy_rows(learner.trial, learner.base, 0, len(learner.trial))
        copy_rows(learner.trial_spare, learner.base_spare, 0, len(learner.trial_spare))
    elif is_known and not drops_term and late > 0 and memory.mending < MENDING_TRIES and memory.learns_coefficients:
        memory.mending += 1
        memory.reason, memory.subject = RAISED_MISSED, _raise_missed(learner, learner.trial_spare)
        return
    step_from_base(learner)


@inlined
def cost_to_beat(learner: Learner, tolerance: float) -> float:
    memory = learner.memory[0]
    return max(memory.base_cost, memory.best_cost * (1.0 + (tolerance if memory.best_cost > 0 else 0.0)))


@routine
def step_from_base(learner: Learner) -> None:
    """Make the next trial: the base, with one change."""
    memory, rng, trial, dates = learner.memory[0], learner.rng, learner.trial, len(learner.base_spare)
    memory.mending, memory.needs_trial = 0, False
    copy_rows(learner.base, trial, 0, len(trial))
    reason, subject = _draw_reason(learner), 0
    if reason == RAISED_MISSED:
        subject = _raise_missed(learner, learner.base_spare)
    elif reason == RELAXED_SPARE:
        subject = _relax_spare(learner)
    elif reason == STEPPED_WEIGHTS:
        subject = _step_weights(learner)
    elif reason == STEPPED_DATE:
        subject = below(rng, dates)
        _add_margin(learner, subject, normal(rng) * log_uniform(rng, 0.3, 8.0))
    elif reason == SWITCHED_TERM:
        subject = _unlocked_term(learner)
        trial[SWITCHES + subject] = 1.0 - trial[SWITCHES + subject]
    elif reason == RESHAPED:
        subject = below(rng, len(SHAPE_RANGES))
        slot, least, most = SHAPE_RANGES[subject]
        trial[slot] = min(most, max(least, trial[slot]) * math.exp(0.8 * normal(rng)))
        trial[slot] = max(least, trial[slot])
    elif reason == OTHER_WAY:
        subject = below(rng, dates)
        trial[way_of(subject)] = below(rng, SEEDS) if uniform(rng) < 0.85 else 0
    elif reason == OTHER_TIES:
        trial[TIE_BREAK] = 1 + below(rng, SEEDS)
    memory.reason, memory.subject = reason, subject


@inlined
def _draw_reason(learner: Learner) -> int:
    """Draw one of the changes that can be made here, each by its odds."""
    memory, dates = learner.memory[0], len(learner.base_spare)
    any_unlocked = False
    for term in range(TERM_COUNT):
        any_unlocked |= not learner.locked[term]
    drawn, total = AS_GIVEN, 0.0
    memory.trials += 1
    for reason in range(RAISED_MISSED, len(ODDS)):
        odds = ODDS[reason] * (memory.learns_form if reason >= FIRST_CHANGE_OF_FORM else memory.learns_coefficients)
        if reason == RAISED_MISSED:
            odds *= memory.base_late > 0
        elif reason in (STEPPED_WEIGHTS, SWITCHED_TERM):
            odds *= any_unlocked
        elif reason in (RELAXED_SPARE, STEPPED_DATE, OTHER_WAY):
            # One date among hundreds matters little until the weights, which move the whole plan, have been tried.
            odds *= min(1.0, memory.trials / dates) if dates > 0 else 0.0
        total += odds
        if odds > 0 and uniform(learner.rng) * total <= odds:
            drawn = reason
    return drawn


@routine
def _raise_missed(learner: Learner, spare: Array) -> int:
    """Aim earlier at each missed date, by about the days that it was missed by, and return their number."""
    missed, force = 0, log_uniform(learner.rng, 0.3, 2.0)
    for date in range(len(spare)):
        if spare[date] < -TOLERANCE:
            missed += 1
            _add_margin(
                learner, date, force * (0.3 * uniform(learner.rng) - spare[date] / learner.memory[0].typical_days)
            )
    for term in (DUE_SAFETY, WORKLOAD_RESERVE):
        if not learner.locked[term] and uniform(learner.rng) < 0.5 * missed / len(spare):
            _scale_weight(learner, term, 1.0 + force)
    return missed


@inlined
def _relax_spare(learner: Learner) -> int:
    """Aim later at some of the dates that were met with room to spare, and return their number."""
    relaxed, spare = 0, learner.base_spare
    chance, share = log_uniform(learner.rng, 1.0 / len(spare), 1.0), uniform(learner.rng)
    for date in range(len(spare)):
        if spare[date] > 0 and uniform(learner.rng) < chance:
            relaxed += 1
            _add_margin(learner, date, -share * min(2.0, spare[date] / learner.memory[0].typical_days))
    return relaxed


@inlined
def _step_weights(learner: Learner) -> int:
    """Change one weight, and perhaps others with it, and return the first."""
    first, size = _unlocked_term(learner), log_uniform(learner.rng, 0.15, 1.5)
    for term in range(TERM_COUNT):
        if term == first or (not learner.locked[term] and uniform(learner.rng) < 0.25):
            _scale_weight(learner, term, math.exp(size * normal(learner.rng)))
    return first


@inlined
def _scale_weight(learner: Learner, term: int, factor: float) -> None:
    """Scale a weight, to the two decimals of a slider, so that the weights on screen reproduce the trajectory."""
    weight = min(MAX_WEIGHT, max(MIN_WEIGHT, learner.trial[term]) * factor)
    learner.trial[term] = math.floor(100.0 * weight + 0.5) / 100.0


@inlined
def _unlocked_term(learner: Learner) -> int:
    term = below(learner.rng, TERM_COUNT)
    while learner.locked[term]:
        term = below(learner.rng, TERM_COUNT)
    return term


@inlined
def _add_margin(learner: Learner, date: int, change: float) -> None:
    learner.trial[margin_of(date)] = max(-LARGEST_MARGIN, min(LARGEST_MARGIN, learner.trial[margin_of(date)] + change))

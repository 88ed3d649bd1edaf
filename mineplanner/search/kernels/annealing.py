"""Simulated annealing on the list of steps, window by window, with a price on lateness that adapts."""

import math

from mineplanner.search.jit import inlined, kernel, routine, spliced
from mineplanner.search.kernels.chains import order_by_latest_start, reset_latest
from mineplanner.search.kernels.learner import is_better
from mineplanner.search.kernels.mine import TOLERANCE, Mine
from mineplanner.search.kernels.moves import propose
from mineplanner.search.kernels.records import NEVER, NONE, Table
from mineplanner.search.kernels.rng import log_uniform, uniform
from mineplanner.search.kernels.rules import BREACH_DAYS, standing_cost
from mineplanner.search.kernels.sequence import (
    Change,
    Limits,
    Sequence,
    copy_rows,
    drop_trial,
    keep_trial,
    rewind,
    seek,
)
from mineplanner.search.kernels.timing import time_trial
from mineplanner.search.kernels.windows import (
    adapt_day_costs,
    next_window,
    preference_charge,
    summarise_rest,
    window_figures,
)

MOVES_PER_STEP = 20
MAX_EFFORT_PER_WINDOW = 300_000
EFFORT_PER_PROPOSAL = 15
# In mines this small, every move looks for shorter routes again; in others, each new window does.
ALWAYS_THOROUGH = 20
PENALTY_GAIN = 0.15
# The price of a day late, in typical days' work.
PENALTY_RANGE = (0.05, 300.0)
# No move is taken to save more than this many typical headings, so one that is later than that pays is dropped early.
GREATEST_SAVING = 1.0
# What a move that starts out dearer may still win back further on, in typical headings.
LIKELY_RECOVERY, SCREENED_RECOVERY = 0.4, 0.08
# Most moves are timed only if their estimate is within this many typical headings of being taken. The others find
# what the estimate cannot see.
SCREENED_SHARE, SCREENING_MARGIN = 0.94, 0.04
MAX_BLIND_MOVES = 5.0


@kernel
def anneal(mine_box: Table[Mine], sequence_box: Table[Sequence], effort: int) -> int:
    """Work through windows until that much effort is spent, and return how much it was."""
    mine, sequence = mine_box[0], sequence_box[0]
    sequence.effort = sequence.workings.dijkstra.effort = 0
    reset_latest(mine, sequence.latest)
    rewind(mine, sequence)
    sequence.score = NEVER
    if not _retime(mine, sequence, sequence.cursor, sequence.joint, sequence.count):
        return 0
    sequence.score = _score(mine, sequence)
    _remember_if_best(mine, sequence, sequence.count)
    while _effort(sequence) < effort:
        next_window(mine, sequence)
        _sort_window(mine, sequence)
        stops_short, score_before = sequence.stop < sequence.count, _score(mine, sequence)
        if stops_short:
            copy_rows(sequence.steps, sequence.backup, sequence.first, sequence.count)
            summarise_rest(mine, sequence)
            _retime(mine, sequence, sequence.first, sequence.stop, sequence.stop)
        on_time_share = _anneal_window(mine, sequence)
        if stops_short:
            _verify(mine, sequence, score_before)
            on_time_share = 1.0 if sequence.steps[sequence.count - 1].late <= sequence.best_late + TOLERANCE else 0.0
        sequence.was_late &= on_time_share == 0
        _adapt_penalty(mine, sequence, on_time_share)
        seek(mine, sequence, sequence.count)
        adapt_day_costs(mine, sequence)
    return _effort(sequence)


@spliced
def _anneal_window(mine: Mine, sequence: Sequence) -> float:
    """Try moves in the window, and return the share of them after which the plan was no later than the best."""
    typical_cost = mine.typical_cost
    seek(mine, sequence, sequence.stop)
    cost, late = window_figures(mine, sequence, sequence.stop)
    moves, on_time, last_effort = 0, 0, _effort(sequence) + MAX_EFFORT_PER_WINDOW
    while moves < MOVES_PER_STEP * (sequence.end - sequence.first) and _effort(sequence) < last_effort:
        moves += 1
        sequence.moves += 1
        on_time += late <= sequence.best_late + TOLERANCE
        if sequence.stop == sequence.count and uniform(sequence.rng) < sequence.justified_share:
            cost, late = _justified_move(mine, sequence, cost, late)
            continue
        sequence.effort += EFFORT_PER_PROPOSAL
        allowance = -sequence.temperature * math.log(1.0 - uniform(sequence.rng))
        is_screened = uniform(sequence.rng) < SCREENED_SHARE
        max_estimate = allowance + SCREENING_MARGIN * typical_cost if is_screened else NEVER
        change = propose(mine, sequence, max_estimate, sequence.penalty * late)
        if change.first == change.end:
            continue
        max_late = late + (allowance + GREATEST_SAVING * typical_cost) / sequence.penalty
        max_rise = (
            allowance + sequence.penalty * late + (SCREENED_RECOVERY if is_screened else LIKELY_RECOVERY) * typical_cost
        )
        if not time_trial(mine, sequence, change, Limits(sequence.stop, max_late, max_rise)):
            continue
        new_cost, new_late = window_figures(mine, sequence, change.first)
        rise = new_cost - cost + sequence.penalty * (new_late - late)
        if sequence.stop == sequence.count:
            _remember_if_best(mine, sequence, change.first)
        if rise > allowance:
            drop_trial(mine, sequence, change.first, sequence.stop)
            continue
        own_rise = sequence.trial[sequence.stop - 1].cost - sequence.steps[sequence.stop - 1].cost
        sequence.uphill_moves += (min(rise, own_rise) if sequence.counts_own_costs else rise) > TOLERANCE * typical_cost
        keep_trial(sequence, change.first, sequence.stop)
        cost, late = new_cost, new_late
    return on_time / moves


@spliced
def _justified_move(mine: Mine, sequence: Sequence, cost: float, late: float) -> tuple[float, float]:
    """Make a few moves at any cost, justify the list, and judge that. Return the cost and days late of what stays."""
    count, unlimited = sequence.count, Limits(sequence.count, late + BREACH_DAYS / 2, NEVER)
    copy_rows(sequence.steps, sequence.backup, 0, count)
    for _ in range(int(log_uniform(sequence.rng, 1.0, MAX_BLIND_MOVES))):
        change = propose(mine, sequence, NEVER, 0.0)
        if change.first < change.end and time_trial(mine, sequence, change, unlimited):
            keep_trial(sequence, change.first, count)
    order_by_latest_start(mine, sequence)
    start, sequence.moves = sequence.cursor, sequence.moves + 1
    if time_trial(mine, sequence, Change(start, count, start, (NONE, NONE)), unlimited):
        new_cost, new_late = window_figures(mine, sequence, start)
        _remember_if_best(mine, sequence, start)
        rise = new_cost - cost + sequence.penalty * (new_late - late)
        if rise <= -sequence.temperature * math.log(1.0 - uniform(sequence.rng)):
            keep_trial(sequence, start, count)
            sequence.uphill_moves += rise > TOLERANCE * mine.typical_cost
            return new_cost, new_late
    rewind(mine, sequence)
    _restore(mine, sequence, start, count)
    return cost, late


@spliced
def _restore(mine: Mine, sequence: Sequence, first: int, stop: int) -> None:
    """Put the backup in place from `first` on, to where the workings stand. Up to `stop` the steps were changed."""
    copy_rows(sequence.backup, sequence.steps, first, sequence.count)
    for position in range(first, sequence.count):
        sequence.work[sequence.steps[position].work].position = position
        sequence.machine_at[position] = sequence.steps[position].machine
    sequence.has_floats = False
    if sequence.steps[sequence.count - 1].moved > 0:
        for position in range(first, stop):
            sequence.steps[position].route_length = 0  # the routes' slots have been written over
        _retime(mine, sequence, first, sequence.count, sequence.count)


@spliced
def _verify(mine: Mine, sequence: Sequence, score_before: float) -> None:
    """Time the whole list after a window that was judged by estimates, and undo the window if it is worse."""
    reset_latest(mine, sequence.latest)
    is_feasible = _retime(mine, sequence, sequence.first, sequence.stop, sequence.count)
    if not is_feasible or _score(mine, sequence) > score_before + sequence.temperature * math.sqrt(
        sequence.end - sequence.first
    ):
        seek(mine, sequence, sequence.first)
        _restore(mine, sequence, sequence.first, sequence.stop)
        seek(mine, sequence, sequence.count)
    _remember_if_best(mine, sequence, sequence.count)


@inlined
def _score(mine: Mine, sequence: Sequence) -> float:
    """Return the penalised cost as if the machines ended together, which a sweep's last window sees to."""
    last = sequence.steps[sequence.count - 1]
    return last.full_cost + sequence.penalty * last.late + preference_charge(mine, sequence, NONE, NONE)


@inlined
def _adapt_penalty(mine: Mine, sequence: Sequence, on_time_share: float) -> None:
    least, most = PENALTY_RANGE
    day_of_work = mine.typical_cost / mine.typical_days
    if sequence.best_late > 0:
        # Until a plan is on time there is no share to steer by, and any day saved outweighs any cost.
        sequence.penalty = day_of_work * log_uniform(sequence.rng, 3.0, 300.0)
        return
    penalty = sequence.penalty * math.exp(PENALTY_GAIN * (sequence.on_time_share - on_time_share))
    sequence.penalty = min(most * day_of_work, max(least * day_of_work, penalty))


@spliced
def _sort_window(mine: Mine, sequence: Sequence) -> None:
    """Sort the window by start, so that near positions are near times, and look for shorter routes in it."""
    steps, spare = sequence.steps, sequence.count
    seek(mine, sequence, sequence.first)
    for position in range(sequence.first + 1, sequence.stop):
        steps[spare], slot = steps[position], position
        while slot > sequence.first and steps[slot - 1].start > steps[spare].start:
            steps[slot] = steps[slot - 1]
            slot -= 1
        steps[slot] = steps[spare]
    sequence.thorough = True
    _retime(mine, sequence, sequence.first, sequence.stop, sequence.stop)
    sequence.thorough = sequence.count <= ALWAYS_THOROUGH
    _retime(mine, sequence, sequence.stop, sequence.count, sequence.count)


@spliced
def _retime(mine: Mine, sequence: Sequence, first: int, end: int, stop: int) -> bool:
    """Time the list as it stands, and return whether that worked. From `end` on, crews may swap their steps."""
    for position in range(first, end):
        sequence.order[position] = position
    is_feasible = time_trial(mine, sequence, Change(first, end, first, (NONE, NONE)), Limits(stop, NEVER, NEVER))
    if is_feasible:
        keep_trial(sequence, first, stop)
    return is_feasible


@routine
def _remember_if_best(mine: Mine, sequence: Sequence, tried_from: int) -> None:
    """Keep the list, with the trial's steps from that position on, if it is the best. The workings are at its end."""
    last = sequence.trial[sequence.count - 1] if tried_from < sequence.count else sequence.steps[sequence.count - 1]
    cost = (
        last.cost
        + standing_cost(mine, sequence.workings)
        + preference_charge(mine, sequence, tried_from, sequence.count)
    )
    if is_better(last.late, cost, sequence.best_late, sequence.best_cost):
        sequence.best_late, sequence.best_cost = last.late, cost
        copy_rows(sequence.steps, sequence.best, 0, tried_from)
        copy_rows(sequence.trial, sequence.best, tried_from, sequence.count)


@inlined
def _effort(sequence: Sequence) -> int:
    """Return the effort in steps timed, with route searches and seeking counted in."""
    return sequence.effort + sequence.workings.dijkstra.effort

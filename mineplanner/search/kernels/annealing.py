"""Simulated annealing on the list of steps, window by window, with a price on lateness that adapts."""

import math

from mineplanner.search.jit import inlined, kernel, routine
from mineplanner.search.kernels.basics import copy_rows
from mineplanner.search.kernels.chance import uniform
from mineplanner.search.kernels.learner import is_better
from mineplanner.search.kernels.moves import propose
from mineplanner.search.kernels.sequence import Change, Sequence, drop_trial, keep_trial, wind_to, wind_to_start
from mineplanner.search.kernels.tables import NEVER, NONE, TOLERANCE, Mine
from mineplanner.search.kernels.timing import time_trial
from mineplanner.search.kernels.windows import (
    closing_figures,
    day_value,
    final_idle_cost,
    look_beyond,
    next_window,
    restore_due_dates,
)

MOVES_PER_STEP = 12
MOST_EFFORT_PER_WINDOW = 300_000
# In mines this small, every move looks for shorter routes again; in others, each new window does.
ALWAYS_THOROUGH = 20
ON_TIME_SHARE = 0.4
PENALTY_GAIN = 0.15
# The price of a day late, in typical days' work.
PENALTY_RANGE = (0.01, 1e5)
# No move is taken to save more than this many typical headings, so one that is later than that pays is dropped early.
GREATEST_SAVING = 1.0


@kernel
def anneal(mine: Mine, sequence: Sequence, effort: int) -> int:
    """Works through windows until that much effort is spent, and returns how much it was."""
    status = sequence.status[0]
    status.effort = sequence.finder.counters[0].effort = 0
    restore_due_dates(mine, sequence)
    wind_to_start(mine, sequence)
    _retime(mine, sequence, 0, status.count, status.count)
    _remember_if_best(mine, sequence)
    while _effort(sequence) < effort:
        next_window(mine, sequence)
        _tidy(mine, sequence)
        on_time_share = _walk(mine, sequence) if status.stop == status.count else _walk_and_verify(mine, sequence)
        least, most = PENALTY_RANGE
        day_of_work = mine.scales[0].typical_cost / mine.scales[0].typical_days
        status.penalty *= math.exp(PENALTY_GAIN * (ON_TIME_SHARE - on_time_share))
        status.penalty = min(most * day_of_work, max(least * day_of_work, status.penalty))
    return _effort(sequence)


@routine
def _walk(mine: Mine, sequence: Sequence) -> float:
    """Tries moves in the window, and returns the share of them after which the plan was as punctual as the best."""
    status = sequence.status[0]
    wind_to(sequence, status.stop)
    cost, late = closing_figures(mine, sequence)
    cost, late = cost + sequence.steps[status.stop - 1].cost, late + sequence.steps[status.stop - 1].late
    moves, on_time, last_effort = 0, 0, _effort(sequence) + MOST_EFFORT_PER_WINDOW
    while moves < MOVES_PER_STEP * (status.end - status.first) and _effort(sequence) < last_effort:
        moves += 1
        on_time += late <= status.best_late + TOLERANCE
        status.effort += 10
        change = propose(mine, sequence)
        allowance = -status.temperature * math.log(1.0 - uniform(sequence.dice))
        most_late = late + (allowance + GREATEST_SAVING * mine.scales[0].typical_cost) / status.penalty
        if change.first == change.end or not time_trial(mine, sequence, change, status.stop, most_late):
            continue
        status.moves += 1
        new_cost, new_late = closing_figures(mine, sequence)
        new_cost += sequence.trial[status.stop - 1].cost
        new_late += sequence.trial[status.stop - 1].late
        if new_cost - cost + status.penalty * (new_late - late) > allowance:
            drop_trial(sequence, change.first, status.stop)
            continue
        keep_trial(sequence, change.first, status.stop)
        cost, late = new_cost, new_late
        if status.stop == status.count and is_better(late, cost, status.best_late, status.best_cost):
            _remember_if_best(mine, sequence)
    return on_time / moves


@inlined
def _walk_and_verify(mine: Mine, sequence: Sequence) -> float:
    """A window that stops short is judged by estimates, so the whole list is timed after it, and put back if worse."""
    status = sequence.status[0]
    before = _balanced_score(mine, sequence)
    copy_rows(sequence.steps, sequence.backup, status.first, status.count)
    look_beyond(mine, sequence)
    _retime(mine, sequence, status.first, status.stop, status.stop)
    _walk(mine, sequence)
    restore_due_dates(mine, sequence)
    allowance = status.temperature * math.sqrt(status.end - status.first)
    if (
        not _retime(mine, sequence, status.first, status.stop, status.count)
        or _balanced_score(mine, sequence) > before + allowance
    ):
        wind_to(sequence, status.first)
        copy_rows(sequence.backup, sequence.steps, status.first, status.count)
        for position in range(status.first, status.stop):
            sequence.steps[position].route_length = 0  # the slots have been written over
        _retime(mine, sequence, status.first, status.count, status.count)
    _remember_if_best(mine, sequence)
    return 1.0 if sequence.steps[status.count - 1].late <= status.best_late + TOLERANCE else 0.0


@routine
def _balanced_score(mine: Mine, sequence: Sequence) -> float:
    """The penalised cost as if the machines ended together, which the sweep's last window sees to."""
    status, last = sequence.status[0], sequence.steps[sequence.status[0].count - 1]
    wind_to(sequence, status.count)
    score: float = last.cost + status.penalty * last.late
    for machine in range(len(sequence.fleet)):
        score += day_value(mine, machine) * sequence.fleet[machine].free
    return score


@inlined
def _tidy(mine: Mine, sequence: Sequence) -> None:
    """Sorts the window by start, so that near places are near times, and looks for shorter routes in it."""
    status, steps, spare = sequence.status[0], sequence.steps, sequence.status[0].count
    wind_to(sequence, status.first)
    for position in range(status.first + 1, status.stop):
        steps[spare], slot = steps[position], position
        while slot > status.first and steps[slot - 1].start > steps[spare].start:
            steps[slot] = steps[slot - 1]
            slot -= 1
        steps[slot] = steps[spare]
    status.thorough = True
    _retime(mine, sequence, status.first, status.stop, status.stop)
    status.thorough = status.count <= ALWAYS_THOROUGH
    _retime(mine, sequence, status.stop, status.count, status.count)


@routine
def _retime(mine: Mine, sequence: Sequence, first: int, end: int, stop: int) -> bool:
    """Times the list as it stands. From `end` on, crews take over each other's steps."""
    for position in range(first, end):
        sequence.order[position] = position
    is_feasible = time_trial(mine, sequence, Change(first, end, first, (NONE, NONE)), stop, NEVER)
    if is_feasible:
        keep_trial(sequence, first, stop)
    return is_feasible


@routine
def _remember_if_best(mine: Mine, sequence: Sequence) -> None:
    status, last = sequence.status[0], sequence.steps[sequence.status[0].count - 1]
    wind_to(sequence, status.count)
    cost = last.cost + final_idle_cost(mine, sequence)
    if is_better(last.late, cost, status.best_late, status.best_cost):
        status.best_late, status.best_cost = last.late, cost
        for position in range(status.count):
            step = sequence.steps[position]
            kept = sequence.best_plan[step.heading]
            kept.machine, kept.entry = step.machine, step.entry
            kept.departure, kept.start, kept.end = step.departure, step.start, step.end


@inlined
def _effort(sequence: Sequence) -> int:
    """In steps timed, with route searches and winding counted in."""
    return int(sequence.status[0].effort + sequence.finder.counters[0].effort)

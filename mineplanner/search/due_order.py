"""Puts a late plan's work in the order of its dates, and has it planned anew: see `kernels/due_order.py`."""

import heapq
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from mineplanner.search.earliest import earliest_times
from mineplanner.search.kernels.due_order import WIDEST_BEAM, Beam, extend
from mineplanner.search.kernels.mine import Mine
from mineplanner.search.kernels.records import NEVER, NONE, Array, boxed, new
from mineplanner.search.kernels.sequence import new_sequence

EFFORT_PER_BATCH = 500_000
# Of one step of one plan of the beam.
EFFORT_PER_NODE = 35
TRUST_CHANCE = 0.8
# Trusted dates are best met just in time. Dates that were handed back are rough, and then lost days matter more.
TRUSTING_WASTE_WEIGHTS, WASTE_WEIGHTS = (0.0, 0.0, 0.1, 0.5), (2.0, 5.0, 20.0)


class _Advance(NamedTuple):
    work: int
    entry: int
    far_end: int
    opens_far_end: bool


def rebuild_by_dates(
    mine: Mine, steps: Array, effort_per_step: float, random: np.random.Generator
) -> Generator[float, None, Array | None]:
    """Yield the effort of each batch of work, and return the new steps, or None if some work could not be done."""
    # Dates alone give a good order only where nearly all work has one.
    trusts_dates = random.random() < TRUST_CHANCE * (mine.date_count / mine.work_to_do) ** 4
    ways = _quickest_ways(mine) if not trusts_dates and random.random() < 0.6 else _planned_ways(steps)
    deadlines = _deadlines(mine, ways, trusts_dates=trusts_dates)
    order, sequence, beam = _drivable_order(mine, steps, deadlines), new_sequence(mine), new(Beam)
    requests = sequence.backup[: len(order)]
    requests["work"], requests["end"], requests["came_from"] = order, deadlines[order], NONE
    beam.width = int(min(effort_per_step / EFFORT_PER_NODE, WIDEST_BEAM, 4 * len(order)))
    beam.waste_weight = random.choice(TRUSTING_WASTE_WEIGHTS if trusts_dates else WASTE_WEIGHTS)
    while beam.depth < len(order):
        if (effort := extend(boxed(mine), boxed(sequence), boxed(beam), EFFORT_PER_BATCH)) == NONE:
            return None
        yield effort
    return sequence.steps[: len(order)].copy()


def _planned_ways(steps: Array) -> list[_Advance]:
    columns = (steps["work"], steps["entry"], steps["exit"], steps["end"] < steps["opened_before"])
    return list(map(_Advance, *(column.tolist() for column in columns)))


def _quickest_ways(mine: Mine) -> list[_Advance]:
    """Return the work in the order in which an unlimited fleet would finish it."""
    times, opening = earliest_times(mine)
    rows = np.flatnonzero(times["entry"] != NONE)
    rows = rows[np.lexsort((times["start"][rows], times["finish"][rows]))]
    entries = times["entry"][rows]
    exits = mine.work["source"][rows] + mine.work["target"][rows] - entries
    columns = (rows, entries, exits, times["finish"][rows] == opening[exits])
    return list(map(_Advance, *(column.tolist() for column in columns)))


def _deadlines(mine: Mine, ways: list[_Advance], *, trusts_dates: bool) -> Array:
    """Return by work a date to aim for, handed back from what follows it or lies behind it on these ways.

    With `trusts_dates`, work that has a date of its own keeps it: the plan may open the way from the wrong side.
    """
    work = mine.work[: mine.work_count]
    own, deadlines, needed_open = work["deadline"].tolist(), work["deadline"].tolist(), dict[int, float]()
    for row, entry, far_end, opens_it in reversed(ways):
        if opens_it:
            deadlines[row] = min(deadlines[row], needed_open.pop(far_end, NEVER))
        if trusts_dates and own[row] < NEVER:
            deadlines[row] = own[row]
        start = deadlines[row] - work["fast_days"][row]
        needed_open[entry] = min(start, needed_open.get(entry, NEVER))
        for link in range(work["first_predecessor"][row], work["end_predecessor"][row]):
            deadlines[mine.related[link]] = min(deadlines[mine.related[link]], start - mine.lags[link])
    return np.array(deadlines)


def _drivable_order(mine: Mine, steps: Array, deadlines: Array) -> Array:
    """Return the work by deadline, and then as in the plan, with each piece put off until it can be done."""
    work, is_open = mine.work[: mine.work_count], mine.crossings["open_at_start"][: mine.crossing_count + 1].tolist()
    keys = {row: (deadlines[row], place, row) for place, row in enumerate(steps["work"].tolist())}
    awaited = (work["end_predecessor"] - work["first_predecessor"]).tolist()
    ends, only_entry = work[["source", "target"]].tolist(), work["only_entry"].tolist()
    at_crossing: dict[int, list[int]] = {}
    for row in keys:
        for end in ends[row]:
            at_crossing.setdefault(end, []).append(row)
    ready: list[tuple[float, int, int]] = []
    order, offered = list[int](), list(keys)
    while True:
        for row in offered:
            if (
                row in keys
                and not awaited[row]
                and any(is_open[end] and only_entry[row] in (NONE, end) for end in ends[row])
            ):
                heapq.heappush(ready, keys.pop(row))
        if not ready:
            return np.array(order)
        order.append(row := heapq.heappop(ready)[2])
        offered = mine.related[work["first_follower"][row] : work["end_follower"][row]].tolist()
        for follower in offered:
            awaited[follower] -= 1
        for end in ends[row]:
            offered += [] if is_open[end] else at_crossing[end]
            is_open[end] = True

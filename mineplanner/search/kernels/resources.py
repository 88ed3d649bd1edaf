"""Load profiles: the room that each resource has left over time, as levels in order of time.

Each profile ends with a level at time NEVER.
"""

from mineplanner.search.jit import inlined, routine
from mineplanner.search.kernels.mine import TOLERANCE, Mine, Use
from mineplanner.search.kernels.records import NEVER
from mineplanner.search.kernels.workings import Step, Workings

# So that three thirds fit into a whole.
SPARE_SHARE = 1e-9


@routine
def reset_profiles(mine: Mine, workings: Workings) -> None:
    for number in range(mine.resource_count):
        resource = mine.resources[number]
        row = resource.first_level
        for change in range(resource.first_capacity, resource.end_capacity):
            level, capacity = workings.levels[row], mine.capacities[change]
            level.time, level.room, level.users = capacity.time, capacity.capacity * (1.0 + SPARE_SHARE), 1
            row += 1
        workings.levels[row].time = NEVER
        workings.end_of_levels[number] = row


@inlined
def amount_held(use: Use, days: float) -> float:
    return use.amount / days if use.per_day else use.amount


@inlined
def level_at(mine: Mine, workings: Workings, resource: int, time: float) -> int:
    """Return the row of the level in force at a time. Most times asked for lie near the profile's end."""
    first, after, stride = mine.resources[resource].first_level, workings.end_of_levels[resource], 4
    while after - stride > first and workings.levels[after - stride].time > time:
        after, stride = after - stride, 2 * stride
    row = max(first, after - stride)
    while after - row > 1:
        middle = (row + after) >> 1
        row, after = (row, middle) if workings.levels[middle].time > time else (middle, after)
    return row


@inlined
def first_room(mine: Mine, workings: Workings, use: Use, span: tuple[float, float], days: float) -> float:
    """Return the span's start if the use fits into it, or else the first later start of `days` with room, or NEVER."""
    (start, end), amount, levels = span, amount_held(use, days), workings.levels
    row = level_at(mine, workings, use.resource, start)
    while levels[row].time < end - TOLERANCE:
        if levels[row].room < amount and levels[row + 1].time > max(start, levels[row].time) + TOLERANCE:
            start, end = levels[row + 1].time, levels[row + 1].time + days
        row += 1
    return start


@inlined
def last_room(mine: Mine, workings: Workings, use: Use, span: tuple[float, float], days: float) -> float:
    """Return the span's end if the use fits into it, or else the last earlier end of `days` with room."""
    (start, end), amount, levels = span, amount_held(use, days), workings.levels
    row = level_at(mine, workings, use.resource, end)
    while row >= mine.resources[use.resource].first_level and levels[row + 1].time > start + TOLERANCE:
        if levels[row].room < amount and levels[row].time < min(end, levels[row + 1].time) - TOLERANCE:
            start, end = levels[row].time - days, levels[row].time
        row -= 1
    return end


@routine
def hold(mine: Mine, workings: Workings, step: Step, start: float, end: float) -> None:
    """Take what the step's work uses out of the profiles."""
    work, levels = mine.work[step.work], workings.levels
    for number in range(work.first_use, work.end_use):
        use = mine.uses[number]
        first = _add_level(mine, workings, use.resource, start)
        amount = amount_held(use, step.days)
        for row in range(first, _add_level(mine, workings, use.resource, end)):
            levels[row].room -= amount


@routine
def release(mine: Mine, workings: Workings, step: Step, start: float, end: float) -> None:
    """Give back what `hold` took."""
    work, levels = mine.work[step.work], workings.levels
    for number in range(work.first_use, work.end_use):
        use = mine.uses[number]
        first = last = level_at(mine, workings, use.resource, end)
        amount = amount_held(use, step.days)
        while levels[first].time > start:
            first -= 1
            levels[first].room += amount
        _drop_level(workings, use.resource, last)
        _drop_level(workings, use.resource, first)


@inlined
def _add_level(mine: Mine, workings: Workings, resource: int, time: float) -> int:
    levels, row = workings.levels, level_at(mine, workings, resource, time)
    if levels[row].time < time:
        for moved in range(workings.end_of_levels[resource], row - 1, -1):
            levels[moved + 1] = levels[moved]
        workings.end_of_levels[resource] += 1
        row += 1
        levels[row].time, levels[row].users = time, 0
    levels[row].users += 1
    return row


@inlined
def _drop_level(workings: Workings, resource: int, row: int) -> None:
    levels = workings.levels
    levels[row].users -= 1
    if levels[row].users == 0:
        for moved in range(row, workings.end_of_levels[resource]):
            levels[moved] = levels[moved + 1]
        workings.end_of_levels[resource] -= 1

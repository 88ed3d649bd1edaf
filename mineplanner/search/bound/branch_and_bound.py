"""Branch and bound over the process's states, which proves the cheapest on-time plan of a tiny mine.

Steps are taken in order of start, each as early as the rules allow; starting later never pays. A state is dropped if
its bound is no better than the best plan so far, or if one already searched has given the same work to the same
machines no later and no dearer.
"""

from typing import Annotated

import numpy as np

from mineplanner.search.jit import inlined, kernel, routine, spliced
from mineplanner.search.kernels.mine import TOLERANCE, WORK_ROWS, Mine
from mineplanner.search.kernels.records import NEVER, NONE, Row, Table
from mineplanner.search.kernels.routes import shortest_route
from mineplanner.search.kernels.rules import (
    begin_step,
    commit,
    days_late,
    may_drive,
    may_enter,
    net_cost,
    other_end,
    ready_at,
    reset_workings,
    set_times,
    standing_cost,
    standing_days,
    target_cost,
    undo,
)
from mineplanner.search.kernels.workings import NO_BREACH, Step, Workings

MAX_WORK, MAX_FLEET = 20, 8
MAX_BRANCHES = 1024
PRICINGS, MAX_CHANGES = 5, 256
VISITED_ROWS, PROBES = 2**17, 8


class Pricing(Row):
    """A price for each machine's days, and each piece of work at its cheapest under them (a Lagrangian relaxation).

    `least_from` is the least that the fleet's days cost beyond those prices, if driving ends at a change or later.
    """

    day: Annotated[Table[float], MAX_FLEET]
    work: Annotated[Table[float], MAX_WORK]
    least_from: Annotated[Table[float], MAX_CHANGES + 1]


class VisitedState(Row):
    """A state that has been searched. A machine's `free` is kept at the first piece of work that it has."""

    key: int
    cost: float
    start: float
    ties: int  # how many steps start then
    finished: Annotated[Table[float], MAX_WORK]
    free: Annotated[Table[float], MAX_WORK]


class Level(Row):
    """The steps that may come next. Each one's `cost` is that of all steps so far, and `full_cost` is its bound."""

    count: int
    branches: Annotated[Table[Step], MAX_BRANCHES]


class Tree(Row):
    """The state of the search. Work is numbered by its place in `work`, which holds the rows of unfinished work."""

    count: int
    depth: int  # NONE once all is searched
    effort: int
    is_cut_short: bool
    best_cost: float
    longest_lag: float
    longest_transport: float
    work: Annotated[Table[int], MAX_WORK]
    least_days: Annotated[Table[float], MAX_WORK, MAX_FLEET + 1]
    changes: Annotated[Table[float], MAX_CHANGES + 1]  # when a machine comes, goes, stops or starts; then NEVER
    pricing_count: int
    pricings: Annotated[Table[Pricing], PRICINGS]  # the first has each day at its idle cost
    days_gone: Annotated[Table[float], MAX_FLEET]
    days_until_end: Annotated[Table[float], MAX_FLEET]
    is_taken: Annotated[Table[int], MAX_WORK]
    opened: Annotated[Table[float], MAX_WORK, 2]
    signatures: Annotated[Table[int], MAX_FLEET + 1]
    firsts: Annotated[Table[int], MAX_FLEET + 1]
    path: Annotated[Table[Step], MAX_WORK]
    best: Annotated[Table[Step], MAX_WORK]
    levels: Annotated[Table[Level], MAX_WORK]
    state: VisitedState
    places: Annotated[Table[int], WORK_ROWS]  # by row of work
    visited: Annotated[Table[VisitedState], VISITED_ROWS]


@kernel
def search(mine_box: Table[Mine], workings_box: Table[Workings], tree_box: Table[Tree], effort: int) -> None:
    """Go on until all is searched, or this much more effort is spent."""
    mine, workings, tree = mine_box[0], workings_box[0], tree_box[0]
    needs_branches = tree.effort == 0
    if needs_branches:
        reset_workings(mine, workings)
    limit = tree.effort + effort
    while needs_branches or (tree.depth >= 0 and tree.effort < limit):
        if needs_branches:
            _list_branches(mine, workings, tree)
        level, needs_branches = tree.levels[tree.depth], False
        if not _take_next(level, tree):
            tree.depth -= 1
            if tree.depth >= 0:
                _take_back(mine, workings, tree, tree.path[tree.depth])
            continue
        step = tree.path[tree.depth]
        _take(mine, workings, tree, step)
        if tree.depth + 1 == tree.count:
            _keep_as_best(tree)
        else:
            needs_branches = _is_new(mine, workings, tree)
        if needs_branches:
            tree.depth += 1
        else:
            _take_back(mine, workings, tree, step)


@inlined
def _take_next(level: Level, tree: Tree) -> bool:
    """Put the branch with the least bound on the path, if that is below the best cost."""
    least = 0
    for row in range(level.count):
        least = row if level.branches[row].full_cost < level.branches[least].full_cost else least
    if level.count == 0 or level.branches[least].full_cost >= tree.best_cost:
        return False
    level.count -= 1
    tree.path[tree.depth] = level.branches[least]
    level.branches[least] = level.branches[level.count]
    return True


@routine
def _take(mine: Mine, workings: Workings, tree: Tree, step: Step) -> None:
    commit(mine, workings, step)
    tree.is_taken[tree.places[step.work]] = True


@routine
def _take_back(mine: Mine, workings: Workings, tree: Tree, step: Step) -> None:
    undo(mine, workings, step)
    tree.is_taken[tree.places[step.work]] = False


@inlined
def _keep_as_best(tree: Tree) -> None:
    cost = tree.path[tree.depth].full_cost
    tree.best_cost = cost - abs(cost) * 1e-9  # so that plans which differ only by rounding are not searched
    for row in range(tree.count):
        tree.best[row] = tree.path[row]


# Branching


@spliced
def _list_branches(mine: Mine, workings: Workings, tree: Tree) -> None:
    tree.levels[tree.depth].count = 0
    for place in range(tree.count):
        number = tree.work[place]
        work = mine.work[number]
        for side in range(0 if tree.is_taken[place] else 1 + (work.source != work.target)):
            entry = work.target if side else work.source
            ready = ready_at(mine, workings, work, entry)
            for machine in range(mine.machine_count + 1 if ready < NEVER and may_enter(work, entry) else 0):
                if may_drive(mine, machine, number) and not _has_equivalent_crew(mine, workings, machine):
                    for shared in range(1 + (mine.machines[machine].faces > 1)):
                        _list_routes(mine, workings, tree, (number, machine, entry, shared == 1), ready)


@inlined
def _has_equivalent_crew(mine: Mine, workings: Workings, machine: int) -> bool:
    """Return whether an identical crew is as good a choice. Under `last_task`, one that is free sooner may not be."""
    free = workings.fleet[machine].free
    for other in range(mine.machines[machine].first_in_pool, mine.machines[machine].end_of_pool):
        other_free = workings.fleet[other].free
        if (other_free == free and other < machine) or (other_free < free and mine.idle_until_project_end):
            return True
    return False


@spliced
def _list_routes(mine: Mine, workings: Workings, tree: Tree, choice: tuple[int, int, int, bool], ready: float) -> None:
    """List the step with the shortest route, and then with each longer route that is finished sooner."""
    (work, machine, entry, shared), level, by_time = choice, tree.levels[tree.depth], 1e300
    while by_time > 0:
        if level.count == MAX_BRANCHES:
            tree.is_cut_short = True
            return
        step = level.branches[level.count]
        begin_step(mine, workings, step, work, machine, entry, shared)
        finished_by, by_time = by_time, 0.0
        if mine.machines[machine].transported and step.came_from != entry:
            workings.dijkstra.effort = 0
            step.metres = shortest_route(mine, workings, machine, (step.came_from, entry), finished_by)
            tree.effort += workings.dijkstra.effort // 16
            if step.metres == NEVER:
                return
            step.departure = max(step.free_before, workings.dijkstra.labels[entry].time)
            by_time = np.nextafter(step.departure, 0.0) if step.departure > step.free_before else 0.0
        set_times(mine, workings, step, ready)
        by_time = by_time if step.start > ready else 0.0
        level.count += _is_worth_taking(mine, workings, tree, step)


@spliced
def _is_worth_taking(mine: Mine, workings: Workings, tree: Tree, step: Step) -> bool:
    """Set the step's cost and bound, and return whether it may lead to a better plan.

    A step that would start before the previous one is left out, since another order of the steps covers it.
    """
    start, cost = (tree.path[tree.depth - 1].start, tree.path[tree.depth - 1].cost) if tree.depth else (0.0, 0.0)
    tree.effort += 1
    if step.start < start or step.breach != NO_BREACH or _is_late(step.end, mine.work[step.work].deadline):
        return False
    step.cost = cost + net_cost(mine, step)
    _take(mine, workings, tree, step)
    step.full_cost = step.cost + _remaining_bound(mine, workings, tree, step.start, tree.best_cost - step.cost)
    _take_back(mine, workings, tree, step)
    return step.full_cost < tree.best_cost


@inlined
def _is_late(end: float, deadline: float) -> bool:
    """The tolerance is the checker's, so that no plan that it passes is left out."""
    return days_late(end, deadline + 9 * TOLERANCE) > 0


# Bounding


@spliced
def _remaining_bound(mine: Mine, workings: Workings, tree: Tree, now: float, enough: float) -> float:
    """Return the least that the fleet's standing and the work left can cost, if none of that starts before `now`."""
    if tree.depth + 1 == tree.count:
        return standing_cost(mine, workings)
    last_end = 0.0
    for number in range(mine.machine_count):
        last_end = max(last_end, workings.fleet[number].free if workings.fleet[number].last != NONE else 0.0)
    cost = _lagrangian_bound(mine, workings, tree, now, last_end)
    if cost >= enough:
        return cost
    late_cost, earliest_end = _look_ahead(mine, workings, tree, now)
    return late_cost + (_lagrangian_bound(mine, workings, tree, now, earliest_end) if earliest_end > last_end else cost)


@routine
def _lagrangian_bound(mine: Mine, workings: Workings, tree: Tree, now: float, end: float) -> float:
    """Return the best of the pricings' bounds, given that driving does not end before `end`."""
    for number in range(mine.machine_count):
        machine, free = mine.machines[number], _free_from(mine, workings, number, now)
        until = min(end, max(free, now)) if mine.idle_until_project_end else free
        tree.days_gone[number] = standing_days(mine, machine, until)
        tree.days_until_end[number] = standing_days(mine, machine, end)
    change, best = 0, -NEVER
    while tree.changes[change] < end:
        change += 1
    for row in range(tree.pricing_count):
        pricing, cost, standing = tree.pricings[row], 0.0, 0.0
        for place in range(tree.count):
            cost += 0.0 if tree.is_taken[place] else pricing.work[place]
        for number in range(mine.machine_count):
            cost += pricing.day[number] * tree.days_gone[number]
            standing += (mine.machines[number].idle_cost - pricing.day[number]) * tree.days_until_end[number]
        best = max(best, cost + min(standing, pricing.least_from[change]))
    return best


@inlined
def _free_from(mine: Mine, workings: Workings, machine: int, now: float) -> float:
    """Return when a machine can start more work. One that shares itself may have a face to spare before it is free."""
    free = workings.fleet[machine].free
    return min(free, max(now, mine.machines[machine].arrives)) if mine.machines[machine].faces > 1 else free


@spliced
def _look_ahead(mine: Mine, workings: Workings, tree: Tree, now: float) -> tuple[float, float]:
    """Return the least cost of missed targets, NEVER for a missed date, and the earliest end of the driving.

    Each piece of work is given the best machine to itself. The workings hold those times until this returns.
    """
    for place in range(tree.count):
        work = mine.work[tree.work[place]]
        tree.opened[place, 0], tree.opened[place, 1] = workings.opened[work.source], workings.opened[work.target]
    has_gained = True
    while has_gained:
        has_gained = False
        for place in range(tree.count):
            has_gained |= not tree.is_taken[place] and _lower_finish(mine, workings, tree, place, now)
    late_cost = end = 0.0
    for place in range(tree.count):
        number = tree.work[place]
        work, finish = mine.work[number], workings.finished[number]
        end = max(end, finish) if number < mine.heading_count and finish < NEVER else end
        if not tree.is_taken[place]:
            is_lost = finish == NEVER or _is_late(finish, work.deadline)
            late_cost += NEVER if is_lost else target_cost(work, finish)
            workings.finished[number] = NEVER
        workings.opened[work.source], workings.opened[work.target] = tree.opened[place, 0], tree.opened[place, 1]
    tree.effort += 4
    return late_cost, end


@inlined
def _lower_finish(mine: Mine, workings: Workings, tree: Tree, place: int, now: float) -> bool:
    """Give the work its earliest finish under the present times, and return whether that is earlier than before."""
    number = tree.work[place]
    work, opened = mine.work[number], workings.opened
    is_turned = may_enter(work, work.target) and opened[work.target] < opened[work.source]
    entry = work.target if is_turned or not may_enter(work, work.source) else work.source
    ready, finish = max(now, ready_at(mine, workings, work, entry)), workings.finished[number]
    for machine in range(mine.machine_count + 1):
        free = _free_from(mine, workings, machine, now) if machine < mine.machine_count else 0.0
        finish = min(finish, max(ready, free) + tree.least_days[place, machine])
    if finish == workings.finished[number]:
        return False
    workings.finished[number] = finish
    opened[other_end(work, entry)] = min(opened[other_end(work, entry)], finish)
    return True


# Dominance


@spliced
def _is_new(mine: Mine, workings: Workings, tree: Tree) -> bool:
    """Return whether no state searched so far is as good as this one, and remember it."""
    state, settled = tree.state, _record_state(mine, workings, tree)
    first = (state.key >> 20) & (VISITED_ROWS - 1)
    spare = (first + tree.effort % PROBES) & (VISITED_ROWS - 1)
    for probe in range(PROBES):
        row = (first + probe) & (VISITED_ROWS - 1)
        visited = tree.visited[row]
        if visited.key == 0:
            spare = row
            break
        if visited.key == state.key and _dominates(mine, tree, visited, settled):
            return False
    tree.visited[spare] = state
    return True


@inlined
def _record_state(mine: Mine, workings: Workings, tree: Tree) -> float:
    """Fill `tree.state`, and return the time before which it no longer matters when work was finished."""
    state, last = tree.state, tree.path[tree.depth]
    state.key, state.cost, state.start, state.ties = 1, last.cost, last.start, 0
    for number in range(mine.machine_count + 1):
        tree.signatures[number], tree.firsts[number] = 0, MAX_WORK
    for place in range(tree.count):
        state.finished[place] = workings.finished[tree.work[place]]
        state.free[place] = 0.0
    for row in range(tree.depth + 1):
        step = tree.path[row]
        tree.signatures[step.machine] += 1 << (2 * tree.places[step.work] + step.shared)
        tree.firsts[step.machine] = min(tree.firsts[step.machine], tree.places[step.work])
        state.ties += step.start == last.start
    settled = last.start - tree.longest_lag
    for number in range(mine.machine_count + 1):
        machine, standing = mine.machines[number], workings.fleet[number]
        place = standing.place if machine.transported else 0
        name = machine.first_in_pool if mine.machines[machine.first_in_pool].arrives == machine.arrives else number
        state.key += 2 * _hashed(_hashed(tree.signatures[number]) + (name << 32) + place)
        if tree.firsts[number] < MAX_WORK and number < mine.machine_count:
            state.free[tree.firsts[number]] = standing.free
        if machine.transported:
            settled = min(settled, max(standing.free, last.start - tree.longest_transport))
    return settled


@inlined
def _dominates(mine: Mine, tree: Tree, visited: VisitedState, settled: float) -> bool:
    """Return whether the visited state is at least as good as the present one.

    Counting the ties keeps two states that differ only in the order of their steps from ruling each other out.
    """
    state = tree.state
    if visited.cost > state.cost + 1e-12 * abs(state.cost) or (visited.start, visited.ties) > (state.start, state.ties):
        return False
    # Where the last drive is over, its end is what the cost depends on.
    idle_settled = settled if mine.idle_until_project_end and mine.headings_to_drive == tree.count else 0.0
    for place in range(tree.count):
        if visited.finished[place] > max(state.finished[place], settled) + 1e-9:
            return False
        if visited.free[place] > max(state.free[place], idle_settled) + 1e-9:
            return False
    return True


@inlined
def _hashed(value: int) -> int:
    """Return the value mixed by the finaliser of SplitMix64, on signed numbers."""
    value = (value ^ (value >> 30)) * -4658895280553007687
    value = (value ^ (value >> 27)) * -7723592293110705685
    return value ^ (value >> 31)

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

MOST_WORK, MOST_MACHINES = 20, 8
MOST_CHOICES = 1024
PRICINGS, MOST_CHANGES = 5, 256
MEMORY_ROWS, PROBES = 2**17, 8


class Pricing(Row):
    """A price for each machine's days, and each piece of work at its cheapest under them (a Lagrangian relaxation).

    `least_from` is the least that the fleet's days cost beyond those prices, if driving ends at a change or later.
    """

    day: Annotated[Table[float], MOST_MACHINES]
    work: Annotated[Table[float], MOST_WORK]
    least_from: Annotated[Table[float], MOST_CHANGES + 1]


class Seen(Row):
    """A state that has been searched. A machine's `free` is kept at the first piece of work that it has."""

    key: int
    cost: float
    start: float
    ties: int  # how many steps start then
    finished: Annotated[Table[float], MOST_WORK]
    free: Annotated[Table[float], MOST_WORK]


class Depth(Row):
    """The steps that may come next. Each one's `cost` is that of all steps so far, and its `outlay` its bound."""

    count: int
    choices: Annotated[Table[Step], MOST_CHOICES]


class Proof(Row):
    """Work is counted here by its place in `work`, which holds the rows of that still to do."""

    count: int
    depth: int  # NONE once all is searched
    effort: int
    is_cut_short: bool
    best_cost: float
    longest_lag: float
    longest_transport: float
    work: Annotated[Table[int], MOST_WORK]
    least_days: Annotated[Table[float], MOST_WORK, MOST_MACHINES + 1]
    changes: Annotated[Table[float], MOST_CHANGES + 1]  # when a machine comes, goes, stops or starts; then NEVER
    pricing_count: int
    pricings: Annotated[Table[Pricing], PRICINGS]  # the first has each day at its idle cost
    days_gone: Annotated[Table[float], MOST_MACHINES]
    days_until_end: Annotated[Table[float], MOST_MACHINES]
    is_taken: Annotated[Table[int], MOST_WORK]
    opened: Annotated[Table[float], MOST_WORK, 2]
    signatures: Annotated[Table[int], MOST_MACHINES + 1]
    firsts: Annotated[Table[int], MOST_MACHINES + 1]
    path: Annotated[Table[Step], MOST_WORK]
    best: Annotated[Table[Step], MOST_WORK]
    depths: Annotated[Table[Depth], MOST_WORK]
    now: Seen
    places: Annotated[Table[int], WORK_ROWS]  # by row of work
    memory: Annotated[Table[Seen], MEMORY_ROWS]


@kernel
def search(mine_box: Table[Mine], workings_box: Table[Workings], proof_box: Table[Proof], effort: int) -> None:
    """Go on until all is searched, or this much more effort is spent."""
    mine, workings, proof = mine_box[0], workings_box[0], proof_box[0]
    needs_choices = proof.effort == 0
    if needs_choices:
        reset_workings(mine, workings)
    limit = proof.effort + effort
    while needs_choices or (proof.depth >= 0 and proof.effort < limit):
        if needs_choices:
            _list_choices(mine, workings, proof)
        depth, needs_choices = proof.depths[proof.depth], False
        if not _take_next(depth, proof):
            proof.depth -= 1
            if proof.depth >= 0:
                _take_back(mine, workings, proof, proof.path[proof.depth])
            continue
        step = proof.path[proof.depth]
        _take(mine, workings, proof, step)
        if proof.depth + 1 == proof.count:
            _keep_as_best(proof)
        else:
            needs_choices = _is_new(mine, workings, proof)
        if needs_choices:
            proof.depth += 1
        else:
            _take_back(mine, workings, proof, step)


@inlined
def _take_next(depth: Depth, proof: Proof) -> bool:
    """Put the choice with the least bound on the path, if that is below the best cost."""
    least = 0
    for row in range(depth.count):
        least = row if depth.choices[row].outlay < depth.choices[least].outlay else least
    if depth.count == 0 or depth.choices[least].outlay >= proof.best_cost:
        return False
    depth.count -= 1
    proof.path[proof.depth] = depth.choices[least]
    depth.choices[least] = depth.choices[depth.count]
    return True


@routine
def _take(mine: Mine, workings: Workings, proof: Proof, step: Step) -> None:
    commit(mine, workings, step)
    proof.is_taken[proof.places[step.work]] = True


@routine
def _take_back(mine: Mine, workings: Workings, proof: Proof, step: Step) -> None:
    undo(mine, workings, step)
    proof.is_taken[proof.places[step.work]] = False


@inlined
def _keep_as_best(proof: Proof) -> None:
    cost = proof.path[proof.depth].outlay
    proof.best_cost = cost - abs(cost) * 1e-9  # so that plans which differ only by rounding are not searched
    for row in range(proof.count):
        proof.best[row] = proof.path[row]


# Branching


@spliced
def _list_choices(mine: Mine, workings: Workings, proof: Proof) -> None:
    proof.depths[proof.depth].count = 0
    for place in range(proof.count):
        number = proof.work[place]
        work = mine.work[number]
        for side in range(0 if proof.is_taken[place] else 1 + (work.source != work.target)):
            entry = work.target if side else work.source
            ready = ready_at(mine, workings, work, entry)
            for machine in range(mine.machine_count + 1 if ready < NEVER and may_enter(work, entry) else 0):
                if may_drive(mine, machine, number) and not _has_stand_in(mine, workings, machine):
                    for shared in range(1 + (mine.machines[machine].faces > 1)):
                        _list_routes(mine, workings, proof, (number, machine, entry, shared == 1), ready)


@inlined
def _has_stand_in(mine: Mine, workings: Workings, machine: int) -> bool:
    """Whether a crew just like it is as good a choice. Under `last_task` one that is free sooner may not be."""
    free = workings.fleet[machine].free
    for other in range(mine.machines[machine].first_in_pool, mine.machines[machine].end_of_pool):
        other_free = workings.fleet[other].free
        if (other_free == free and other < machine) or (other_free < free and mine.idle_until_project_end):
            return True
    return False


@spliced
def _list_routes(
    mine: Mine, workings: Workings, proof: Proof, choice: tuple[int, int, int, bool], ready: float
) -> None:
    """List the step with the shortest route, then with each longer one that can be left on sooner."""
    (work, machine, entry, shared), depth, by_time = choice, proof.depths[proof.depth], 1e300
    while by_time > 0:
        if depth.count == MOST_CHOICES:
            proof.is_cut_short = True
            return
        step = depth.choices[depth.count]
        begin_step(mine, workings, step, work, machine, entry, shared)
        finished_by, by_time = by_time, 0.0
        if mine.machines[machine].transported and step.came_from != entry:
            workings.finder.effort = 0
            step.metres = shortest_route(mine, workings, machine, (step.came_from, entry), finished_by)
            proof.effort += workings.finder.effort // 16
            if step.metres == NEVER:
                return
            step.departure = max(step.free_before, workings.finder.marks[entry].time)
            by_time = np.nextafter(step.departure, 0.0) if step.departure > step.free_before else 0.0
        set_times(mine, workings, step, ready)
        by_time = by_time if step.start > ready else 0.0
        depth.count += _is_worth_taking(mine, workings, proof, step)


@spliced
def _is_worth_taking(mine: Mine, workings: Workings, proof: Proof, step: Step) -> bool:
    """One that could start before the last step is reached in another order."""
    start, cost = (proof.path[proof.depth - 1].start, proof.path[proof.depth - 1].cost) if proof.depth else (0.0, 0.0)
    proof.effort += 1
    if step.start < start or step.breach != NO_BREACH or _is_late(step.end, mine.work[step.work].deadline):
        return False
    step.cost = cost + net_cost(mine, step)
    _take(mine, workings, proof, step)
    step.outlay = step.cost + _cost_to_come(mine, workings, proof, step.start, proof.best_cost - step.cost)
    _take_back(mine, workings, proof, step)
    return step.outlay < proof.best_cost


@inlined
def _is_late(end: float, deadline: float) -> bool:
    """As leniently as the checker, so that no plan that it passes is left out."""
    return days_late(end, deadline + 9 * TOLERANCE) > 0


# Bounding


@spliced
def _cost_to_come(mine: Mine, workings: Workings, proof: Proof, now: float, enough: float) -> float:
    """Return the least that the fleet's standing and the work left can cost, if none of that starts before `now`."""
    if proof.depth + 1 == proof.count:
        return standing_cost(mine, workings)
    last_end = 0.0
    for number in range(mine.machine_count):
        last_end = max(last_end, workings.fleet[number].free if workings.fleet[number].last != NONE else 0.0)
    cost = _priced(mine, workings, proof, now, last_end)
    if cost >= enough:
        return cost
    late_cost, earliest_end = _look_ahead(mine, workings, proof, now)
    return late_cost + (_priced(mine, workings, proof, now, earliest_end) if earliest_end > last_end else cost)


@routine
def _priced(mine: Mine, workings: Workings, proof: Proof, now: float, end: float) -> float:
    """Return the best of the pricings' bounds, given that driving does not end before `end`."""
    for number in range(mine.machine_count):
        machine, free = mine.machines[number], _free_from(mine, workings, number, now)
        until = min(end, max(free, now)) if mine.idle_until_project_end else free
        proof.days_gone[number] = standing_days(mine, machine, until)
        proof.days_until_end[number] = standing_days(mine, machine, end)
    change, best = 0, -NEVER
    while proof.changes[change] < end:
        change += 1
    for row in range(proof.pricing_count):
        pricing, cost, standing = proof.pricings[row], 0.0, 0.0
        for place in range(proof.count):
            cost += 0.0 if proof.is_taken[place] else pricing.work[place]
        for number in range(mine.machine_count):
            cost += pricing.day[number] * proof.days_gone[number]
            standing += (mine.machines[number].idle_cost - pricing.day[number]) * proof.days_until_end[number]
        best = max(best, cost + min(standing, pricing.least_from[change]))
    return best


@inlined
def _free_from(mine: Mine, workings: Workings, machine: int, now: float) -> float:
    """A machine that shares itself may have a face to spare before all its work ends."""
    free = workings.fleet[machine].free
    return min(free, max(now, mine.machines[machine].arrives)) if mine.machines[machine].faces > 1 else free


@spliced
def _look_ahead(mine: Mine, workings: Workings, proof: Proof, now: float) -> tuple[float, float]:
    """Return the least cost of missed targets, NEVER for a missed date, and the earliest end of the driving.

    Each piece of work is given the best machine to itself. The workings hold those times for a moment.
    """
    for place in range(proof.count):
        work = mine.work[proof.work[place]]
        proof.opened[place, 0], proof.opened[place, 1] = workings.opened[work.source], workings.opened[work.target]
    has_gained = True
    while has_gained:
        has_gained = False
        for place in range(proof.count):
            has_gained |= not proof.is_taken[place] and _hasten(mine, workings, proof, place, now)
    late_cost = end = 0.0
    for place in range(proof.count):
        number = proof.work[place]
        work, finish = mine.work[number], workings.finished[number]
        end = max(end, finish) if number < mine.heading_count and finish < NEVER else end
        if not proof.is_taken[place]:
            is_lost = finish == NEVER or _is_late(finish, work.deadline)
            late_cost += NEVER if is_lost else target_cost(work, finish)
            workings.finished[number] = NEVER
        workings.opened[work.source], workings.opened[work.target] = proof.opened[place, 0], proof.opened[place, 1]
    proof.effort += 4
    return late_cost, end


@inlined
def _hasten(mine: Mine, workings: Workings, proof: Proof, place: int, now: float) -> bool:
    number = proof.work[place]
    work, opened = mine.work[number], workings.opened
    is_turned = may_enter(work, work.target) and opened[work.target] < opened[work.source]
    entry = work.target if is_turned or not may_enter(work, work.source) else work.source
    ready, finish = max(now, ready_at(mine, workings, work, entry)), workings.finished[number]
    for machine in range(mine.machine_count + 1):
        free = _free_from(mine, workings, machine, now) if machine < mine.machine_count else 0.0
        finish = min(finish, max(ready, free) + proof.least_days[place, machine])
    if finish == workings.finished[number]:
        return False
    workings.finished[number] = finish
    opened[other_end(work, entry)] = min(opened[other_end(work, entry)], finish)
    return True


# Dominance


@spliced
def _is_new(mine: Mine, workings: Workings, proof: Proof) -> bool:
    """Return whether no state searched so far is as good as this one, and remember it."""
    state, settled = proof.now, _describe(mine, workings, proof)
    first = (state.key >> 20) & (MEMORY_ROWS - 1)
    spare = (first + proof.effort % PROBES) & (MEMORY_ROWS - 1)
    for probe in range(PROBES):
        row = (first + probe) & (MEMORY_ROWS - 1)
        seen = proof.memory[row]
        if seen.key == 0:
            spare = row
            break
        if seen.key == state.key and _dominates(mine, proof, seen, settled):
            return False
    proof.memory[spare] = state
    return True


@inlined
def _describe(mine: Mine, workings: Workings, proof: Proof) -> float:
    """Fill `now`, and return the time before which it no longer matters when work was finished."""
    state, last = proof.now, proof.path[proof.depth]
    state.key, state.cost, state.start, state.ties = 1, last.cost, last.start, 0
    for number in range(mine.machine_count + 1):
        proof.signatures[number], proof.firsts[number] = 0, MOST_WORK
    for place in range(proof.count):
        state.finished[place] = workings.finished[proof.work[place]]
        state.free[place] = 0.0
    for row in range(proof.depth + 1):
        step = proof.path[row]
        proof.signatures[step.machine] += 1 << (2 * proof.places[step.work] + step.shared)
        proof.firsts[step.machine] = min(proof.firsts[step.machine], proof.places[step.work])
        state.ties += step.start == last.start
    settled = last.start - proof.longest_lag
    for number in range(mine.machine_count + 1):
        machine, standing = mine.machines[number], workings.fleet[number]
        place = standing.place if machine.transported else 0
        name = machine.first_in_pool if mine.machines[machine.first_in_pool].arrives == machine.arrives else number
        state.key += 2 * _scrambled(_scrambled(proof.signatures[number]) + (name << 32) + place)
        if proof.firsts[number] < MOST_WORK and number < mine.machine_count:
            state.free[proof.firsts[number]] = standing.free
        if machine.transported:
            settled = min(settled, max(standing.free, last.start - proof.longest_transport))
    return settled


@inlined
def _dominates(mine: Mine, proof: Proof, seen: Seen, settled: float) -> bool:
    """Counting the ties keeps two states from each being dropped for the other's sake, through a change of order."""
    state = proof.now
    if seen.cost > state.cost + 1e-12 * abs(state.cost) or (seen.start, seen.ties) > (state.start, state.ties):
        return False
    # Where the last drive is over, its end is what the cost depends on.
    idle_settled = settled if mine.idle_until_project_end and mine.headings_to_drive == proof.count else 0.0
    for place in range(proof.count):
        if seen.finished[place] > max(state.finished[place], settled) + 1e-9:
            return False
        if seen.free[place] > max(state.free[place], idle_settled) + 1e-9:
            return False
    return True


@inlined
def _scrambled(value: int) -> int:
    """The finaliser of SplitMix64, on signed numbers."""
    value = (value ^ (value >> 30)) * -4658895280553007687
    value = (value ^ (value >> 27)) * -7723592293110705685
    return value ^ (value >> 31)

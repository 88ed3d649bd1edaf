"""Time windows, so that the cost of judging a move does not grow with the mine.

Moves are timed only to the window's end. What lies beyond is summed up once for the window: by when each machine and
heading is needed there, and what a day of each machine is worth.
"""

from mineplanner.search.jit import inlined
from mineplanner.search.kernels.basics import days_late, standing_cost, transport_cost, transport_days
from mineplanner.search.kernels.chance import any_scale, uniform
from mineplanner.search.kernels.routes import least_metres
from mineplanner.search.kernels.sequence import Sequence, wind_to
from mineplanner.search.kernels.tables import NEVER, NONE, Mine

# Steps that are timed but not moved, by machine, so that most machines leave a window where they left it before.
OVERLAP_PER_MACHINE = 2
# Falling behind by this many typical headings costs a machine double, for it holds others up.
TOLERATED_DRIFT = 2.0
# The same for ending apart from the others, while the search is not yet rigorous.
TOLERATED_SPREAD = 5.0


@inlined
def next_window(mine: Mine, sequence: Sequence) -> None:
    """Windows sweep the list, overlapping by half; each sweep has a length of its own."""
    if sequence.stop in (0, sequence.count):
        sequence.window_length = int(
            any_scale(
                sequence.dice, 1.0 * sequence.shortest_window, 2.0 * max(sequence.count, sequence.shortest_window)
            )
        )
        sequence.first, sequence.end = 0, int(sequence.window_length * (0.5 + 0.5 * uniform(sequence.dice)))
    else:
        sequence.first, sequence.end = (
            sequence.end - sequence.window_length // 2,
            sequence.end + sequence.window_length // 2,
        )
    sequence.stop = sequence.end + OVERLAP_PER_MACHINE * mine.machine_count
    if sequence.window_length >= sequence.count or sequence.stop + sequence.window_length // 4 >= sequence.count:
        sequence.end = sequence.stop = sequence.count


@inlined
def restore_due_dates(mine: Mine, sequence: Sequence) -> None:
    for heading in range(mine.heading_count):
        sequence.headings[heading].deadline = mine.headings[heading].due


@inlined
def look_beyond(mine: Mine, sequence: Sequence) -> None:
    """A backward pass over the steps beyond the window, which are to become no later than they are."""
    fleet, headings = sequence.fleet, sequence.headings
    sequence.latest_opening[: mine.crossing_count] = NEVER
    for machine in range(mine.machine_count):
        fleet[machine].latest_free, fleet[machine].next_entry, fleet[machine].alias = NEVER, NONE, sequence.count
    for position in range(sequence.count - 1, sequence.first - 1, -1):
        step = sequence.steps[position]
        state, own = fleet[step.machine], headings[step.heading]
        if step.end < step.opened_before:
            own.deadline = min(own.deadline, sequence.latest_opening[step.exit])
        if position < sequence.stop:
            continue
        latest_start = max(step.end, min(own.deadline, state.latest_free)) - (step.end - step.start)
        sequence.latest_opening[step.entry] = min(sequence.latest_opening[step.entry], latest_start)
        for row in range(mine.headings[step.heading].first_predecessor, mine.headings[step.heading].end_predecessor):
            headings[mine.related[row]].deadline = min(headings[mine.related[row]].deadline, latest_start)
        state.latest_free, state.next_entry, state.alias = latest_start, step.entry, position
        if step.metres > 0:
            state.latest_free -= transport_days(mine.machines[step.machine], step.metres)
        for leg in range(step.route_length):
            passed = headings[sequence.routes[step.heading, step.route_slot, leg]]
            passed.deadline = min(passed.deadline, state.latest_free)
    wind_to(sequence, sequence.stop)
    for machine in range(mine.machine_count):
        state = fleet[machine]
        state.latest_free += _link_days(mine, sequence, machine)
        state.expected_free = state.free + _link_days(mine, sequence, machine)
    _rank_pools(mine, sequence)


@inlined
def _rank_pools(mine: Mine, sequence: Sequence) -> None:
    """The first crew of a pool to come free will take the first step beyond, so expectations are kept by rank."""
    fleet = sequence.fleet
    for machine in range(mine.machine_count):
        for crew in range(machine + 1, mine.machines[machine].end_of_pool):
            one, other = fleet[machine], fleet[crew]
            if other.alias < one.alias:
                one.alias, other.alias = other.alias, one.alias
                one.latest_free, other.latest_free = other.latest_free, one.latest_free
            if other.expected_free < one.expected_free:
                one.expected_free, other.expected_free = other.expected_free, one.expected_free


@inlined
def closing_figures(mine: Mine, sequence: Sequence) -> tuple[float, float]:
    """The cost and days late to add to the last timed step's, with the state wound to the window's stop."""
    if sequence.stop == sequence.count:
        smooth = _smooth_idle_cost(mine, sequence)
        return final_idle_cost(mine, sequence) * sequence.rigour + smooth * (1.0 - sequence.rigour), 0.0
    cost = late = 0.0
    fleet, drift_days = sequence.fleet, TOLERATED_DRIFT * mine.typical_days
    for number in range(mine.machine_count):
        machine, state, rank = mine.machines[number], fleet[number], mine.machines[number].first_in_pool
        for crew in range(machine.first_in_pool, machine.end_of_pool):
            rank += (fleet[crew].free, crew) < (state.free, number)
        link_days = _link_days(mine, sequence, number)
        if link_days > 0:
            cost += transport_cost(machine, least_metres(mine, state.place, state.next_entry))
            cost -= machine.idle_cost * link_days
        free = state.free + link_days
        behind = max(0.0, free - fleet[rank].expected_free)
        cost += machine.day_cost * (free + behind * behind / drift_days)
        late += days_late(free, fleet[rank].latest_free)
    return cost, late


@inlined
def final_idle_cost(mine: Mine, sequence: Sequence) -> float:
    makespan = cost = 0.0
    for machine in range(mine.machine_count):
        state = sequence.fleet[machine]
        makespan = max(makespan, state.free if state.last != NONE else 0.0)
    for machine in range(mine.machine_count):
        cost += standing_cost(mine, mine.machines[machine], sequence.fleet[machine].free, makespan)
    return cost


@inlined
def _smooth_idle_cost(mine: Mine, sequence: Sequence) -> float:
    """Mild on machines that end apart. The true cost would refuse nearly every move that shifts work between them."""
    prices = days = squares = 0.0
    for machine in range(mine.machine_count):
        price, free = mine.machines[machine].day_cost, sequence.fleet[machine].free
        prices, days, squares = prices + price, days + price * free, squares + price * free * free
    if prices == 0 or not mine.idle_until_project_end:
        return days
    return float(days + (squares - days * days / prices) / (TOLERATED_SPREAD * mine.typical_days))


@inlined
def _link_days(mine: Mine, sequence: Sequence, machine: int) -> float:
    """At least how long the transport to its first step beyond the window takes."""
    state = sequence.fleet[machine]
    if not mine.machines[machine].transported or state.next_entry in (NONE, state.place):
        return 0.0
    return transport_days(mine.machines[machine], least_metres(mine, state.place, state.next_entry))

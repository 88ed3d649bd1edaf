"""Time windows, so that the cost of judging a move does not grow with the mine.

Moves are timed only to the window's end. What lies beyond is summed up once for the window: by when each machine and
heading is needed there, and what a day of each machine is worth.
"""

from mineplanner.search.jit import inlined, routine
from mineplanner.search.kernels.chains import latest_finish, pass_back
from mineplanner.search.kernels.mine import Mine
from mineplanner.search.kernels.preferences import days_with_no_spare_face, least_margin
from mineplanner.search.kernels.records import NEVER, NONE
from mineplanner.search.kernels.rng import log_uniform, uniform
from mineplanner.search.kernels.routes import least_metres
from mineplanner.search.kernels.rules import days_late, standing_cost, transport_cost, transport_days
from mineplanner.search.kernels.sequence import Sequence, draw_late_step, seek

# Steps that are timed but not moved, by machine, so that most machines leave a window where they left it before.
OVERLAP_PER_MACHINE = 2
# Falling behind by this many typical headings costs a machine double, for it holds others up.
TOLERATED_DRIFT = 2.0
# The same for ending apart from the others, until the true idle cost takes over.
TOLERATED_SPREAD = 10.0
LONGEST_WINDOW = 2000.0
# Until a plan has been on time: the chance that a window lies around a late step, and its least length.
FOCUS_CHANCE, SHORTEST_FOCUS = 0.7, 20.0
# After a window, a day cost changes by this share of the mean one if its machine ends so many typical days apart.
DAY_COST_GAIN, FULL_GAIN_DAYS = 0.03, 4.0


@inlined
def next_window(mine: Mine, sequence: Sequence) -> None:
    """Move the window on by half its length. Each sweep of the worker's segment draws a new length.

    Until a plan has been on time, some windows are short ones around a late step.
    """
    first, end, overlap = sequence.segment_first, sequence.segment_end, OVERLAP_PER_MACHINE * mine.machine_count
    late_before = sequence.steps[first - 1].late if first > 0 else 0.0
    if sequence.best_late > 0 and sequence.steps[end - 1].late > late_before and uniform(sequence.rng) < FOCUS_CHANCE:
        late = draw_late_step(sequence, first, end)
        length = int(log_uniform(sequence.rng, SHORTEST_FOCUS, max(SHORTEST_FOCUS, 1.0 * sequence.shortest_window)))
        sequence.first, sequence.end = max(first, late - length), late + 1 + length // 2
        sequence.stop = sequence.end + overlap
        if sequence.stop < end:
            return
    if sequence.swept_end == NONE:
        longest = max(1.0 * sequence.shortest_window, min(LONGEST_WINDOW, 2.0 * (end - first)))
        sequence.window_length = int(log_uniform(sequence.rng, 1.0 * sequence.shortest_window, longest))
        sequence.first, sequence.end = first, first + int(sequence.window_length * (0.5 + 0.5 * uniform(sequence.rng)))
    else:
        half = sequence.window_length // 2
        sequence.first, sequence.end = max(first, sequence.swept_end - half), sequence.swept_end + half
    sequence.stop = sequence.end + overlap
    if sequence.window_length >= end - first or sequence.stop + sequence.window_length // 4 >= end:
        sequence.end, sequence.stop = end if end == sequence.count else end - overlap, end
    sequence.swept_end = sequence.end if sequence.stop < end else NONE


@inlined
def summarise_rest(mine: Mine, sequence: Sequence) -> None:
    """Pass back what the steps beyond the window need in order to become no later than they may, or than they are."""
    fleet, latest = sequence.fleet, sequence.latest
    for machine in range(mine.machine_count + 1):
        fleet[machine].next_entry, fleet[machine].alias = NONE, sequence.count
    for position in range(sequence.count - 1, sequence.first - 1, -1):
        step = sequence.steps[position]
        end = max(step.end, latest_finish(mine, latest, step))
        if position >= sequence.stop:
            pass_back(mine, sequence, latest, step, end - (step.end - step.start))
            fleet[step.machine].next_entry, fleet[step.machine].alias = step.entry, position
    seek(mine, sequence, sequence.stop)
    for machine in range(mine.machine_count):
        free = sequence.workings.fleet[machine].free
        fleet[machine].expected_free = free + _link_days(mine, sequence, machine)
        # A shared drive may run on beside the first ones beyond the window.
        latest.free[machine] = max(free, latest.free[machine]) + _link_days(mine, sequence, machine)
    _rank_pools(mine, sequence)


@inlined
def _rank_pools(mine: Mine, sequence: Sequence) -> None:
    """Sort what is expected of a pool's crews by rank, since the first to come free takes the first step beyond."""
    fleet, latest_free = sequence.fleet, sequence.latest.free
    for machine in range(mine.machine_count):
        for crew in range(machine + 1, mine.machines[machine].end_of_pool):
            one, other = fleet[machine], fleet[crew]
            if other.alias < one.alias:
                one.alias, other.alias = other.alias, one.alias
                latest_free[machine], latest_free[crew] = latest_free[crew], latest_free[machine]
            if other.expected_free < one.expected_free:
                one.expected_free, other.expected_free = other.expected_free, one.expected_free


@routine
def window_figures(mine: Mine, sequence: Sequence, tried_from: int) -> tuple[float, float]:
    """Return the cost and days late of the list whose steps from that place to the window's stop are the trial's.

    The workings are at that stop.
    """
    last = sequence.trial[sequence.stop - 1] if tried_from < sequence.stop else sequence.steps[sequence.stop - 1]
    cost, late = last.cost + preference_charge(mine, sequence, tried_from, sequence.stop), last.late
    if sequence.stop == sequence.count:
        smooth = _smooth_idle_cost(mine, sequence)
        return cost + standing_cost(mine, sequence.workings) * sequence.exact_idle_share + smooth * (
            1.0 - sequence.exact_idle_share
        ), late
    fleet, drift_days = sequence.workings.fleet, TOLERATED_DRIFT * mine.typical_days
    for number in range(mine.machine_count):
        machine, state, rank = mine.machines[number], fleet[number], mine.machines[number].first_in_pool
        for crew in range(machine.first_in_pool, machine.end_of_pool):
            rank += (fleet[crew].free, crew) < (state.free, number)
        link_days = _link_days(mine, sequence, number)
        if link_days > 0:
            cost += transport_cost(machine, least_metres(mine, state.place, sequence.fleet[number].next_entry))
            cost -= machine.idle_cost * link_days
        free = state.free + link_days
        behind = max(0.0, free - sequence.fleet[rank].expected_free)
        cost += sequence.fleet[number].day_cost * (free + behind * behind / drift_days)
        late += days_late(free, sequence.latest.free[rank])
    return cost, late


@routine
def preference_charge(mine: Mine, sequence: Sequence, tried_from: int, tried_until: int) -> float:
    """Return what the preferences charge beyond the steps' own costs, which hold the other prices already."""
    steps, trial, tried, charge = sequence.steps, sequence.trial, (tried_from, tried_until), 0.0
    if mine.least_margin_price > 0:
        charge -= mine.least_margin_price * least_margin(mine, steps, trial, tried)
    if mine.no_spare_face_price > 0:
        charge += mine.no_spare_face_price * days_with_no_spare_face(mine, steps, trial, tried, sequence.keys)
    return charge


@inlined
def _smooth_idle_cost(mine: Mine, sequence: Sequence) -> float:
    """Return an idle cost that is mild on machines ending apart. The true one would refuse nearly every move."""
    prices = days = squares = 0.0
    for machine in range(mine.machine_count):
        price, free = sequence.fleet[machine].day_cost, sequence.workings.fleet[machine].free
        prices, days, squares = prices + price, days + price * free, squares + price * free * free
    if prices == 0 or not mine.idle_until_project_end:
        return days
    return days + (squares - days * days / prices) / (TOLERATED_SPREAD * mine.typical_days)


@inlined
def adapt_day_costs(mine: Mine, sequence: Sequence) -> None:
    """Raise the day cost of machines that end late, and lower the others', so that every window shares out the work.

    This is a subgradient step on the fleet's idle cost, which the day costs add up to. The workings are at the end.
    """
    notes, states, total, mean = sequence.fleet, sequence.workings.fleet, 0.0, 0.0
    for number in range(mine.machine_count):
        if mine.machines[number].leaves == NEVER:
            total, mean = total + notes[number].day_cost, mean + notes[number].day_cost * states[number].free
    if total == 0 or not mine.idle_until_project_end:
        return
    step, new_total = DAY_COST_GAIN * (1.0 - sequence.exact_idle_share) * total / mine.machine_count, 0.0
    for number in range(mine.machine_count):
        machine, free = mine.machines[number], 0.0
        if machine.leaves == NEVER:
            for crew in range(machine.first_in_pool, machine.end_of_pool):
                free += states[crew].free / (machine.end_of_pool - machine.first_in_pool)
            excess = (free - mean / total) / (FULL_GAIN_DAYS * mine.typical_days)
            notes[number].day_cost = max(0.0, notes[number].day_cost + step * min(1.0, max(-1.0, excess)))
            new_total += notes[number].day_cost
    for number in range(mine.machine_count):
        if mine.machines[number].leaves == NEVER:
            notes[number].day_cost *= total / new_total


@inlined
def _link_days(mine: Mine, sequence: Sequence, machine: int) -> float:
    """Return a lower bound on the days of the machine's transport to its first step beyond the window."""
    place, next_entry = sequence.workings.fleet[machine].place, sequence.fleet[machine].next_entry
    if not mine.machines[machine].transported or next_entry in (NONE, place):
        return 0.0
    return transport_days(mine.machines[machine], least_metres(mine, place, next_entry))

"""The local criterion, q = ΔQ + Q̂ + Σ aᵢ·φᵢ + Σ bⱼ·ρⱼ.

Each term gives the money that a decision adds or saves against letting the machine wait. They are compared per day
of the machine that the decision takes up, or short headings would always win.
"""

from mineplanner.search.jit import inlined
from mineplanner.search.kernels.analysis import MAX_PRESSURE, expected_waiting_cost, pressure
from mineplanner.search.kernels.coefficients import (
    CAUTION,
    DEPTH,
    PAIRING,
    SCATTER,
    TIE_BREAK,
)
from mineplanner.search.kernels.mine import TOLERANCE, MachineRow, Mine
from mineplanner.search.kernels.records import NEVER, NONE
from mineplanner.search.kernels.rng import fixed_noise
from mineplanner.search.kernels.rules import transport_cost, transport_days
from mineplanner.search.kernels.state import Option, Process

# What a term is worth at weight 1, as a share of the work that the machine does in the same time.
URGENCY_SHARE = 0.3
# A way that runs out of slack is surely late; a workload that does may still be shared out better.
SAFETY_FACTOR, RESERVE_FACTOR = 3.0, 0.5
# What the baseload machines' pressure counts beside the whole fleet's.
BASELOAD_SHARE = 0.4
# The shares of a fast machine's diverted work that the two date terms charge.
SAFETY_DIVERSION, RESERVE_DIVERSION = 0.04, 0.12
# What φ₂ charges a slow machine for using up the time that a way needs for sharing the fleet.
RESERVE_PENALTY = 3.0
BUSY_SHARE = 0.15
# How much ρ₁ minds whose waiting is dear, and work that the whole fleet would wait for.
IDLE_AWARENESS = 0.5
FACE_SHARE, DEPTH_SHARE = 0.03, 0.02
# The share of its extra driving cost that a dearer machine is charged again.
DEARNESS_SHARE = 0.15
# The share of a transport's cost that is charged again.
TRANSPORT_SHARE = 0.25
MAX_FACES_COUNTED = 3
SHORTAGE_FACTOR = 4.0
DEEPEST = 1.5


@inlined
def added_cost(mine: Mine, option: Option) -> float:
    """Return ΔQ: driving and transport, less the waiting that they replace."""
    machine = mine.machines[option.machine]
    driving = mine.drives[machine.type, option.heading].cost - machine.waiting_cost * option.machine_days
    return driving + net_transport_cost(machine, option.metres)


@inlined
def remaining_cost(mine: Mine, process: Process, option: Option) -> float:
    """Return the change in Q̂: the heading leaves the relaxation, and the fleet waits while it outlasts the rest.

    A long run of headings behind it that is begun now is less likely to outlast the rest later.
    """
    heading, machine = mine.work[option.heading], mine.machines[option.machine]
    expected_end = max(process.horizon, process.baseload_free + heading.baseload_days)
    overrun = max(0.0, option.end - expected_end)
    saved = heading.value + net_transport_cost(machine, option.postponed)
    saved += expected_waiting_cost(mine, process, option.machine)
    if machine.baseload and process.workings.opened[option.exit] == NEVER:
        days_beyond = mine.crossings[option.exit].days_beyond * option.days / heading.baseload_days
        depth = min(DEEPEST, days_beyond / (process.horizon - process.now + option.days)) ** 2
        saved += DEPTH_SHARE * process.coefficients[DEPTH] * depth * _worth(mine, option)
    return mine.fleet_idle_cost * overrun - saved


@inlined
def nudge(mine: Mine, process: Process, option: Option) -> float:
    """Return ε: a small sum, fixed for each heading, that breaks near ties. It is part of the learned form."""
    scatter = process.coefficients[SCATTER] * fixed_noise(process.coefficients[TIE_BREAK], option.heading)
    return scatter * _worth(mine, option)


@inlined
def due_safety(mine: Mine, process: Process, option: Option) -> float:
    """Return φ₁: a reward where a way has little slack, but a penalty if only a faster machine keeps the date."""
    heading, way = mine.work[option.heading], process.work[option.heading]
    if way.date == NONE:
        return SAFETY_DIVERSION * _diverted_work(mine, process, option)
    if _loses_date(mine, process, option, way.latest_end):
        return SAFETY_FACTOR * MAX_PRESSURE * URGENCY_SHARE * _worth(mine, option)
    if _loses_date(mine, process, option, way.shared_end):
        return 0.0  # no way to hurry, and φ₂ charges for it
    fleet_pressure = pressure(way.latest_end - heading.fast_days - process.now, process.far_lookahead)
    if mine.machines[option.machine].transported:
        baseload_pressure = pressure(way.baseload_end - heading.baseload_days - process.now, process.lookahead)
    else:
        # A crew gets there for nothing, so it sets out early enough to drive the whole way at its own pace.
        own_pace = (way.aim - way.baseload_end + heading.baseload_days) * option.days / heading.baseload_days
        baseload_pressure = pressure(way.aim - own_pace - process.now, process.far_lookahead)
    pace = min(1.0, heading.fast_days / option.days) if option.shared else 1.0  # a shared drive is no way to hurry
    return (
        -SAFETY_FACTOR * heading.shortness * pace * _urgency(mine, process, option, fleet_pressure, baseload_pressure)
    )


@inlined
def workload_reserve(mine: Mine, process: Process, option: Option) -> float:
    """Return φ₂: the same, for the slack that is left with the fleet shared out among all ways."""
    way = process.work[option.heading]
    if way.date == NONE:
        return RESERVE_DIVERSION * _diverted_work(mine, process, option)
    stake = URGENCY_SHARE * _worth(mine, option)
    if _loses_date(mine, process, option, way.shared_end):
        return RESERVE_PENALTY * stake
    return -RESERVE_FACTOR * stake * pressure(way.shared_start - process.now, process.far_lookahead)


@inlined
def keep_busy(mine: Mine, process: Process, option: Option) -> float:
    """Return ρ₁: a reward for any work, and most of all for work that few others may do.

    It counts for less where waiting is cheap, and where all the others would wait for work that outlasts theirs.
    """
    heading, machine = mine.work[option.heading], mine.machines[option.machine]
    days_saved = option.machine_days * (1.0 + heading.exclusivity) * (1.0 - IDLE_AWARENESS * machine.ease_of_waiting)
    overrun = max(0.0, option.end - max(process.horizon, process.fast_free + heading.fast_days))
    days_caused = IDLE_AWARENESS * overrun * (mine.machine_count - 1) * mine.idle_until_project_end
    return -BUSY_SHARE * machine.day_worth * (days_saved - days_caused)


@inlined
def avoid_transport(mine: Mine, process: Process, option: Option) -> float:
    """Return ρ₂: a penalty for the transport, and for those that the decision makes likely later."""
    machine = mine.machines[option.machine]
    entry, far_end = process.crossings[option.entry], process.crossings[option.exit]
    if machine.transported:
        rivals = far_end.claims - (process.workings.fleet[option.machine].place == option.exit)
        strandings = 1.0 * (far_end.undriven - 1 <= rivals)
    else:
        strandings = 1.0 * (entry.undriven <= entry.claims) + (far_end.undriven <= far_end.claims)
        # A transported machine can pass through a crossing for as long as its undriven headings come in pairs.
        unpaired = (entry.undriven + entry.claims) % 2 + (far_end.undriven + far_end.claims) % 2
        strandings += process.coefficients[PAIRING] * (1.0 - 0.5 * unpaired)
    later = TRANSPORT_SHARE * strandings * mine.stranding_cost
    return later + transport_penalty(machine, option.metres)


@inlined
def prefer_cheap(mine: Mine, option: Option) -> float:
    """Return ρ₃: a penalty for what the heading costs more than with the cheapest machine."""
    cost = mine.drives[mine.machines[option.machine].type, option.heading].cost
    return DEARNESS_SHARE * (cost - mine.work[option.heading].least_cost)


@inlined
def open_faces(mine: Mine, process: Process, option: Option) -> float:
    """Return ρ₄: a reward for the faces that the heading opens.

    While machines are short of faces, opening them counts for more, and is left to a fast machine if one is free.
    """
    if process.workings.opened[option.exit] < NEVER:
        return 0.0
    faces = min(process.crossings[option.exit].undriven - 1, MAX_FACES_COUNTED)
    holds_up = process.fast_free <= process.now and option.days > mine.work[option.heading].fast_days + TOLERANCE
    gain = (
        SHORTAGE_FACTOR * process.face_shortage * (-1.0 if holds_up else 1.0) + mine.machines[option.machine].baseload
    )
    return -FACE_SHARE * faces * gain * _worth(mine, option)


@inlined
def term_values(mine: Mine, process: Process, option: Option) -> tuple[float, ...]:
    """Return φ and ρ in the order of the weights. The φ are dropped once no date is open."""
    return (
        due_safety(mine, process, option) if process.dates_open > 0 else 0.0,
        workload_reserve(mine, process, option) if process.dates_open > 0 else 0.0,
        keep_busy(mine, process, option),
        avoid_transport(mine, process, option),
        prefer_cheap(mine, option),
        open_faces(mine, process, option),
    )


@inlined
def net_transport_cost(machine: MachineRow, metres: float) -> float:
    """Return the cost less the waiting saved. It is never below 0, since that would be a reason to travel."""
    if metres == 0:
        return 0.0
    setup = max(0.0, machine.setup_cost - machine.waiting_cost * machine.setup_time)
    return setup + metres * max(0.0, machine.transport_cost - machine.waiting_cost / machine.speed)


@inlined
def transport_penalty(machine: MachineRow, metres: float) -> float:
    if metres == 0:
        return 0.0
    lost_work = BUSY_SHARE * machine.day_worth * transport_days(machine, metres)
    return TRANSPORT_SHARE * (transport_cost(machine, metres) + lost_work)


@inlined
def _diverted_work(mine: Mine, process: Process, option: Option) -> float:
    """Return the worth of what a fast machine would drive off the ways in the days when they need it."""
    machine = mine.machines[option.machine]
    days = min(option.days, option.end - process.machines[option.machine].needed_from)
    return machine.fast * machine.day_worth * max(0.0, days)


@inlined
def _loses_date(mine: Mine, process: Process, option: Option, deadline: float) -> bool:
    """Return whether it ends after the deadline, and later than the faster machine that it is meant for would."""
    way = process.work[option.heading]
    if way.meant_for == NONE or option.days <= mine.drives[mine.machines[way.meant_for].type, option.heading].days:
        return False
    caution = process.coefficients[CAUTION] * mine.typical_days  # it makes machines hurry, but bars none
    soonest_end = process.fast_free + mine.work[option.heading].fast_days
    expected_end = max(soonest_end, way.shared_end + process.machines[way.meant_for].overload)
    return option.end > max(deadline + caution, expected_end) + TOLERANCE


@inlined
def _urgency(mine: Mine, process: Process, option: Option, fleet_pressure: float, baseload_pressure: float) -> float:
    """Return the reward for hurrying. It outweighs a dear machine's premium once the others cannot meet a date."""
    stake = URGENCY_SHARE * _worth(mine, option)
    if not process.adapts:
        return stake * fleet_pressure
    machine = mine.machines[option.machine]
    net_cost = mine.drives[machine.type, option.heading].cost - machine.waiting_cost * option.machine_days
    premium = net_cost - mine.work[option.heading].value
    return stake * fleet_pressure + max(stake, premium) * BASELOAD_SHARE * baseload_pressure


@inlined
def _worth(mine: Mine, option: Option) -> float:
    return mine.machines[option.machine].day_worth * option.machine_days

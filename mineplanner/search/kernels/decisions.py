"""The decisions open to a free machine, and the one with the least q."""

from typing import NamedTuple

import numpy as np

from mineplanner.search.jit import inlined, spliced
from mineplanner.search.kernels.analysis import max_faces
from mineplanner.search.kernels.coefficients import AVOID_TRANSPORT, RESTLESSNESS, TERM_COUNT
from mineplanner.search.kernels.mine import TOLERANCE, MachineRow, Mine
from mineplanner.search.kernels.records import NEVER, NONE, Array
from mineplanner.search.kernels.routes import begin_search, reach, settle_nearest, spread
from mineplanner.search.kernels.rules import (
    earliest_span,
    finish_time,
    machine_free_at,
    may_drive,
    may_enter,
    may_pass,
    other_end,
    overstay,
    released_at,
    transport_days,
    work_days,
)
from mineplanner.search.kernels.state import Option, Process
from mineplanner.search.kernels.terms import (
    added_cost,
    net_transport_cost,
    nudge,
    remaining_cost,
    term_values,
    transport_penalty,
)

# A row for each end of each heading, whole and shared: ΔQ, Q̂, the nudge and the weighted terms, per machine-day.
EXPLANATION_COLUMNS = 3 + TERM_COUNT


class Trip(NamedTuple):
    metres: float
    passable: float
    postponed: float


def new_explanation(mine: Mine | None) -> Array:
    """Return a table for the parts of q. With no mine it is empty, and nothing is explained."""
    return np.full((0 if mine is None else mine.heading_count, 4, EXPLANATION_COLUMNS), np.nan)


@spliced
def choose(mine: Mine, process: Process, machine: int, to_beat: float, explanation: Array) -> Option:
    """Return the option with the least q below `to_beat`, which is waiting's 0 unless the machine must work."""
    best, least, longest = _waiting(machine), to_beat, 0.0
    dijkstra, face = process.workings.dijkstra, process.face_count
    dijkstra.effort = 0
    while face > 0 and dijkstra.effort < max_faces(mine):
        face -= 1
        number = process.faces[face]
        for entry in (mine.work[number].source, mine.work[number].target):
            if _is_workable(mine, process, machine, number, entry):
                option, q = _better_mode(mine, process, (machine, number, entry), Trip(0.0, 0.0, 0.0), explanation)
                dijkstra.effort += 1
                longest = max(longest, option.days) if q < to_beat else longest
                if _precedes(q, option, least, best):
                    best, least = option, q
    if not mine.machines[machine].transported or (best.heading == NONE and len(explanation) == 0):
        return best
    explanation[:] = np.nan
    return _choose_with_transport(mine, process, machine, (to_beat, least, longest), explanation)


@spliced
def _choose_with_transport(
    mine: Mine, process: Process, machine: int, bounds: tuple[float, float, float], explanation: Array
) -> Option:
    """Search outwards from where the machine stands, until even the best face would not be worth the trip."""
    least, least_on_the_spot, longest = bounds
    dijkstra, now, rates = process.workings.dijkstra, process.now, mine.machines[machine]
    best, postponed, looked_at = _waiting(machine), NEVER, 0
    begin_search(dijkstra)
    reach(dijkstra, process.workings.fleet[machine].place, NONE, 0.0, 0.0, 0.0)
    while True:
        entry = settle_nearest(dijkstra)
        if entry == NONE or (looked_at > max_faces(mine) and best.heading != NONE):
            return best
        spread(mine, process.workings, machine, entry, now, NONE)
        if process.crossings[entry].undriven == 0:
            continue
        metres = dijkstra.labels[entry].distance
        postponed = min(postponed, metres * _restlessness(mine, process, machine))
        if least <= 0 and len(explanation) == 0:
            trip_charge = _trip_charge(process, rates, metres, postponed)
            delay = max(0.0, process.workings.fleet[machine].free + transport_days(rates, metres) - now)
            if metres > 0 and (least_on_the_spot * longest + trip_charge) / (longest + delay) > least:
                return best
        trip = Trip(metres, dijkstra.labels[entry].time, postponed)
        for row in range(mine.crossings[entry].first_link, mine.crossings[entry].end_link):
            heading = mine.links[row].heading
            if process.workings.finished[heading] == NEVER and _is_workable(mine, process, machine, heading, entry):
                option, q = _better_mode(mine, process, (machine, heading, entry), trip, explanation)
                looked_at += 1
                if _precedes(q, option, least, best):
                    best, least = option, q


@inlined
def _restlessness(mine: Mine, process: Process, machine: int) -> float:
    """Return the share of the trip to the nearest face that a stranded machine will have to make anyway."""
    ahead = max(0.0, 1.0 - mine.typical_days / max(TOLERANCE, process.horizon - process.now))
    return process.coefficients[RESTLESSNESS] * ahead * mine.machines[machine].baseload


@inlined
def _trip_charge(process: Process, machine: MachineRow, metres: float, postponed: float) -> float:
    """Return what the trip adds to all the parts of q together."""
    penalty = process.weights[AVOID_TRANSPORT] * transport_penalty(machine, metres)
    return net_transport_cost(machine, metres) - net_transport_cost(machine, postponed) + penalty


@inlined
def _waiting(machine: int) -> Option:
    return Option(machine, NONE, NONE, NONE, False, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


@inlined
def _is_workable(mine: Mine, process: Process, machine: int, number: int, entry: int) -> bool:
    heading, now = mine.work[number], process.now
    if process.workings.opened[entry] > now or not may_enter(heading, entry):
        return False
    # Behind a heading that it cannot pass again, a machine may be trapped for good.
    if mine.machines[machine].transported and not (may_pass(mine, machine, number) or process.must_work):
        return False
    return may_drive(mine, machine, number) and released_at(mine, process.workings, heading) <= now


@inlined
def _better_mode(
    mine: Mine, process: Process, choice: tuple[int, int, int], trip: Trip, explanation: Array
) -> tuple[Option, float]:
    """Return the drive, whole or shared, with the lesser q, and that q: NEVER if the rules allow neither now."""
    best, least = _waiting(choice[0]), NEVER
    for mode in range(2 if mine.machines[choice[0]].faces > 1 else 1):
        option = _option(mine, process, choice, mode == 1, trip)
        if option.end < NEVER:
            q = _criterion(mine, process, option, explanation)
            if q < least:
                best, least = option, q
    return best, least


@inlined
def _option(mine: Mine, process: Process, choice: tuple[int, int, int], shared: bool, trip: Trip) -> Option:
    """Return the timed option. A machine that has been waiting set out as soon as its route was passable."""
    (number, heading, entry), workings = choice, process.workings
    machine, work = mine.machines[number], mine.work[heading]
    arrival = machine_free_at(mine, workings, number, shared, process.now)[0]
    departure, days = max(arrival, trip.passable), work_days(mine, machine, heading, shared)
    if trip.metres > 0:
        arrival = finish_time(mine, machine, departure, transport_days(machine, trip.metres))
    arrival = max(arrival, process.now)
    start, end = earliest_span(mine, workings, machine, work, arrival, days)
    if not mine.has_plain_timing:
        # A machine does not tie itself to work that waits for a resource, since other work may turn up meanwhile.
        waits = workings.scarce != NONE and not process.must_work
        end = NEVER if waits or overstay(machine, work, end) > 0 else end
    machine_days = days / _faces_in_use(mine, process, number) if shared else days
    far_end, delay = other_end(work, entry), start - process.now
    return Option(
        number, heading, entry, far_end, shared, days, machine_days, trip.metres, departure, delay, end, trip.postponed
    )


@inlined
def _faces_in_use(mine: Mine, process: Process, machine: int) -> float:
    """Return among how many faces a machine can expect to share itself. With few open, a shared drive wastes it."""
    faces = 1.0 * mine.machines[machine].faces
    is_sharing_already = process.workings.fleet[machine].free > process.now
    return faces if is_sharing_already else min(faces, max(1.0, 1.0 * process.face_count / mine.machine_count))


@inlined
def _criterion(mine: Mine, process: Process, option: Option, explanation: Array) -> float:
    per_day = 1.0 / (option.delay + option.machine_days)
    added, remaining, tie_break = (
        added_cost(mine, option),
        remaining_cost(mine, process, option),
        nudge(mine, process, option),
    )
    terms, total = term_values(mine, process, option), added + (remaining + tie_break)
    for term in range(TERM_COUNT):
        total += process.weights[term] * terms[term]
    if len(explanation) > 0:
        parts = explanation[option.heading, int(option.entry != mine.work[option.heading].source) + 2 * option.shared]
        parts[0], parts[1], parts[2] = added * per_day, remaining * per_day, tie_break * per_day
        for term in range(TERM_COUNT):
            parts[3 + term] = process.weights[term] * terms[term] * per_day
    return total * per_day


@inlined
def _precedes(q: float, option: Option, least: float, best: Option) -> bool:
    """Return whether the option is better. Ties go to the first heading, whatever the order of the faces."""
    return q < least or (q == least < NEVER and (option.heading, option.entry) < (best.heading, best.entry))

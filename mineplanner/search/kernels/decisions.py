"""The decisions open to a free machine, and the one with the least q."""

from typing import NamedTuple

import numpy as np

from mineplanner.search.jit import inlined, spliced
from mineplanner.search.kernels.attention import most_faces
from mineplanner.search.kernels.basics import may_drive, may_enter, other_end, released_at, transport_days
from mineplanner.search.kernels.coefficients import AVOID_TRANSPORT, RESTLESSNESS, TERM_COUNT
from mineplanner.search.kernels.routes import begin_search, reach, settle_nearest, spread
from mineplanner.search.kernels.state import Option, Process
from mineplanner.search.kernels.tables import NEVER, NONE, TOLERANCE, Mine, Row, Table
from mineplanner.search.kernels.terms import (
    added_cost,
    net_transport_cost,
    remaining_cost,
    term_values,
    trip_reluctance,
)

# A row for each end of each heading: ΔQ, Q̂ and the weighted terms, per machine-day.
EXPLANATION_COLUMNS = 2 + TERM_COUNT


class Trip(NamedTuple):
    metres: float
    passable: float
    postponed: float


def new_explanation(mine: Mine | None) -> Table:
    """With no mine it is empty, and nothing is explained."""
    return np.full((0 if mine is None else mine["heading_count"], 2, EXPLANATION_COLUMNS), np.nan)


@spliced
def choose(mine: Mine, process: Process, machine: int, to_beat: float, explanation: Table) -> Option:
    """The option with the least q below `to_beat`, which is waiting's 0 unless the machine must work."""
    best, least, longest = _waiting(machine), to_beat, 0.0
    finder, face = process.workings.finder, process.face_count
    finder.effort = 0
    while face > 0 and finder.effort < most_faces(mine):
        face -= 1
        number = process.faces[face]
        for entry in (mine.headings[number].source, mine.headings[number].target):
            if _is_workable(mine, process, machine, number, entry):
                option = _option(mine, process, machine, number, entry, Trip(0.0, 0.0, 0.0))
                q = _criterion(mine, process, option, explanation)
                finder.effort += 1
                longest = max(longest, option.days) if q < to_beat else longest
                if _precedes(q, option, least, best):
                    best, least = option, q
    if not mine.machines[machine].transported or (best.heading == NONE and len(explanation) == 0):
        return best
    explanation[:] = np.nan
    return _choose_with_transport(mine, process, machine, (to_beat, least, longest), explanation)


@spliced
def _choose_with_transport(
    mine: Mine, process: Process, machine: int, bounds: tuple[float, float, float], explanation: Table
) -> Option:
    """Spreads out from where the machine stands, until even the best face would not be worth the trip."""
    least, least_on_the_spot, longest = bounds
    finder, now, rates = process.workings.finder, process.now, mine.machines[machine]
    best, postponed, looked_at = _waiting(machine), NEVER, 0
    begin_search(finder)
    reach(finder, process.machines[machine].place, NONE, 0.0, 0.0, 0.0)
    while True:
        entry = settle_nearest(finder)
        if entry == NONE or (looked_at > most_faces(mine) and best.heading != NONE):
            return best
        spread(mine, process.workings, entry, now, NONE)
        if process.crossings[entry].undriven == 0:
            continue
        metres = finder.marks[entry].distance
        postponed = min(postponed, metres * _restlessness(mine, process, machine))
        if least <= 0 and len(explanation) == 0:
            toll = _toll(process, rates, metres, postponed)
            delay = max(0.0, process.machines[machine].free + transport_days(rates, metres) - now)
            if metres > 0 and (least_on_the_spot * longest + toll) / (longest + delay) > least:
                return best
        trip = Trip(metres, finder.marks[entry].time, postponed)
        for row in range(mine.crossings[entry].first_link, mine.crossings[entry].end_link):
            heading = mine.links[row].heading
            if process.workings.finished[heading] == NEVER and _is_workable(mine, process, machine, heading, entry):
                option = _option(mine, process, machine, heading, entry, trip)
                q = _criterion(mine, process, option, explanation)
                looked_at += 1
                if _precedes(q, option, least, best):
                    best, least = option, q


@inlined
def _restlessness(mine: Mine, process: Process, machine: int) -> float:
    """A stranded machine with much work ahead has to move anyway: this share of the way to the nearest face."""
    ahead = max(0.0, 1.0 - mine.typical_days / max(TOLERANCE, process.horizon - process.now))
    return float(process.coefficients[RESTLESSNESS] * ahead * mine.machines[machine].steady)


@inlined
def _toll(process: Process, machine: Row, metres: float, postponed: float) -> float:
    """What the trip adds to a decision's terms, in all."""
    reluctance = process.weights[AVOID_TRANSPORT] * trip_reluctance(process, machine, metres, postponed)
    return float(net_transport_cost(machine, metres) - net_transport_cost(machine, postponed) + reluctance)


@inlined
def _waiting(machine: int) -> Option:
    return Option(machine, NONE, NONE, NONE, 0.0, 0.0, 0.0, 0.0, 0.0)


@inlined
def _is_workable(mine: Mine, process: Process, machine: int, number: int, entry: int) -> bool:
    heading, now = mine.headings[number], process.now
    if process.workings.opened[entry] > now or not may_enter(heading, entry):
        return False
    return may_drive(mine, machine, number) and released_at(mine, process.workings, heading) <= now


@inlined
def _option(mine: Mine, process: Process, machine: int, heading: int, entry: int, trip: Trip) -> Option:
    """A machine that has been waiting set out as soon as its route was passable."""
    rates, departure, delay = mine.machines[machine], max(process.machines[machine].free, trip.passable), 0.0
    if trip.metres > 0:
        delay = max(0.0, departure + transport_days(rates, trip.metres) - process.now)
    far_end, days = other_end(mine.headings[heading], entry), mine.work[rates.type, heading].days
    return Option(machine, heading, entry, far_end, days, trip.metres, departure, delay, trip.postponed)


@inlined
def _criterion(mine: Mine, process: Process, option: Option, explanation: Table) -> float:
    per_day = 1.0 / (option.delay + option.days)
    added, remaining, terms = (
        added_cost(mine, option),
        remaining_cost(mine, process, option),
        term_values(mine, process, option),
    )
    total = added + remaining
    for term in range(TERM_COUNT):
        total += process.weights[term] * terms[term]
    if len(explanation) > 0:
        parts = explanation[option.heading, int(option.entry != mine.headings[option.heading].source)]
        parts[0], parts[1] = added * per_day, remaining * per_day
        for term in range(TERM_COUNT):
            parts[2 + term] = process.weights[term] * terms[term] * per_day
    return total * per_day


@inlined
def _precedes(q: float, option: Option, least: float, best: Option) -> bool:
    """Ties go to the first heading, so that the order in which faces are looked at does not matter."""
    return q < least or (q == least and (option.heading, option.entry) < (best.heading, best.entry))

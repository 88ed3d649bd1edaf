"""The local criterion in plain Python: the analysis of a state, then ΔQ, Q̂ and a method for each term."""

import math

from mineplanner.model.criterion import TERM_NAMES
from mineplanner.search.kernels import terms as constants
from mineplanner.search.kernels.outlook import LOUDEST_ALARM
from mineplanner.search.kernels.tables import TOLERANCE
from mineplanner.search.results import Alternative
from tests.search.plain_ways import noise


def alarm(slack, lookahead):
    room = slack / lookahead
    return 1 / (1 + room) ** 2 if room >= 0 else LOUDEST_ALARM - (LOUDEST_ALARM - 1) / (1 - room / 2)


class Outlook:
    def __init__(self, state, ways):
        self._ways = ways
        # In the order in which they come free; on a tie, the one that was given its heading last.
        turns = {drive.machine: turn for turn, drive in enumerate(state.drives.values())}
        by_free = sorted(state.machines, key=lambda machine: (state.free(machine), -turns.get(machine.id, -1)))
        fleet = [{**state.of_machine[each.id], "free": max(state.now, state.free(each))} for each in by_free]
        steady = [machine for machine in fleet if machine["steady"]]
        self._fleet = fleet
        self.lookahead = state.shape.lookahead * state.scales["typical_days"]
        self.far_lookahead = self.lookahead * state.shape.foresight
        self.fast_free = min(machine["free"] for machine in fleet if machine["fast"])
        self.steady_free = min(machine["free"] for machine in steady)
        metres_left = state.project.metres_of(heading.id for heading in state.left)
        self.horizon = max(state.makespan, _time_to_drive(metres_left, steady))
        self.starvation = max(0.0, 1 - len(state.faces()) / (1 + len(steady)))

    def workload_alarms(self, date):
        """The loudest, of this date and the later ones: for the whole fleet, and for its steady part."""
        dates, needed, alarms = list(self._ways.aims), 0.0, []
        first_steady = [machine["steady"] for machine in self._fleet].index(True)
        for other, aim in self._ways.aims.items():
            needed += (metres := self._ways.metres_for(other))
            if metres > 0 and dates.index(other) >= dates.index(date):
                in_time = [each for n, each in enumerate(self._fleet) if each["free"] <= aim or n <= first_steady]
                steady = [machine for machine in in_time if machine["steady"]]
                parts = ((in_time, self.far_lookahead), (steady, self.lookahead))
                alarms.append([alarm(aim - _time_to_drive(needed, part), ahead) for part, ahead in parts])
        return tuple(map(max, zip(*alarms, strict=True)))


def _time_to_drive(metres, machines):
    return (metres + sum(each["rate"] * each["free"] for each in machines)) / sum(each["rate"] for each in machines)


def alternative(state, ways, outlook, option):
    terms, criterion, days = Terms(state, ways, outlook, option), state.criterion, option.drive.end - state.now
    weighted = tuple(
        0.0 if name in criterion.switched_off else criterion.weight(name) * getattr(terms, name)() / days
        for name in TERM_NAMES
    )
    return Alternative(option.heading.id, option.drive.source, terms.added() / days, terms.remaining() / days, weighted)


class Terms:
    """In money, against waiting."""

    def __init__(self, state, ways, outlook, option):
        self.state, self.ways, self.outlook, self.option, self.drive = state, ways, outlook, option, option.drive
        self.machine, self.heading = state.of_machine[option.machine.id], state.of_heading[option.heading.id]
        kind, metres = state.kind(option.machine), state.project.lengths[option.heading.id]
        self.rates = kind.transport
        self.days, self.cost = kind.days_for(option.heading, metres), kind.cost_for(option.heading, metres)
        self.net_cost = self.cost - self.machine["waiting_cost"] * self.days
        self.worth = self.machine["day_worth"] * self.days
        self.stretch = ways.stretches.get(option.heading.id) if state.has_open_date else None

    def added(self):
        return self.net_cost + self._net_transport_cost(self.option.metres)

    def remaining(self):
        shape, outlook = self.state.shape, self.outlook
        overrun = max(0.0, self.drive.end - max(outlook.horizon, outlook.steady_free + self.heading["steady_days"]))
        relieved = self.heading["value"] + self._net_transport_cost(self.option.postponed)
        nudge = shape.scatter * noise(shape.tie_break, self.ways.rows[self.drive.heading]) * self.worth
        return self.state.scales["fleet_idle_cost"] * overrun - relieved + nudge

    def due_safety(self):
        if not self.stretch:
            return 0.0
        if self._loses_date():
            return constants.SAFETY_FACTOR * LOUDEST_ALARM * constants.URGENCY_SHARE * self.worth
        now, lookahead, aim = self.state.now, self.outlook.lookahead, self.ways.aims[self.stretch.date]
        fast_start = self.ways.latest_end[self.drive.heading] - self.heading["fast_days"]
        steady_start = self.ways.steady_end[self.drive.heading] - self.heading["steady_days"]
        if self.rates:
            steady_alarm = alarm(steady_start - now, lookahead)
        else:
            own_start = aim - (aim - steady_start) * self.days / self.heading["steady_days"]
            steady_alarm = alarm(own_start - now, self.outlook.far_lookahead)
        return -constants.SAFETY_FACTOR * self._urgency(alarm(fast_start - now, lookahead), steady_alarm)

    def workload_reserve(self):
        if not self.stretch or self._loses_date() or (self.machine["steady"] and self.rates):
            return 0.0
        date = next(iter(self.ways.aims)) if self.machine["steady"] else self.stretch.date
        fleet_alarm, steady_alarm = self.outlook.workload_alarms(date)
        urgency = self._urgency(fleet_alarm, constants.RESERVE_FACTOR * steady_alarm)
        return -urgency / math.sqrt(self._firmness("workload_reserve"))

    def keep_busy(self):
        barred = [not machine.may_drive(self.option.heading) for machine in self.state.machines]
        return -constants.BUSY_SHARE * self.worth * (1 + sum(barred) / len(barred))

    def avoid_transport(self):
        state, ends = self.state, (self.drive.source, self.drive.target)
        others = [each for each in state.machines if state.kind(each).transport and each != self.option.machine]
        claims = [[state.place(machine) for machine in others].count(end) for end in ends]
        undriven = [state.undriven_ends(end) for end in ends]
        if self.rates:
            strandings = undriven[1] - 1 <= claims[1]
        else:
            strandings = sum(left <= claimed for left, claimed in zip(undriven, claims, strict=True))
            unpaired = sum((left + claimed) % 2 for left, claimed in zip(undriven, claims, strict=True))
            strandings += state.shape.pairing * (1 - unpaired / 2)
        later = constants.TRANSPORT_SHARE * strandings * state.scales["stranding_cost"]
        trip, forgiven = self._reluctance(self.option.metres), self._reluctance(self.option.postponed)
        return trip * self._firmness("avoid_transport") + (later - forgiven) / self._firmness("avoid_transport")

    def prefer_cheap(self):
        state, heading = self.state, self.option.heading
        kinds = [state.kind(machine) for machine in state.machines if machine.may_drive(heading)]
        least = min(kind.cost_for(heading, state.project.lengths[heading.id]) for kind in kinds)
        return constants.DEARNESS_SHARE * (self.cost - least)

    def open_faces(self):
        state, far_end = self.state, self.drive.target
        if state.opened(far_end) < math.inf:
            return 0.0
        firmness = self._firmness("open_faces")
        faces = firmness * min(state.undriven_ends(far_end) - 1, constants.MOST_FACES_COUNTED)
        holds_up = self.outlook.fast_free <= state.now and self.days > self.heading["fast_days"] + TOLERANCE
        gain = (-faces if holds_up else faces) * constants.SHORTAGE_FACTOR * self.outlook.starvation
        if self.machine["steady"]:
            days_beyond = state.of_crossing[far_end]["days_beyond"] * self.days / self.heading["steady_days"]
            depth = min(constants.DEEPEST, days_beyond / (self.outlook.horizon - state.now + self.days)) ** 2
            gain += faces + state.shape.depth * depth / firmness
        return -constants.FACE_SHARE * gain * self.worth

    def _firmness(self, name):
        return (1 + max(1.0, self.state.criterion.weight(name))) / 2

    def _loses_date(self):
        """Whether it would lose a date, and a faster machine would end the heading sooner."""
        caution = self.state.shape.caution * self.state.scales["typical_days"]
        fast_end = self.outlook.fast_free + self.heading["fast_days"]
        is_late = self.drive.end > max(self.ways.latest_end[self.drive.heading] + caution, fast_end) + TOLERANCE
        return is_late and self.days > self.heading["fast_days"] + TOLERANCE

    def _urgency(self, fleet_alarm, steady_alarm):
        stake = constants.URGENCY_SHARE * self.worth
        return stake * fleet_alarm + max(stake, self.net_cost - self.heading["value"]) * steady_alarm

    def _net_transport_cost(self, metres):
        if not metres:
            return 0.0
        rates, waiting_cost = self.rates, self.machine["waiting_cost"]
        setup = rates.setup_cost - waiting_cost * rates.setup_time
        return max(0.0, setup) + metres * max(0.0, rates.cost - waiting_cost / rates.speed)

    def _reluctance(self, metres):
        if not metres:
            return 0.0
        lost_work = constants.BUSY_SHARE * self.machine["day_worth"] * self.rates.days_for(metres)
        return constants.TRANSPORT_SHARE * (self.rates.cost_for(metres) + lost_work)

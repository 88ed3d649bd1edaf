"""The local criterion in plain Python: the analysis of a state, then ΔQ, Q̂ and a method for each term."""

import math

from mineplanner.model.criterion import TERM_NAMES
from mineplanner.search.estimates import SHORTNESS_POWER
from mineplanner.search.kernels import terms as constants
from mineplanner.search.kernels.analysis import MAX_PRESSURE
from mineplanner.search.kernels.mine import TOLERANCE
from mineplanner.search.results import Alternative
from tests.search.kernels.plain_ways import noise


def pressure(slack, lookahead):
    room = slack / lookahead
    return 1 / (1 + room) ** 2 if room >= 0 else MAX_PRESSURE - (MAX_PRESSURE - 1) / (1 - room / 2)


class Outlook:
    def __init__(self, state):
        fleet = [{**state.of_machine[each.id], "free": max(state.now, state.free(each))} for each in state.machines]
        baseload = [machine for machine in fleet if machine["baseload"]]
        self.lookahead = state.shape.lookahead * state.scales["typical_days"]
        self.far_lookahead = self.lookahead * state.shape.foresight
        self.fast_free = min(machine["free"] for machine in fleet if machine["fast"])
        self.baseload_free = min(machine["free"] for machine in baseload)
        metres_left = state.project.metres_of(heading.id for heading in state.left)
        self.horizon = max(state.makespan, _time_to_drive(metres_left, baseload))
        self.face_shortage = max(0.0, 1 - len(state.faces()) / (1 + len(baseload)))


def _time_to_drive(metres, machines):
    return (metres + sum(each["rate"] * each["free"] for each in machines)) / sum(each["rate"] for each in machines)


def alternative(state, ways, outlook, option):
    terms, days = Terms(state, ways, outlook, option), option.drive.end - state.now
    weighted = tuple(terms.weight(name) * getattr(terms, name)() / days for name in TERM_NAMES)
    return Alternative(
        option.heading.id,
        option.drive.source,
        terms.added() / days,
        terms.remaining() / days,
        weighted,
        terms.nudge() / days,
    )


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
        self.stretch, self.deadlines = ways.stretches.get(option.heading.id), ways.deadlines

    def weight(self, name):
        return 0.0 if name in self.state.criterion.switched_off else self.state.criterion.weight(name)

    def added(self):
        return self.net_cost + self._net_transport_cost(self.option.metres)

    def remaining(self):
        state, outlook = self.state, self.outlook
        overrun = max(0.0, self.drive.end - max(outlook.horizon, outlook.baseload_free + self.heading["baseload_days"]))
        saved = self.heading["value"] + self._net_transport_cost(self.option.postponed)
        if self.rates:
            waited = min(state.now - state.free(self.option.machine), outlook.horizon - state.now)
            saved += self.machine["day_value"] * max(0.0, waited)
        if self.machine["baseload"] and state.opened(self.drive.target) == math.inf:
            days_beyond = (
                state.of_crossing[self.drive.target]["days_beyond"] * self.days / self.heading["baseload_days"]
            )
            depth = min(constants.DEEPEST, days_beyond / (outlook.horizon - state.now + self.days)) ** 2
            saved += constants.DEPTH_SHARE * state.shape.depth * depth * self.worth
        return state.scales["fleet_idle_cost"] * overrun - saved

    def nudge(self):
        shape = self.state.shape
        return shape.scatter * noise(shape.tie_break, self.ways.rows[self.drive.heading]) * self.worth

    def due_safety(self):
        if not self.state.has_open_date:
            return 0.0
        if not self.stretch:
            return constants.SAFETY_DIVERSION * self._diverted_work()
        if self._loses_date(self.deadlines.latest_end):
            return constants.SAFETY_FACTOR * MAX_PRESSURE * constants.URGENCY_SHARE * self.worth
        if self._loses_date(self.deadlines.shared_end):
            return 0.0
        now, outlook, aim = self.state.now, self.outlook, self.ways.aims[self.stretch.date]
        fast_start = self.deadlines.latest_end[self.drive.heading] - self.heading["fast_days"]
        baseload_start = self.deadlines.baseload_end[self.drive.heading] - self.heading["baseload_days"]
        if self.rates:
            baseload_pressure = pressure(baseload_start - now, outlook.lookahead)
        else:
            own_start = aim - (aim - baseload_start) * self.days / self.heading["baseload_days"]
            baseload_pressure = pressure(own_start - now, outlook.far_lookahead)
        urgency = self._urgency(pressure(fast_start - now, outlook.far_lookahead), baseload_pressure)
        shortness = (self.state.scales["typical_days"] / self.heading["fast_days"]) ** SHORTNESS_POWER
        return -constants.SAFETY_FACTOR * shortness * urgency

    def workload_reserve(self):
        if not self.state.has_open_date:
            return 0.0
        if not self.stretch:
            return constants.RESERVE_DIVERSION * self._diverted_work()
        if self._loses_date(self.deadlines.shared_end):
            return constants.RESERVE_PENALTY * constants.URGENCY_SHARE * self.worth
        slack = self.deadlines.shared_start[self.drive.heading] - self.state.now
        urgency = constants.URGENCY_SHARE * self.worth * pressure(slack, self.outlook.far_lookahead)
        return -constants.RESERVE_FACTOR * urgency

    def keep_busy(self):
        state, outlook, lean = self.state, self.outlook, constants.IDLE_AWARENESS
        barred = [not machine.may_drive(self.option.heading) for machine in state.machines]
        days = self.days * (1 + sum(barred) / len(barred)) * (1 - lean * self.machine["ease_of_waiting"])
        if state.project.idle_until == "project_end":
            others_end = max(outlook.horizon, outlook.fast_free + self.heading["fast_days"])
            days -= lean * max(0.0, self.drive.end - others_end) * (len(state.machines) - 1)
        return -constants.BUSY_SHARE * self.machine["day_worth"] * days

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
        return self._transport_penalty(self.option.metres) + later

    def prefer_cheap(self):
        state, heading = self.state, self.option.heading
        kinds = [state.kind(machine) for machine in state.machines if machine.may_drive(heading)]
        least = min(kind.cost_for(heading, state.project.lengths[heading.id]) for kind in kinds)
        return constants.DEARNESS_SHARE * (self.cost - least)

    def open_faces(self):
        state, far_end = self.state, self.drive.target
        if state.opened(far_end) < math.inf:
            return 0.0
        faces = min(state.undriven_ends(far_end) - 1, constants.MAX_FACES_COUNTED)
        holds_up = self.outlook.fast_free <= state.now and self.days > self.heading["fast_days"] + TOLERANCE
        gain = (-faces if holds_up else faces) * constants.SHORTAGE_FACTOR * self.outlook.face_shortage
        return -constants.FACE_SHARE * (gain + faces * self.machine["baseload"]) * self.worth

    def _diverted_work(self):
        needed_from = self.deadlines.needed_from[self.option.machine.id] if self.machine["fast"] else math.inf
        return self.machine["day_worth"] * max(0.0, self.drive.end - max(self.drive.start, needed_from))

    def _loses_date(self, latest_ends):
        """Whether it would lose a date, and a faster machine would end the heading sooner."""
        state, deadlines, heading = self.state, self.deadlines, self.option.heading
        rival = deadlines.meant_for.get(heading.id)
        if rival is None or self.days <= state.kind(rival).days_for(heading, state.project.lengths[heading.id]):
            return False
        shared = deadlines.shared_end[heading.id]
        caution = state.shape.caution * state.scales["typical_days"]
        rivals_end = max(self.outlook.fast_free + self.heading["fast_days"], shared + deadlines.overload[rival.id])
        return self.drive.end > max(latest_ends[heading.id] + caution, rivals_end) + TOLERANCE

    def _urgency(self, fleet_pressure, baseload_pressure):
        stake, premium = constants.URGENCY_SHARE * self.worth, self.net_cost - self.heading["value"]
        return stake * fleet_pressure + max(stake, premium) * constants.BASELOAD_SHARE * baseload_pressure

    def _net_transport_cost(self, metres):
        if not metres:
            return 0.0
        rates, waiting_cost = self.rates, self.machine["waiting_cost"]
        setup = rates.setup_cost - waiting_cost * rates.setup_time
        return max(0.0, setup) + metres * max(0.0, rates.cost - waiting_cost / rates.speed)

    def _transport_penalty(self, metres):
        if not metres:
            return 0.0
        lost_work = constants.BUSY_SHARE * self.machine["day_worth"] * self.rates.days_for(metres)
        return constants.TRANSPORT_SHARE * (self.rates.cost_for(metres) + lost_work)

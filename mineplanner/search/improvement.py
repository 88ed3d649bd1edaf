"""Improvement on one core: annealing from a given plan."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from mineplanner.search.history import Recorder
from mineplanner.search.kernels.annealing import anneal
from mineplanner.search.kernels.mine import Mine
from mineplanner.search.kernels.moves import move_table_for
from mineplanner.search.kernels.records import NONE, Array, boxed
from mineplanner.search.kernels.rng import new_rng
from mineplanner.search.kernels.sequence import new_sequence
from mineplanner.search.parallel import NO_PLAN, Incumbent, leader_of
from mineplanner.search.rebuilding import Rebuilder, rebuilders_for

# Effort is counted in plain steps timed. A batch takes about 20 ms, and each resource that a step holds adds to it.
EFFORT_PER_BATCH, EFFORT_PER_USE = 1_000_000, 2.0
# The temperature, in typical headings' cost, at a cooling's start and end. It is a first guess, which is corrected
# until the share of moves that are taken although they cost more is the one wanted.
TEMPERATURES = (0.07, 0.008)
UPHILL_SHARES = (0.015, 0.001)
# Where machines are transported, only moves that add driving or transport cost count, since the many that shift a
# crew's end by a little would keep the temperature far too low.
UPHILL_SHARES_OF_OWN_COSTS = (0.005, 0.00005)
CORRECTION_GAIN = 0.1
CORRECTION_RANGE = (1e-4, 100.0)
FIRST_PENALTY = 3.0
# The share of the time that is to be spent on plans that are on time, from the first move to the last.
ON_TIME_SHARES = (0.05, 0.5)
# Over this part of a cooling, the smooth cost of machines ending apart gives way to the true one.
EXACT_IDLE_RAMP = (0.6, 0.9)
SHORTEST_WINDOW, WINDOW_PER_MACHINE = 300, 4
# Where this share of the work has predecessors, chains of `after` set the plan's end, and not the machines' loads.
# The true idle cost then counts from the start, and the second share of the moves go to critical work.
MOSTLY_LINKED, CRITICAL_SHARE = 0.8, 0.9
# Where all the work is jobs that hold resources, the share of moves that are followed by justification.
JUSTIFIED_SHARE = 0.5
# A plan is cut into segments of at least this many steps. Shorter ones would rule out too many moves.
SHORTEST_SEGMENT = 600
# How far the cuts move from one join to the next, in segments.
CUT_RANGE = 0.4
# After this share of a cooling spent late, the penalty doubles with each further share of the second size.
LATE_SPELL, PENALTY_DOUBLING = 0.02, 0.01
# Penalties, in typical days' work: the one at which a late plan is given up, and the one to go on with then.
HOPELESS_PENALTY, PENALTY_AFTER_RETURN = 100.0, 10.0


class _Snapshot(NamedTuple):
    """A worker's list of steps, with the kept routes of those that have a transport."""

    steps: Array
    routes: dict[int, Array]


class ImprovementWorker:
    """Each cooling begins `warm` of the way down: 0 for a plan that may be far from the best, more for a good one."""

    def __init__(self, mine: Mine, seed: int, number: int, recorder: Recorder, warm: float = 0.0) -> None:
        self.best = NO_PLAN
        self._mine, self._recorder, self._warm = mine, recorder, warm
        self._correction, self._spent, self._late_for = 1.0, 0.0, 0.0
        self._sequence = sequence = new_sequence(mine)
        sequence.rng = new_rng(seed, number, 1)
        sequence.penalty = FIRST_PENALTY * mine.typical_cost / mine.typical_days
        sequence.shortest_window = SHORTEST_WINDOW + WINDOW_PER_MACHINE * mine.machine_count
        move_table = move_table_for(mine)
        sequence.counts_own_costs = bool(mine.machines["transported"][: mine.machine_count].any())
        sequence.move_table[: len(move_table)], sequence.move_table_size = move_table, len(move_table)
        work = mine.work[: mine.work_count]
        linked = np.count_nonzero((work["first_predecessor"] < work["end_predecessor"]) & ~work["is_kept"])
        self._linked_share = min(1.0, linked / (MOSTLY_LINKED * sequence.count))
        sequence.critical_share = CRITICAL_SHARE * self._linked_share * mine.headings_to_drive / sequence.count
        self._step_effort = 1 + EFFORT_PER_USE * float(work["end_use"][-1]) / sequence.count
        users = np.count_nonzero((work["first_use"] < work["end_use"])[mine.heading_count :])
        sequence.justified_share = JUSTIFIED_SHARE * (users / sequence.count) ** 2
        self._random, self._rebuilders = np.random.default_rng([seed % 2**64, number]), rebuilders_for(mine)

    def stay_near(self, steps: Array, change_cost: float) -> None:
        """Charge for each heading on another machine, or after another heading, than in this plan."""
        self._sequence.change_cost, homes, self._rebuilders = change_cost, self._sequence.work, []
        homes["home_machine"][steps["work"]] = steps["machine"]
        homes["home_previous"][steps["work"]] = steps["previous"]

    def start_from(self, steps: Array) -> None:
        self._load(_Snapshot(steps[np.argsort(steps["start"], kind="stable")], {}))

    def add_rebuilder(self, rebuilder: Rebuilder) -> None:
        self._rebuilders.append(rebuilder)

    def advance(self, spent: float, work_left: float) -> float:
        for rebuilder in self._rebuilders:
            if rebuilder.wants_turn(self.best.days_late > 0):
                steps = self._sequence.steps[: self._sequence.count]
                return rebuilder.advance(
                    self._mine, steps, self._random, lambda new: self._take_if_better(_Snapshot(new, {}))
                )
        sequence, spent = self._sequence, self._warm + (1 - self._warm) * spent
        sequence.temperature = self._mine.typical_cost * self._correction * _falling(TEMPERATURES, spent)
        sequence.on_time_share = float(np.interp(spent, (0, 1), ON_TIME_SHARES))
        sequence.exact_idle_share = max(self._linked_share, float(np.interp(spent, EXACT_IDLE_RAMP, (0, 1))))
        batch = min(EFFORT_PER_BATCH / self._step_effort, 2000 * sequence.count, work_left / self._step_effort)
        effort = self._step_effort * self._anneal(math.ceil(batch))
        shares = UPHILL_SHARES_OF_OWN_COSTS if sequence.counts_own_costs else UPHILL_SHARES
        too_few = (_falling(shares, spent) * sequence.moves + 2) / (sequence.uphill_moves + 2)
        self._correction = np.clip(self._correction * too_few**CORRECTION_GAIN, *CORRECTION_RANGE)
        for rebuilder in self._rebuilders:
            rebuilder.earn(effort)
        self._limit_lateness(spent)
        return effort

    @classmethod
    def synchronise(cls, workers: Sequence[Self], spent: float) -> None:
        """Join the workers' segments of a large plan and deal out new ones; in a small plan, follow the leader."""
        first, leader = workers[0], leader_of(workers)
        count = segment_count(first._mine, len(workers))
        if count > 1:
            for worker in sorted(workers[1:], key=lambda each: each._sequence.segment_first):
                first._join(worker)
            leader, source = leader_of(workers), first
        elif spent < 1:
            source = leader
        else:
            return
        cuts = (np.arange(1, count) + first._random.uniform(-CUT_RANGE, CUT_RANGE)) / count
        ends = [0, *(cuts * first._sequence.count).astype(int).tolist(), first._sequence.count]
        plan = source._snapshot()
        for number, worker in enumerate(workers):
            own = worker._sequence
            worker.best, own.best_late, own.best_cost = leader.best, leader.best.days_late, leader.best.cost
            own.segment_first, own.segment_end, own.swept_end = ends[number % count], ends[number % count + 1], NONE
            if worker is not source:
                own.fleet["day_cost"] = source._sequence.fleet["day_cost"]
                worker._put(plan)

    def _join(self, other: Self) -> None:
        """Take over the other's list from its segment on, or else all of it, if that is better."""
        own, theirs, joint = self._snapshot(), other._snapshot(), other._sequence.segment_first
        self._sequence.fleet["day_cost"] = (self._sequence.fleet["day_cost"] + other._sequence.fleet["day_cost"]) / 2
        if joint and set(own.steps["work"][:joint].tolist()) == set(theirs.steps["work"][:joint].tolist()):
            later = set(theirs.steps["work"][joint:].tolist())
            routes = own.routes | {work: route for work, route in theirs.routes.items() if work in later}
            tolerance = self._sequence.temperature * math.sqrt(len(later))
            joined = _Snapshot(np.concatenate([own.steps[:joint], theirs.steps[joint:]]), routes)
            if self._take_if_better(joined, joint, tolerance):
                return
        self._take_if_better(theirs)

    def _limit_lateness(self, spent: float) -> None:
        """Make staying late ever dearer once a plan has been on time, and at last go back to the best plan."""
        sequence, day_of_work = self._sequence, self._mine.typical_cost / self._mine.typical_days
        passed, self._spent = max(0.0, spent - self._spent), spent
        self._late_for = self._late_for + passed if sequence.was_late and self.best.days_late == 0 else 0.0
        if self._late_for > LATE_SPELL:
            sequence.penalty *= 2 ** min(2.0, passed / PENALTY_DOUBLING)
            if sequence.penalty > HOPELESS_PENALTY * day_of_work:
                self._late_for, sequence.penalty = 0.0, PENALTY_AFTER_RETURN * day_of_work
                assert self.best.steps is not None
                self._load(_Snapshot(self.best.steps, {}))

    def _take_if_better(self, plan: _Snapshot, joint: int | None = None, tolerance: float = 0.0) -> bool:
        self._anneal(0)
        old_plan, old_score, was_late = self._snapshot(), self._sequence.score, self.best.days_late > 0
        self._load(plan, joint)
        is_first_on_time = was_late and self.best.days_late == 0
        if not (is_better := is_first_on_time or bool(self._sequence.score < old_score + tolerance)):
            self._load(old_plan)
        return is_better

    def _snapshot(self) -> _Snapshot:
        steps = self._sequence.steps[: self._sequence.count].copy()
        routed = steps["work"][steps["route_length"] > 0]
        return _Snapshot(steps, dict(zip(routed.tolist(), self._sequence.routes[routed], strict=True)))

    def _put(self, plan: _Snapshot) -> None:
        own = self._sequence.steps[: len(plan.steps)]
        own[:] = plan.steps
        own["route_length"] *= np.isin(own["work"], list(plan.routes))
        for work, route in plan.routes.items():
            self._sequence.routes[work, :] = route
        if not plan.routes:
            own["came_from"] = NONE

    def _load(self, plan: _Snapshot, joint: int | None = None) -> None:
        self._put(plan)
        self._sequence.joint = joint or self._sequence.count
        self._anneal(0)
        self._sequence.joint = self._sequence.count

    def _anneal(self, effort: int) -> int:
        sequence = self._sequence
        sequence.moves = sequence.uphill_moves = 0
        sequence.was_late = True
        spent = anneal(boxed(self._mine), boxed(sequence), effort)
        if (figures := (float(sequence.best_late), float(sequence.best_cost))) != self.best[:2]:
            self.best = Incumbent(*figures, sequence.best[: sequence.count].copy())
        self._recorder.add_moves(int(sequence.moves), self.best)
        return spent


def segment_count(mine: Mine, workers: int) -> int:
    """Return into how many segments the plan is cut for the workers to improve apart."""
    return max(1, min(workers, mine.work_to_do // (SHORTEST_SEGMENT + WINDOW_PER_MACHINE * mine.machine_count)))


def _falling(ends: tuple[float, float], spent: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** spent)

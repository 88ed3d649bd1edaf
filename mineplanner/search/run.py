"""One search from start to end: learn, then improve, and tell how it goes."""

import threading
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np
from msgspec.structs import replace

from mineplanner.model.criterion import Criterion
from mineplanner.model.plan import steps_of
from mineplanner.model.preferences import Prices, Rank, plan_figures, priced_rank
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.schedule import Origin, Schedule
from mineplanner.search.cores import usable_cores
from mineplanner.search.history import Recorder
from mineplanner.search.improvement import ImprovementWorker, segment_count
from mineplanner.search.kernels.records import Array
from mineplanner.search.learning import LearningWorker
from mineplanner.search.options import SearchOptions
from mineplanner.search.pacing import Clock, Rounds, improvement_rounds, learning_rounds
from mineplanner.search.parallel import NO_PLAN, Incumbent, Worker, leader_of, run_workers
from mineplanner.search.preview import run_once
from mineplanner.search.problem_data import ProblemData, Restrictions
from mineplanner.search.rebuilding import further_learning
from mineplanner.search.results import Phase, SearchResult, SearchState
from mineplanner.search.timer import Timer
from mineplanner.search.translation import CompactCriterion, completed, date_ids, to_schedule, to_steps

REPORT_SECONDS = 0.2
# Spelling out a plan holds the GIL, so reports take no more than this share of the time.
REPORTING_SHARE = 0.03
# One worker starts from a late plan that promises to save this share.
MIN_NEAR_MISS_SAVING = 0.005
# With few changes, what moving a heading must save, in typical headings' cost.
CHANGE_COST = 0.05
# How far down a cooling begins that is to stay near a good plan.
WARM = 0.5


class Run:
    """For a project that can be planned and has something to do. `start_from`, if given, is a valid plan of it."""

    def __init__(
        self,
        project: Project,
        options: SearchOptions,
        on_progress: Callable[[SearchState], None] | None,
        cancel: threading.Event | None,
        prices: Prices | None = None,
    ) -> None:
        self._project, self._options, self._on_progress, self._prices = project, options, on_progress, prices or {}
        self._clock = Clock(options.time_limit, cancel)
        self._data = ProblemData(project)
        self._dates = date_ids(self._data)
        self._recorder = Recorder(self._clock, self._dates, project.criterion)
        workers = 1 if options.method == "greedy" else options.workers or usable_cores()
        self._learners = [
            LearningWorker(self._data, self._prices, options, number, self._recorder) for number in range(workers)
        ]
        self._start = options.start_from
        self._restrictions = _restrictions(project, options) if self._start else Restrictions()
        self._change_cost = options.change_cost or options.few_changes * CHANGE_COST * self._data.mine.typical_cost
        # A trajectory knows nothing of what is to be kept, so then there is only the given plan to improve.
        self._stays_near = self._start is not None and bool(
            self._restrictions.kept or self._change_cost or options.from_time
        )
        self._shown: tuple[Incumbent, Schedule | None] = (NO_PLAN, None)
        self._next_report = self._fraction = 0.0

    @property
    def is_stopped(self) -> bool:
        return self._clock.is_stopped

    def first_plan(self) -> None:
        """Run one trajectory with the given criterion, so that there is a plan whatever the limit."""
        if not self._stays_near:
            self._learners[0].advance(0.0, 1)
            self._report("learning", self._data, self._learners, 0.0)

    def finish(self) -> SearchResult:
        """Return the best plan. Raises `InputError` if none was found that keeps the rules."""
        method = "auto" if self._stays_near else self._options.method
        if method != "greedy" and not self._stays_near:
            for learner in self._learners[1:]:
                learner.follow(self._learners[0])
            self._work("learning", self._data, self._learners, learning_rounds(self._options, self._data.mine))
        if method == "auto":
            schedule = self._improved()
        else:
            schedule = to_schedule(self._data, self._learned_steps(), "greedy" if method == "greedy" else "learning")
            schedule = min(self._start, schedule, key=self._rank) if self._start else schedule
        return SearchResult(
            schedule, self._criterion(), self._recorder.history(), self._clock.seconds, self._clock.is_cancelled
        )

    def mend(self, source: ProblemData, steps: Array, restrictions: Restrictions) -> Schedule:
        """Return a plan near steps that hold a breach, or with nothing fixed any plan. Else raise `InputError`."""
        data = ProblemData(self._project, restrictions)
        steps, worker = data.steps_from(source, steps), ImprovementWorker(data.mine, 0, 0, self._recorder)
        worker.stay_near(steps, CHANGE_COST * data.mine.typical_cost)
        worker.start_from(steps)
        self._work("improving", data, [worker], improvement_rounds(self._options, data.mine.work_to_do, 1))
        try:
            return self._schedules_of(data, worker.best)[0]
        except InputError:
            if restrictions.locked:
                raise
        self.first_plan()
        return self.finish().schedule

    def _learned_steps(self) -> Array:
        steps = leader_of(self._learners).best.steps
        assert steps is not None
        return completed(self._data, steps)

    def _improved(self) -> Schedule:
        learned = None if self._stays_near else self._schedule(self._data, self._learners, "learning")
        known = list(filter(None, (self._start, learned)))
        if known and self._clock.is_stopped:
            return min(known, key=self._rank)
        options, data = self._options, self._improvement_data()
        warm = WARM if options.polish or self._change_cost else 0.0
        workers = [
            ImprovementWorker(data.mine, options.seed, number, self._recorder, warm)
            for number in range(len(self._learners))
        ]
        starts = self._starts(data, learned)
        for number, worker in enumerate(workers):
            if self._stays_near:
                worker.stay_near(starts[0], self._change_cost)
            elif options.time_limit and options.iterations is None:
                worker.add_rebuilder(further_learning(self._learners[number], self._data, data))
            worker.start_from(starts[-1] if 0 < number == len(workers) - 1 else starts[0])
        segments = segment_count(data.mine, len(workers))
        self._work(
            "improving", data, workers, improvement_rounds(options, data.mine.work_to_do, len(workers), segments)
        )
        try:
            known += self._schedules_of(data, leader_of(workers).best)
        except InputError:
            if not known:
                raise
        best = min(known, key=self._rank)
        self._recorder.add_result(Incumbent(best.days_late, self._rank(best)[1]))
        return best

    def _improvement_data(self) -> ProblemData:
        """Return the mine as improvement sees it: with preferences in its costs, and what is kept in its rules."""
        project, earliest = self._project, self._options.from_time
        if self._start and earliest:
            later = (name for name in self._start.work if name not in self._restrictions.locked)
            project = replace(
                project,
                holds=project.holds | {name: max(earliest, project.release(project.holds.get(name))) for name in later},
            )
        is_plain = project is self._project and not (self._prices or self._restrictions.kept)
        return self._data if is_plain else ProblemData(project, self._restrictions, self._prices)

    def _starts(self, data: ProblemData, learned: Schedule | None) -> list[Array]:
        """Return the best plan known, and then any other that is worth one of several workers."""
        if self._stays_near:
            assert self._start is not None
            return [to_steps(data, self._start)]
        starts = [data.steps_from(self._data, self._learned_steps())]
        if self._start:
            is_better = learned is None or self._rank(self._start) <= self._rank(learned)
            starts.insert(0 if is_better else 1, to_steps(data, self._start))
        elif learned and learned.admissible:
            # Improvement mends a little lateness more easily than it makes up for a plan that is dear throughout.
            price, coefficients = min((learner.near_miss for learner in self._learners), key=lambda each: each.price)
            if price < (1 - MIN_NEAR_MISS_SAVING) * leader_of(self._learners).best.cost:
                process = run_once(self._data, coefficients)
                starts.append(data.steps_from(self._data, completed(self._data, process.steps[: process.step_count])))
        return starts

    def _schedules_of(self, data: ProblemData, best: Incumbent) -> list[Schedule]:
        """Return the plan with the shortest routes, and before it the same with the time that those save taken up."""
        assert best.steps is not None
        schedule, timer = to_schedule(data, best.steps, "improved"), Timer(data)
        timer.time(timer.request(steps_of(schedule)))
        return [schedule] if timer.breaches() else [timer.schedule("improved"), schedule]

    def _rank(self, schedule: Schedule) -> Rank:
        figures = plan_figures(self._project, schedule) if self._prices else {}
        days_late, cost = priced_rank(schedule, figures, self._prices)
        return days_late, float(np.format_float_positional(cost, 12, fractional=False))  # rounding is no gain

    def _work(self, phase: Phase, data: ProblemData, workers: Sequence[Worker], rounds: Rounds) -> None:
        """Run round after round, until the limits are reached or rounds stop paying."""
        work_left, idle_rounds = rounds.total_work, 0

        def report(spent: float) -> None:
            self._report(phase, data, workers, rounds.fraction(spent, work_left, self._clock))

        while work_left > 0 and idle_rounds < rounds.patience:
            budget = self._clock.budget(min(rounds.work, work_left), rounds.until_share)
            if budget.spent(0) >= 1:
                return
            before = leader_of(workers).best
            run_workers(workers, budget, rounds.sync_points, report)
            work_left -= budget.work
            idle_rounds = 0 if leader_of(workers).best.gain_over(before) > rounds.least_gain else idle_rounds + 1

    def _report(self, phase: Phase, data: ProblemData, workers: Sequence[Worker], fraction: float) -> None:
        began = self._clock.seconds
        if self._on_progress is None or began < self._next_report:
            return
        self._fraction = max(self._fraction, fraction)
        found = self._schedule(data, workers, "learning" if phase == "learning" else "improved")
        best = min(filter(None, (self._start, found)), key=self._rank) if self._start else found
        state = SearchState(phase, began, self._fraction, best, self._criterion(), self._recorder.history())
        self._next_report = began + max(REPORT_SECONDS, (self._clock.seconds - began) / REPORTING_SHARE)
        self._on_progress(state)

    def _schedule(self, data: ProblemData, workers: Sequence[Worker], origin: Origin) -> Schedule | None:
        """Return the workers' best plan, or None for as long as that breaks a rule."""
        best = leader_of(workers).best
        if self._shown[0] is not best and best.steps is not None:
            self._shown = (best, None)
            with suppress(InputError):
                self._shown = (best, to_schedule(data, best.steps, origin))
        return self._shown[1]

    def _criterion(self) -> Criterion:
        given, learned = self._project.criterion, leader_of(self._learners).best.coefficients
        if learned is None or self._options.method == "greedy":
            return given
        return CompactCriterion(learned, self._dates, given).to_criterion()


def _restrictions(project: Project, options: SearchOptions) -> Restrictions:
    tasks = options.start_from.work if options.start_from else {}
    locked = frozenset(name for name, task in tasks.items() if task.start < (options.from_time or 0.0)) | (
        tasks.keys() & project.locks
    )
    free = (tasks.keys() if options.only is None else options.only) - locked
    return Restrictions(tuple(task for name, task in tasks.items() if name not in free), locked)

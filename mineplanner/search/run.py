"""One search from start to end: learn, then improve, and tell how it goes."""

import threading
from collections.abc import Callable, Sequence

from msgspec.structs import replace

from mineplanner.model.criterion import Criterion
from mineplanner.model.project import Project
from mineplanner.model.schedule import Origin, Schedule
from mineplanner.search.budget import Clock
from mineplanner.search.cores import usable_cores
from mineplanner.search.history import Recorder
from mineplanner.search.improvement import ImprovementWorker
from mineplanner.search.kernels.tables import Table
from mineplanner.search.learning import LearningWorker
from mineplanner.search.options import SearchOptions
from mineplanner.search.pacing import LATE_LEARNING_SHARES, Rounds, improvement_rounds, learning_rounds
from mineplanner.search.results import Phase, SearchResult, SearchState
from mineplanner.search.tabulation import tabulate
from mineplanner.search.team import NOTHING, Find, Worker, leader_of, run_team
from mineplanner.search.translation import CompactCriterion, date_ids, to_plan, to_schedule

REPORT_SECONDS = 0.2
# Spelling out a plan holds the GIL, so reports take no more than this share of the time.
REPORTING_SHARE = 0.03
# One worker starts from a late plan that promises to save this share.
LEAST_BARGAIN = 0.005


class Run:
    """For a project that can be planned and has something to drive."""

    def __init__(
        self,
        project: Project,
        options: SearchOptions,
        on_progress: Callable[[SearchState], None] | None,
        cancel: threading.Event | None,
    ) -> None:
        self._options, self._on_progress = options, on_progress
        self._clock = Clock(options.time_limit, cancel)
        self._tabulated = tabulate(project)
        self._headings = len(project.to_drive)
        self._dates = date_ids(self._tabulated)
        self._recorder = Recorder(self._clock, self._dates, project.criterion.locked)
        workers = 1 if options.method == "greedy" else options.workers or usable_cores()
        self._learners = [
            LearningWorker(self._tabulated, project.criterion, options, number, self._recorder)
            for number in range(workers)
        ]
        self._shown: tuple[Find, Schedule | None] = (NOTHING, None)
        self._next_report = self._fraction = 0.0

    @property
    def is_stopped(self) -> bool:
        return self._clock.is_stopped

    def first_plan(self) -> None:
        """One trajectory with the given criterion, so that there is a plan whatever the limit."""
        self._learners[0].advance(0.0, 1)
        self._report("learning", self._learners, 0.0)

    def finish(self) -> SearchResult:
        method = self._options.method
        if method != "greedy":
            for learner in self._learners[1:]:
                learner.follow(self._learners[0])
            self._learn()
        schedule = self._schedule(self._learners, "greedy" if method == "greedy" else "learning")
        if method == "auto":
            schedule = self._improved(schedule)
        return SearchResult(schedule, self._criterion(), self._recorder.history(), self._clock.seconds)

    def _learn(self) -> None:
        rounds = learning_rounds(self._options, self._headings)
        self._work("learning", self._learners, rounds)
        if self._options.method == "auto" and self._options.time_limit and self._options.iterations is None:
            for share in LATE_LEARNING_SHARES:
                if leader_of(self._learners).best.days_late > 0:
                    self._work("learning", self._learners, rounds._replace(until_share=share))

    def _improved(self, learned: Schedule) -> Schedule:
        options, mine = self._options, self._tabulated.mine
        start = learned
        if options.start_from and (options.change_cost > 0 or options.start_from.rank <= learned.rank):
            start = options.start_from
        if self._clock.is_stopped:
            return start
        plan = to_plan(self._tabulated, start)
        team = [ImprovementWorker(mine, options.seed, number, self._recorder) for number in range(len(self._learners))]
        change_cost = options.change_cost if options.start_from else 0.0
        for worker in team:
            worker.stay_near(plan, change_cost)
            may_stray = worker is team[-1] and len(team) > 1 and change_cost == 0
            worker.start_from(self._bargain_or(plan, start) if may_stray else plan)
        self._work("improving", team, improvement_rounds(options, self._headings, len(team)))
        best = min(start, self._schedule(team, "improved"), key=lambda schedule: schedule.rank)
        self._recorder.add_result(Find(best.days_late, best.cost.total))
        return best

    def _bargain_or(self, plan: Table, start: Schedule) -> Table:
        """Improvement mends a little lateness more easily than it makes up for a plan that is dear throughout."""
        finder = min(self._learners, key=lambda learner: learner.bargain.price)
        is_worth_it = start.admissible and finder.bargain.price < (1 - LEAST_BARGAIN) * start.cost.total
        return finder.plan_of_bargain() if is_worth_it else plan

    def _work(self, phase: Phase, team: Sequence[Worker], rounds: Rounds) -> None:
        """Round after round, until the limits are reached or rounds stop paying."""
        work_left, idle_rounds = rounds.total_work, 0

        def report(spent: float) -> None:
            self._report(phase, team, rounds.fraction(spent, work_left, self._clock))

        while work_left > 0 and idle_rounds < rounds.patience:
            budget = self._clock.budget(min(rounds.work, work_left), rounds.until_share)
            if budget.spent(0) >= 1:
                return
            before = leader_of(team).best
            run_team(team, budget, rounds.meetings, report)
            work_left -= budget.work
            idle_rounds = 0 if leader_of(team).best.gain_over(before) > rounds.least_gain else idle_rounds + 1

    def _report(self, phase: Phase, team: Sequence[Worker], fraction: float) -> None:
        began = self._clock.seconds
        if self._on_progress is None or began < self._next_report:
            return
        self._fraction = max(self._fraction, fraction)
        best = self._schedule(team, "learning" if phase == "learning" else "improved")
        state = SearchState(phase, began, self._fraction, best, self._criterion(), self._recorder.history())
        self._next_report = began + max(REPORT_SECONDS, (self._clock.seconds - began) / REPORTING_SHARE)
        self._on_progress(state)

    def _schedule(self, team: Sequence[Worker], origin: Origin) -> Schedule:
        best = leader_of(team).best
        find, schedule = self._shown
        if schedule is None or find is not best:
            assert best.plan is not None
            schedule = to_schedule(self._tabulated, best.plan, origin)
            self._shown = (best, schedule)
        return replace(schedule, origin=origin)

    def _criterion(self) -> Criterion:
        given, learned = self._tabulated.project.criterion, leader_of(self._learners).best.coefficients
        if learned is None or self._options.method == "greedy":
            return given
        return CompactCriterion(learned, self._dates, given.locked).to_criterion()

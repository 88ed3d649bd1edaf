"""One search from start to end: learn, then improve, and tell how it goes."""

import os
import threading
from collections.abc import Callable, Sequence
from functools import partial

from mineplanner.model.criterion import Criterion
from mineplanner.model.project import Project
from mineplanner.model.schedule import Origin, Schedule
from mineplanner.search.budget import Clock
from mineplanner.search.history import Recorder
from mineplanner.search.kernels.tables import NEVER
from mineplanner.search.learning import LearningWorker
from mineplanner.search.options import SearchOptions
from mineplanner.search.results import Phase, SearchResult, SearchState
from mineplanner.search.tabulation import tabulate
from mineplanner.search.team import NOTHING, Find, Worker, leader_of, run_team
from mineplanner.search.translation import CompactCriterion, date_ids, to_schedule

LEARNING_MEETINGS = (0.3, 0.5, 0.65, 0.8, 0.9)
# With no limit, rounds go on for as long as each saves this share of the cost or of the lateness.
WORTHWHILE_GAIN = 0.0005
# Spelling out a plan holds the GIL, so reports take no more than this share of the time.
REPORTING_SHARE = 0.05
REPORT_SECONDS = 0.2


class Run:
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
        self._workers = 1 if options.method == "greedy" else options.workers or _usable_cores()
        self._learners = [
            LearningWorker(self._tabulated, project.criterion, options, number, self._recorder)
            for number in range(self._workers)
        ]
        self._shown: tuple[Find, Schedule | None] = (NOTHING, None)
        self._next_report = 0.0

    def search(self) -> SearchResult:
        self._learners[0].advance(0.0, 1)  # whatever the limit, there is a plan
        if self._options.method != "greedy":
            self._report("learning", self._learners, 0.0)
            self._learn()
        schedule = self._schedule(self._learners, "greedy" if self._options.method == "greedy" else "learning")
        return SearchResult(schedule, self._criterion(), self._recorder.history(), self._clock.seconds)

    def _learn(self) -> None:
        options, team = self._options, self._learners
        for learner in team[1:]:
            learner.follow(team[0])
        report = partial(self._report, "learning", team)
        if options.iterations is not None or options.time_limit is not None:
            trajectories = NEVER if options.iterations is None else options.iterations - 1
            run_team(team, self._clock.budget(trajectories), LEARNING_MEETINGS, report)
            return
        while not self._clock.is_stopped:
            before = leader_of(team).best
            run_team(team, self._clock.budget(min(4000, 500_000 // self._headings)), LEARNING_MEETINGS, report)
            if leader_of(team).best.gain_over(before) < WORTHWHILE_GAIN:
                return

    def _report(self, phase: Phase, team: Sequence[Worker], fraction: float) -> None:
        began = self._clock.seconds
        if self._on_progress is None or began < self._next_report:
            return
        best = self._schedule(team, "learning" if phase == "learning" else "improved")
        state = SearchState(phase, began, fraction, best, self._criterion(), self._recorder.history())
        self._next_report = began + max(REPORT_SECONDS, (self._clock.seconds - began) / REPORTING_SHARE)
        self._on_progress(state)

    def _schedule(self, team: Sequence[Worker], origin: Origin) -> Schedule:
        best = leader_of(team).best
        find, schedule = self._shown
        if schedule is None or find is not best:
            assert best.plan is not None
            schedule = to_schedule(self._tabulated, best.plan, origin)
            self._shown = (best, schedule)
        return schedule

    def _criterion(self) -> Criterion:
        given, learned = self._tabulated.project.criterion, leader_of(self._learners).best.coefficients
        if learned is None or self._options.method == "greedy":
            return given
        return CompactCriterion(learned, self._dates, given.locked).to_criterion()


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

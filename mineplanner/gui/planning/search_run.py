"""Optimise as the window runs it: in the background, from the current plan, with each gain on screen at once."""

import dataclasses
import time
from typing import Annotated, NamedTuple

import msgspec
from msgspec.structs import replace
from PySide6.QtCore import QObject, QTimer, Signal

from mineplanner.gui.background import Job, give_way_to_the_window
from mineplanner.gui.document import Plan, Step
from mineplanner.gui.planning.current_plan import CurrentPlan
from mineplanner.gui.settings import recall, remember
from mineplanner.gui.workspace import ShownPlan, Workspace
from mineplanner.model import wording
from mineplanner.model.criterion import Criterion
from mineplanner.model.sameness import same_problem
from mineplanner.model.schedule import Schedule
from mineplanner.search.options import Method, SearchOptions
from mineplanner.search.results import History, SearchResult, SearchState

STEP = "Optimise"
# An edit or a slider changes the question, so the search begins anew from the plan on screen once they pause.
RESTART_MS = 300
SHORTEST_SECONDS = 1.0

Count = Annotated[int, msgspec.Meta(ge=1, lt=2**31)]


class Scope(NamedTuple):
    """What Optimise may change, as in `SearchOptions`."""

    only: frozenset[str] | None = None
    from_time: float | None = None
    few_changes: bool = False


class _Remembered(msgspec.Struct):
    method: Method
    time_limit: Count | None
    iterations: Count | None
    seed: Annotated[int, msgspec.Meta(ge=0, lt=2**31)]
    workers: Count | None


def remember_options(options: SearchOptions) -> None:
    remember(
        "search", msgspec.json.encode({key: getattr(options, key) for key in _Remembered.__struct_fields__}).decode()
    )


def _recalled_options() -> SearchOptions:
    try:
        return SearchOptions(**msgspec.structs.asdict(msgspec.json.decode(recall("search", ""), type=_Remembered)))
    except msgspec.DecodeError:
        return SearchOptions()


class SearchRun(QObject):
    """All gains of a run are one undo step. `history` outlasts it; `outcome` says how it ended, until the next step."""

    changed = Signal()
    finished = Signal()

    def __init__(self, workspace: Workspace, current: CurrentPlan, parent: QObject) -> None:
        super().__init__(parent)
        self.options = _recalled_options()
        self.state: SearchState | None = None
        self.history = History()
        self.outcome = ""
        self._workspace, self._document, self._current = workspace, workspace.document, current
        self._scope = Scope()
        self._job: Job | None = None
        self._start: ShownPlan | None = None
        self._step: Step | None = None
        self._began = 0.0
        self._restart = QTimer(self, singleShot=True, interval=RESTART_MS)
        self._restart.timeout.connect(self._begin_if_ready)
        self._document.stepped.connect(self._follow_step)
        workspace.plan_changed.connect(self._begin_if_ready)

    @property
    def is_running(self) -> bool:
        return self._workspace.is_searching

    @property
    def owns_last_step(self) -> bool:
        """Whether the last step is to be read with the search's news: not if that search has changed nothing."""
        return not (self.is_running or self.outcome) or self._step is self._document.step

    def start(self, scope: Scope) -> None:
        """Begin as soon as there is a plan and the kernels are ready."""
        self._scope, self._began, self._step, self.outcome = scope, 0.0, None, ""
        self._workspace.is_searching = True
        self._begin_if_ready()
        self.changed.emit()

    def stop(self) -> None:
        """End at once, on the best plan that has been reported."""
        if self.is_running:
            if self.state:
                self._take(None, self.state.criterion)
            self._end(f"Search stopped{self._duration('after')}")

    def _begin_if_ready(self) -> None:
        plan = self._workspace.plan
        if not self.is_running or self._job or self._restart.isActive() or not (plan and plan.has_kernels):
            return
        if self._document.is_stepping:
            return
        self._began = self._began or time.monotonic()
        options = dataclasses.replace(self.options, **self._scope._asdict())
        if options.time_limit and self._start:
            left = options.time_limit - (time.monotonic() - self._began)
            options = dataclasses.replace(options, time_limit=max(left, SHORTEST_SECONDS))
        self._start, self.history = plan, History()
        self._job = Job(
            self,
            lambda job: _search(plan, options, job),
            progress=self._follow_progress,
            done=self._finish,
            failed=lambda error: self._end(f"The search failed: {error.problems[0]}"),
            ended=self._end_unless_heard,
        )

    def _follow_step(self) -> None:
        step = self._document.step
        if self._job and step.gesture is self._job:
            self._step = step
            return
        self.outcome = ""
        if not step.name:
            self.history = History()
        if not self.is_running:
            self.changed.emit()
        elif not step.name or step.is_from_history or self._current.obstacle:
            self._end("Search stopped" if step.name else "")
        elif self._job is None or self._asks_something_else():
            self._drop_job()
            self._restart.start()

    def _asks_something_else(self) -> bool:
        start, project, plan, step = self._start, self._document.project, self._document.plan, self._document.step
        asked = start and start.edited
        if asked is None or plan is None or step.previous is None:
            return True
        is_same = (asked.criterion, asked.locks) == (project.criterion, project.locks) and same_problem(asked, project)
        return not is_same or plan.schedule.tasks != step.previous.schedule.tasks

    def _follow_progress(self, state: SearchState) -> None:
        known = self.state.best if self.state else None
        self.state, self.history = state, state.history
        if state.best and (known is None or state.best.rank != known.rank):
            self._take(state.best)
        self.changed.emit()

    def _finish(self, result: SearchResult) -> None:
        self.history = result.history
        self._take(result.schedule, result.criterion)
        self._current.amend(result.schedule)  # for its bound, where the tasks made no new step
        is_unchanged = self._start is not None and self._start.schedule.tasks == result.schedule.tasks
        self._end(f"No better plan found{self._duration('in')}" if is_unchanged else f"Optimised{self._duration('in')}")

    def _take(self, schedule: Schedule | None, learned: Criterion | None = None) -> None:
        project, plan = self._document.project, self._document.plan
        if schedule := schedule or (plan.schedule if plan else None):
            project = replace(project, criterion=learned) if learned else project
            self._document.edit(STEP, project, self._job, Plan(schedule, project))

    def _end_unless_heard(self) -> None:
        """An unexpected error calls neither `done` nor `failed`, and must not leave the window searching."""
        job = self._job
        QTimer.singleShot(0, self, lambda: self._end("The search failed") if self._job is job else None)

    def _duration(self, word: str) -> str:
        return f" {word} {wording.number(time.monotonic() - self._began)} s" if self._began else ""

    def _drop_job(self) -> None:
        if self._job:
            self._job.abandon()
        self._job, self.state = None, None

    def _end(self, outcome: str) -> None:
        self._drop_job()
        self._restart.stop()
        self._start, self.outcome, self._workspace.is_searching = None, outcome, False
        self.changed.emit()
        self.finished.emit()


def _search(plan: ShownPlan, options: SearchOptions, job: Job) -> SearchResult:
    """Search what is still to be planned. Each schedule that it reports or returns is of the whole mine."""
    from mineplanner.search.solver import solve

    give_way_to_the_window()
    rest = plan.rest

    def report(state: SearchState) -> None:
        job.report(state._replace(best=state.best and rest.joined(state.best)))

    only = options.only and options.only.intersection(rest.plan.work)
    options = dataclasses.replace(options, start_from=rest.plan, only=only)
    result = solve(rest.remainder, options, on_progress=report, cancel=job.cancel)
    return result._replace(schedule=rest.joined(result.schedule))

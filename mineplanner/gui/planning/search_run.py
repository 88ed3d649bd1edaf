"""The search as the window runs it: one at a time, in the background, and only once the kernels are ready."""

import dataclasses
from typing import Annotated

import msgspec
from PySide6.QtCore import QObject, QTimer, Signal

from mineplanner.gui.background import Job
from mineplanner.gui.planning.kernels import Kernels
from mineplanner.gui.planning.planner import search
from mineplanner.gui.planning.sameness import same_problem
from mineplanner.gui.settings import recall, remember
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule
from mineplanner.search.options import Method, SearchOptions
from mineplanner.search.results import History, SearchResult, SearchState

# How long Esc waits for the search's own result, before it settles for the best that was last reported.
STOP_GRACE_MS = 30

Count = Annotated[int, msgspec.Meta(ge=1, lt=2**31)]


class _Remembered(msgspec.Struct):
    method: Method
    time_limit: Count | None
    iterations: Count | None
    seed: Annotated[int, msgspec.Meta(ge=0, lt=2**31)]
    workers: Count | None


def remember_options(options: SearchOptions) -> None:
    remember("search", msgspec.json.encode(options).decode())


def _recalled_options() -> SearchOptions:
    try:
        return SearchOptions(**msgspec.structs.asdict(msgspec.json.decode(recall("search", ""), type=_Remembered)))
    except msgspec.DecodeError:
        return SearchOptions()


class SearchRun(QObject):
    """`project` is the one being searched; `history` outlasts the search. Signals carry that project first."""

    changed = Signal()
    improved = Signal(object, object)  # and the best schedule so far
    finished = Signal(object, object)  # and the SearchResult
    refined = Signal(object, object)  # the schedule that Esc settled for, and the search's own that came after it
    gave_up = Signal()  # stopped before it began, or failed

    def __init__(self, kernels: Kernels, parent: QObject) -> None:
        super().__init__(parent)
        self.options = _recalled_options()
        self.project: Project | None = None
        self.state: SearchState | None = None
        self.history = History()
        self._kernels = kernels
        self._kept: ShownPlan | None = None
        self._job: Job | None = None
        self._grace = QTimer(self, singleShot=True, interval=STOP_GRACE_MS)
        self._grace.timeout.connect(self._settle_for_last_report)
        self._settled: dict[Job, SearchResult] = {}
        kernels.changed.connect(self._begin_if_ready)

    @property
    def is_running(self) -> bool:
        return self.project is not None

    @property
    def is_stopping(self) -> bool:
        return self._job is not None and self._job.cancel.is_set()

    def start(self, project: Project, kept: ShownPlan | None) -> None:
        """Where the kept plan is still a plan of this mine, the search improves on it too."""
        self.project, self._kept = project, kept
        self._kernels.prepare()
        self._begin_if_ready()
        self.changed.emit()

    def stop(self) -> None:
        if self._job:
            self._job.cancel.set()
            self._grace.start()
            self.changed.emit()
        elif self.is_running:
            self._end(None)

    def forget(self) -> None:
        """Drops the search and its history, as when another project is opened."""
        if self._job:
            self._job.abandon()
        self.project, self.state, self._job, self.history = None, None, None, History()
        self._settled.clear()
        self.changed.emit()

    def _begin_if_ready(self) -> None:
        project = self.project
        if project is None or self._job or not self._kernels.is_ready:
            return
        kept = self._kept.schedule if self._kept else None
        options = dataclasses.replace(self.options, start_from=self._start_from)
        results: list[SearchResult] = []
        self.history = History()
        self._job = started = Job(
            self,
            lambda job: results.append(search(project, options, kept, job)),
            progress=lambda state: self._follow(state) if started is self._job else None,
            ended=lambda: self._hear_end(started, results[0] if results else None),
        )

    @property
    def _start_from(self) -> Schedule | None:
        kept, project = self._kept, self.project
        return kept.schedule if kept and project and same_problem(kept.project, project) else None

    def _follow(self, state: SearchState) -> None:
        shown = self.state.best if self.state else None
        self.state, self.history = state, state.history
        if state.best and (shown is None or state.best.rank != shown.rank) and not self.is_stopping:
            self.improved.emit(self.project, state.best)
        self.changed.emit()

    def _settle_for_last_report(self) -> None:
        """On a large mine the search takes a while to wind up, which the user should not have to watch."""
        job, state = self._job, self.state
        if job is None or not self.is_stopping:
            return
        if state and state.best:
            best = min(filter(None, (self._start_from, state.best)), key=lambda plan: plan.rank)
            self._settled[job] = SearchResult(best, state.criterion, state.history, state.seconds)
        self._end(self._settled.get(job))

    def _hear_end(self, job: Job, result: SearchResult | None) -> None:
        settled = self._settled.pop(job, None)
        if job is self._job:
            self._end(result)
        elif settled and result and _may_replace(result, settled):
            self.refined.emit(settled.schedule, result.schedule)

    def _end(self, result: SearchResult | None) -> None:
        project, self.project, self.state, self._job = self.project, None, None, None
        if result:
            self.history = result.history
            self.finished.emit(project, result)
        else:
            self.gave_up.emit()
        self.changed.emit()


def _may_replace(result: SearchResult, settled: SearchResult) -> bool:
    """The sliders have moved to the settled criterion by now, and must not move again."""
    return result.criterion == settled.criterion and result.schedule.rank <= settled.schedule.rank

"""The search as the window runs it: one at a time, in the background, and only once the kernels are ready."""

import dataclasses
from typing import Annotated

import msgspec
from PySide6.QtCore import QObject, Signal

from mineplanner.gui.background import Job
from mineplanner.gui.planning.kernels import Kernels
from mineplanner.gui.planning.planner import search
from mineplanner.gui.planning.sameness import same_problem
from mineplanner.gui.settings import recall, remember
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model.project import Project
from mineplanner.search.options import Method, SearchOptions
from mineplanner.search.results import History, SearchResult, SearchState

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
            self.changed.emit()
        elif self.is_running:
            self._end(None)

    def forget(self) -> None:
        """Drops the search and its history, as when another project is opened."""
        if self._job:
            self._job.abandon()
        self.project, self.state, self._job, self.history = None, None, None, History()
        self.changed.emit()

    def _begin_if_ready(self) -> None:
        project = self.project
        if project is None or self._job or not self._kernels.is_ready:
            return
        kept = self._kept.schedule if self._kept else None
        still_fits = self._kept is not None and same_problem(self._kept.project, project)
        options = dataclasses.replace(self.options, start_from=kept if still_fits else None)
        results: list[SearchResult] = []
        self.history = History()
        self._job = Job(
            self,
            lambda job: results.append(search(project, options, kept, job)),
            progress=self._follow,
            ended=lambda: self._end(results[0] if results else None),
        )

    def _follow(self, state: SearchState) -> None:
        shown = self.state.best if self.state else None
        self.state, self.history = state, state.history
        if state.best and (shown is None or state.best.rank != shown.rank) and not self.is_stopping:
            self.improved.emit(self.project, state.best)
        self.changed.emit()

    def _end(self, result: SearchResult | None) -> None:
        project, self.project, self.state, self._job = self.project, None, None, None
        if result:
            self.history = result.history
            self.finished.emit(project, result)
        else:
            self.gave_up.emit()
        self.changed.emit()

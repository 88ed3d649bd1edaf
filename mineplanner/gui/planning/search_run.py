"""Runs Optimise in the background, from the current plan, and shows each better plan at once."""

import dataclasses
import time
from collections.abc import Callable
from functools import lru_cache
from typing import Annotated, NamedTuple

import msgspec
from msgspec.structs import replace
from PySide6.QtCore import QObject, QTimer, Signal

from mineplanner.gui.background import Worker, lower_thread_priority
from mineplanner.gui.document import DocumentPlan, HistoryStep
from mineplanner.gui.planning.current_plan import CurrentPlan
from mineplanner.gui.settings import read_setting, write_setting
from mineplanner.gui.workspace import ShownPlan, Workspace
from mineplanner.model import wording
from mineplanner.model.comparison import same_problem
from mineplanner.model.criterion import Criterion
from mineplanner.model.schedule import Schedule
from mineplanner.search.options import Method, SearchOptions
from mineplanner.search.results import History, SearchResult, SearchState

STEP_NAME = "Optimise"
# An edit or a slider changes the problem, so the search restarts from the current plan once they pause.
RESTART_MS = 300
MIN_SECONDS = 1.0

Count = Annotated[int, msgspec.Meta(ge=1, lt=2**31)]


class Scope(NamedTuple):
    """What Optimise may change, as in `SearchOptions`."""

    only: frozenset[str] | None = None
    from_time: float | None = None
    few_changes: bool = False


class _StoredOptions(msgspec.Struct):
    method: Method
    time_limit: Count | None
    iterations: Count | None
    seed: Annotated[int, msgspec.Meta(ge=0, lt=2**31)]
    workers: Count | None


def save_options(options: SearchOptions) -> None:
    write_setting(
        "search", msgspec.json.encode({key: getattr(options, key) for key in _StoredOptions.__struct_fields__}).decode()
    )


def _load_options() -> SearchOptions:
    try:
        return SearchOptions(
            **msgspec.structs.asdict(msgspec.json.decode(read_setting("search", ""), type=_StoredOptions))
        )
    except msgspec.DecodeError:
        return SearchOptions()


class SearchRun(QObject):
    """All improvements of one run are one undo step.

    `history` is kept after the run, and `outcome` says how it ended until the next step.
    """

    changed = Signal()
    finished = Signal()

    def __init__(self, workspace: Workspace, current: CurrentPlan, parent: QObject) -> None:
        super().__init__(parent)
        self.options = _load_options()
        self.state: SearchState | None = None
        self.history = History()
        self.outcome = ""
        self._workspace, self._document, self._current = workspace, workspace.document, current
        self._scope = Scope()
        self._worker: Worker | None = None
        self._start_plan: ShownPlan | None = None
        self._stopped: tuple[Worker, bool] | None = None  # with whether the project was saved at that moment
        self._step: HistoryStep | None = None
        self._start_time = 0.0
        self._restart_timer = QTimer(self, singleShot=True, interval=RESTART_MS)
        self._restart_timer.timeout.connect(self._begin_if_ready)
        self._document.stepped.connect(self._on_step)
        workspace.plan_changed.connect(self._begin_if_ready)

    @property
    def is_running(self) -> bool:
        return self._workspace.is_searching

    @property
    def shows_last_change(self) -> bool:
        """Whether the summary should show the last step's change. After a fruitless search, that would mislead."""
        return not (self.is_running or self.outcome) or self._step is self._document.step

    def start(self, scope: Scope) -> None:
        """Begin as soon as there is a plan and the kernels are ready."""
        self._scope, self._start_time, self._step, self.outcome = scope, 0.0, None, ""
        self._workspace.is_searching = True
        self._begin_if_ready()
        self.changed.emit()

    def stop(self, *, take_result: bool = False) -> None:
        """End the search at once, on the best plan that it has reported.

        On a large mine, reports are seconds apart and the search takes a moment to end. With `take_result`, its final
        result is still applied then, unless the user has done something else meanwhile.
        """
        self._stopped = None
        if not self.is_running:
            return
        if self.state:
            self._apply(self._worker, None, self.state.criterion)
        if take_result and (worker := self._worker):
            worker.cancel.set()
            self._worker, self._stopped = None, (worker, self._document.undo_stack.isClean())
        self._end(f"Search stopped{self._duration('after')}")

    def _begin_if_ready(self) -> None:
        plan = self._workspace.plan
        if not self.is_running or self._worker or self._restart_timer.isActive() or not (plan and plan.can_search):
            return
        if self._document.is_stepping:
            return
        self._start_time = self._start_time or time.monotonic()
        options = dataclasses.replace(self.options, **self._scope._asdict())
        if options.time_limit and self._start_plan:
            left = options.time_limit - (time.monotonic() - self._start_time)
            options = dataclasses.replace(options, time_limit=max(left, MIN_SECONDS))
        self._start_plan, self.history = plan, History()
        self._worker = started = Worker(
            self,
            lambda worker: _search(plan, options, worker, self._prepare),
            progress=lambda state: self._on_progress(state) if started is self._worker else None,
            done=lambda result: (
                self._on_done(result) if started is self._worker else self._on_done_after_stop(started, result)
            ),
            failed=lambda error: self._on_failed(started, f": {error.problems[0]}"),
            # An unexpected error calls neither of those two, and must not leave the window searching.
            ended=lambda: QTimer.singleShot(0, self, lambda: self._on_failed(started, "")),
        )

    def _prepare(self, plan: ShownPlan) -> None:
        """Compute the plan's dependencies and floats in the search's thread, so that showing them causes no stall."""
        plan.precompute_like(self._workspace.plan)
        self._current.prepared = plan

    def _on_step(self) -> None:
        step = self._document.step
        if step.name == STEP_NAME and not step.is_from_history:
            self._step = step
            return
        self.outcome, self._stopped = "", None
        if step.is_opening:
            self.history = History()
        if not self.is_running:
            self.changed.emit()
        elif step.is_opening or step.is_from_history or self._current.obstacle:
            self._end("" if step.is_opening else "Search stopped")
        elif self._worker is None or self._needs_restart():
            self._drop_worker()
            self._restart_timer.start()

    def _needs_restart(self) -> bool:
        start, project, plan, step = self._start_plan, self._document.project, self._document.plan, self._document.step
        searched = start.source if start else None
        if searched is None or plan is None or step.previous is None:
            return True
        is_same = (searched.criterion, searched.locks) == (project.criterion, project.locks) and same_problem(
            searched, project
        )
        return not is_same or plan.schedule.tasks != step.previous.schedule.tasks

    def _on_progress(self, state: SearchState) -> None:
        known = self.state.best if self.state else None
        self.state, self.history = state, state.history
        if state.best and (known is None or state.best.rank != known.rank):
            self._apply(self._worker, state.best)
        self.changed.emit()

    def _on_done(self, result: SearchResult) -> None:
        self._apply_result(self._worker, result)
        is_unchanged = self._start_plan is not None and self._start_plan.schedule.tasks == result.schedule.tasks
        self._end(f"No better plan found{self._duration('in')}" if is_unchanged else f"Optimised{self._duration('in')}")

    def _on_done_after_stop(self, worker: Worker, result: SearchResult) -> None:
        if not self.is_running and self._stopped == (worker, self._document.undo_stack.isClean()):
            self._apply_result(worker, result)
            self.changed.emit()

    def _apply_result(self, worker: Worker | None, result: SearchResult) -> None:
        self.history = result.history
        self._apply(worker, result.schedule, result.criterion)
        if (plan := self._document.plan) and plan.schedule.lower_bound != result.schedule.lower_bound:
            self._current.amend(result.schedule)  # the tasks made no new step

    def _apply(self, worker: Worker | None, schedule: Schedule | None, learned: Criterion | None = None) -> None:
        project, plan = self._document.project, self._document.plan
        if schedule := schedule or (plan.schedule if plan else None):
            project = replace(project, criterion=learned) if learned else project
            self._document.edit(STEP_NAME, project, worker, DocumentPlan(schedule, project))

    def _on_failed(self, worker: Worker, cause: str) -> None:
        if worker is self._worker:
            self._end(f"The search failed{cause}")

    def _duration(self, word: str) -> str:
        return f" {word} {wording.number(time.monotonic() - self._start_time)} s" if self._start_time else ""

    def _drop_worker(self) -> None:
        if self._worker:
            self._worker.abandon()
        self._worker, self.state = None, None

    def _end(self, outcome: str) -> None:
        self._drop_worker()
        self._restart_timer.stop()
        self._start_plan, self.outcome, self._workspace.is_searching = None, outcome, False
        self.changed.emit()
        self.finished.emit()


def _search(
    plan: ShownPlan, options: SearchOptions, worker: Worker, prepare: Callable[[ShownPlan], None]
) -> SearchResult:
    """Search what is still to be planned. Each schedule that it reports or returns is of the whole mine."""
    from mineplanner.search.solver import solve

    lower_thread_priority()
    rest = plan.rest

    @lru_cache(maxsize=1)
    def joined(found: Schedule) -> Schedule:
        prepare(whole := replace(plan, schedule=rest.joined(found)))
        return whole.schedule

    def report(state: SearchState) -> None:
        worker.report(state._replace(best=state.best and joined(state.best)))

    only = options.only and options.only.intersection(rest.plan.work)
    options = dataclasses.replace(options, start_from=rest.plan, only=only)
    result = solve(rest.remainder, options, on_progress=report, cancel=worker.cancel)
    return result._replace(schedule=joined(result.schedule))

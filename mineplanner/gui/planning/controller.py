"""The window's planner, which joins the current plan, the search, the pool and changes by hand."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from mineplanner.gui.background import stop_workers
from mineplanner.gui.document import DocumentPlan, HistoryStep
from mineplanner.gui.planning.comparison import ReferencePlan
from mineplanner.gui.planning.current_plan import CurrentPlan, after_recorded_progress
from mineplanner.gui.planning.dependency_chain import DependencyChain
from mineplanner.gui.planning.kernel_loader import KernelLoader
from mineplanner.gui.planning.manual_scheduling import ManualScheduler, Proposal
from mineplanner.gui.planning.pool import PlanPool
from mineplanner.gui.planning.search_run import Scope, SearchRun
from mineplanner.gui.workspace import Workspace
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule


class PlanController(QObject):
    """Emits `changed` for all that the summary bar shows, and `tab_requested` with a tab to bring forward."""

    changed = Signal()
    tab_requested = Signal(str)

    def __init__(self, workspace: Workspace, parent: QObject | None = None) -> None:
        super().__init__(parent or workspace)
        self.workspace = workspace
        self._adoption: HistoryStep | None = None
        self.kernels = KernelLoader(self)
        self.current = CurrentPlan(workspace, self.kernels, self)
        self.pool = PlanPool(workspace, self.current, self)
        self.search = SearchRun(workspace, self.current, self)
        self.reference = ReferencePlan(workspace, self)
        self.chain = DependencyChain(workspace, self)
        for signal in (self.kernels.changed, self.search.changed, self.pool.changed, workspace.plan_changed):
            signal.connect(self.changed)
        for signal in (self.kernels.changed, self.search.finished):
            signal.connect(self.pool.resume)

    @property
    def is_searching(self) -> bool:
        return self.search.is_running

    @property
    def is_improving(self) -> bool:
        """Whether a better plan from the background may still replace the one on screen."""
        return self.pool.is_auto_updating

    @property
    def has_searched(self) -> bool:
        """Whether the plan is the result of a search, or the one that the project opened with.

        Only such a plan is worth diagnosing when it is late: after an edit or a drag, a search may well mend it.
        """
        plan, step = self.workspace.plan, self.workspace.document.step
        if plan is None or not plan.can_search or self.is_searching or self.is_improving:
            return False
        is_as_opened = step.is_opening and (plan.schedule.origin != "greedy" or self.pool.is_finished)
        return bool(self.search.outcome) or step is self._adoption or is_as_opened

    @property
    def is_busy(self) -> bool:
        """Whether the plan on screen has yet to be re-timed for the project."""
        return self.current.is_busy

    def shutdown(self) -> None:
        self.pool.pause()
        stop_workers(self)

    def optimise(self, scope: Scope | None = None) -> None:
        self.current.catch_up()
        if self.is_searching:
            return
        if self.workspace.plan or self.current.is_busy:
            self.pool.pause()
            self.kernels.prepare()
            self.search.start(scope or Scope())
        else:
            self.workspace.message.emit(f"Cannot optimise: {self.current.obstacle or 'there is nothing to plan yet'}")
            self.tab_requested.emit("problems")

    def adopt(self, project: Project, schedule: Schedule, step: str = "Adopt a plan") -> None:
        """Make a study's project and plan the current ones, as one undo step."""
        self.apply(Proposal(project, schedule, step))
        self._adoption = self.workspace.document.step
        self.changed.emit()

    def apply(self, proposal: Proposal, gesture: object = None) -> None:
        """Make the change, as one undo step. A running search is stopped, since it would replace the plan."""
        self.search.stop()
        project, schedule, step = proposal
        self.workspace.document.edit(step, project, gesture, DocumentPlan(schedule, project))

    def take(self, schedule: Schedule, step: str, gesture: object = None) -> None:
        """Make the schedule the current plan, as one undo step. One from before an edit is re-timed.

        The record of progress is kept, unless the schedule has its own with the same status date.
        """
        self.search.stop()
        plan = self.workspace.plan
        if plan and plan.can_time and plan.schedule.status not in (None, schedule.status):
            try:
                schedule = after_recorded_progress(plan, schedule)
            except InputError as error:
                self.report_refusal(error)
                return
        self.workspace.document.edit(step, self.workspace.project, gesture, DocumentPlan(schedule, None))

    def begin_by_hand(self) -> ManualScheduler:
        """Stop all automatic changes to the plan, and return a scheduler for it. Raises `InputError`."""
        self.search.stop()
        self.pool.stop_auto_update()
        self.current.catch_up()
        if (plan := self.workspace.plan) is None:
            raise InputError("there is no plan")
        return ManualScheduler(plan)

    def change_by_hand(self, change: Callable[[ManualScheduler], Proposal]) -> None:
        """Make the change, or say in the status bar why it cannot work."""
        try:
            self.apply(change(self.begin_by_hand()))
        except InputError as error:
            self.report_refusal(error)

    def report_refusal(self, error: InputError) -> None:
        self.workspace.message.emit(f"Not changed: {error.problems[0]}")

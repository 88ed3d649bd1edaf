"""The planner behind the window: the current plan, the search, the pool, and changes by hand."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from mineplanner.gui.background import stop_workers
from mineplanner.gui.document import DocumentPlan, HistoryStep
from mineplanner.gui.planning.comparison import Reference
from mineplanner.gui.planning.current_plan import CurrentPlan, after_the_record
from mineplanner.gui.planning.dependency_chain import ChainLight
from mineplanner.gui.planning.kernel_loader import Kernels
from mineplanner.gui.planning.manual_scheduling import HandScheduler, Proposal
from mineplanner.gui.planning.pool import PlanPool
from mineplanner.gui.planning.search_run import Scope, SearchRun
from mineplanner.gui.workspace import Workspace
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule


class PlanController(QObject):
    """`changed` covers all that the summary tells. `tab_requested` names a tab to bring forward."""

    changed = Signal()
    tab_requested = Signal(str)

    def __init__(self, workspace: Workspace, parent: QObject | None = None) -> None:
        super().__init__(parent or workspace)
        self.workspace = workspace
        self._adoption: HistoryStep | None = None
        self.kernels = Kernels(self)
        self.current = CurrentPlan(workspace, self.kernels, self)
        self.pool = PlanPool(workspace, self.current, self)
        self.search = SearchRun(workspace, self.current, self)
        self.reference = Reference(workspace, self)
        self.chain = ChainLight(workspace, self)
        for signal in (self.kernels.changed, self.search.changed, self.pool.changed, workspace.plan_changed):
            signal.connect(self.changed)
        for signal in (self.kernels.changed, self.search.finished):
            signal.connect(self.pool.resume)

    @property
    def is_searching(self) -> bool:
        return self.search.is_running

    @property
    def is_improving(self) -> bool:
        """Whether the plan on screen may still be replaced by a better one that nobody has to ask for."""
        return self.pool.is_leading

    @property
    def has_searched(self) -> bool:
        """Whether the plan is one that a search has ended on, or that the project opened with.

        If such a plan is late, the mine is to blame, and not one edit or drag.
        """
        plan, step = self.workspace.plan, self.workspace.document.step
        if plan is None or not plan.can_search or self.is_searching or self.is_improving:
            return False
        is_as_opened = not step.name and (plan.schedule.origin != "greedy" or self.pool.is_filled)
        return bool(self.search.outcome) or step is self._adoption or is_as_opened

    @property
    def is_busy(self) -> bool:
        """Whether the plan on screen has yet to catch up with the project."""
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

    def keep(self, project: Project, schedule: Schedule, step: str = "Adopt a plan") -> None:
        """Adopt what a study has searched for: make this the project and this its plan, as one undo step."""
        self.apply(Proposal(project, schedule, step))
        self._adoption = self.workspace.document.step
        self.changed.emit()

    def apply(self, proposal: Proposal, gesture: object = None) -> None:
        """Make the change, as one undo step. A search would replace its plan, and is stopped."""
        self.search.stop()
        project, schedule, step = proposal
        self.workspace.document.edit(step, project, gesture, DocumentPlan(schedule, project))

    def take(self, schedule: Schedule, step: str, gesture: object = None) -> None:
        """Make it the plan, as one undo step. It may be of the mine before an edit, and is then re-timed.

        A record of progress stays as it is, unless the schedule has its own of the same date.
        """
        self.search.stop()
        plan = self.workspace.plan
        if plan and plan.has_kernels and plan.schedule.status not in (None, schedule.status):
            schedule = after_the_record(plan, schedule)
        self.workspace.document.edit(step, self.workspace.project, gesture, DocumentPlan(schedule, None))

    def begin_by_hand(self) -> HandScheduler:
        """Return a scheduler for the plan on screen, which nothing else changes now. Raises `InputError`."""
        self.search.stop()
        self.pool.stop_leading()
        self.current.catch_up()
        if (plan := self.workspace.plan) is None:
            raise InputError("there is no plan")
        return HandScheduler(plan)

    def change_by_hand(self, change: Callable[[HandScheduler], Proposal]) -> None:
        """Make the change, or say in the status bar why it cannot work."""
        try:
            self.apply(change(self.begin_by_hand()))
        except InputError as error:
            self.workspace.message.emit(f"Not changed: {error.problems[0]}")

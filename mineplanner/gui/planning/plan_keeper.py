"""Which plan is on screen: the kept one, or a preview of the sliders and edits since."""

from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand

from mineplanner.gui.planning.kernels import Kernels
from mineplanner.gui.planning.latest import LatestJob
from mineplanner.gui.planning.planner import Previews
from mineplanner.gui.planning.sameness import same_preview, same_problem
from mineplanner.gui.workspace import ShownPlan, Workspace
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule

# Dragging a crossing edits the mine at every step, and planning each of them would slow the drag.
EDIT_PAUSE_MS = 100


class PlanKeeper(QObject):
    """Until the user keeps a plan, the first preview stands in for it, so that a slider's effect has a measure.

    `obstacle` says why the project cannot be planned. While `is_held`, edits bring no preview.
    """

    changed = Signal()

    def __init__(self, workspace: Workspace, kernels: Kernels, parent: QObject) -> None:
        super().__init__(parent)
        self.kept: ShownPlan | None = None
        self.is_provisional = True
        self.is_held = False
        self.obstacle = ""
        self.previews = Previews()
        self._workspace = workspace
        self._kernels = kernels
        self._job = LatestJob(self)
        self._awaits_kernels = False
        self._edit_pause = QTimer(self, singleShot=True, interval=EDIT_PAUSE_MS)
        self._edit_pause.timeout.connect(self.refresh)
        workspace.document.changed.connect(self._follow_edit)
        kernels.changed.connect(self._preview_if_awaited)

    @property
    def is_busy(self) -> bool:
        return self._job.is_busy or self._awaits_kernels or self._edit_pause.isActive()

    @property
    def kept_schedule(self) -> Schedule | None:
        return self.kept.schedule if self.kept else None

    def set_kept(self, plan: ShownPlan | None, *, provisional: bool = False) -> None:
        self.kept = self._relabelled(replace(plan, role="kept")) if plan else None
        self.is_provisional = provisional or plan is None

    def show(self, plan: ShownPlan | None) -> None:
        """Puts it on screen, where no preview that is under way will replace it."""
        self.drop_previews()
        self._display(plan)

    def show_soon(self, plan: ShownPlan) -> None:
        """For a plan that nobody waits for: what the views may ask of it is worked out in the background first."""
        plan = self._with_known_bound(self._relabelled(plan))
        self._job.submit(lambda: plan.slack, lambda _slack: self._display(plan))

    def drop_previews(self) -> None:
        self._awaits_kernels = False
        self._edit_pause.stop()
        self._job.discard()

    def refresh(self) -> None:
        """Shows the plan that belongs to the project as it is now."""
        project = self._workspace.project
        if self.is_held:
            self.changed.emit()
        elif self._is_kept_for(project):
            self.show(self.kept)
        elif not project.headings:
            self.obstacle = ""
            self.show(None)
        else:
            self.preview()

    def preview(self) -> None:
        """Shows the one trajectory of the project's criterion, even where a better plan is kept for it."""
        project = self._workspace.project
        if self._kernels.is_ready:
            work = partial(self.previews.plan, project, self.kept_schedule)
            self._job.submit(work, partial(self._take_preview, project), self.refuse)
        else:
            self._awaits_kernels = True
            self._kernels.prepare()
            self.changed.emit()

    def refuse(self, error: InputError) -> None:
        more = f" (and {len(error.problems) - 1:,} more in Problems)" if len(error.problems) > 1 else ""
        self.obstacle = f"{error.problems[0]}{more}"
        self.changed.emit()

    def _is_kept_for(self, project: Project) -> bool:
        return self.kept is not None and same_preview(self.kept.project, project)

    def _follow_edit(self, before: Project) -> None:
        project = self._workspace.project
        if not (self.is_held or same_problem(before, project) or self._is_kept_for(project)):
            self.drop_previews()
            self._edit_pause.start()
        elif not same_preview(before, project):
            self.refresh()
        elif plan := self._workspace.plan:
            self._display(plan)

    def _preview_if_awaited(self) -> None:
        if self._awaits_kernels and self._kernels.is_ready:
            self._awaits_kernels = False
            self.refresh()

    def _take_preview(self, project: Project, schedule: Schedule) -> None:
        plan = ShownPlan(project, schedule, "preview")
        if self.kept is None or (self.is_provisional and self.kept.schedule.drives.keys() != schedule.drives.keys()):
            self.set_kept(plan, provisional=True)
            self._display(self.kept)
        else:
            self._display(plan)

    def _display(self, plan: ShownPlan | None) -> None:
        if plan:
            plan = self._with_known_bound(self._relabelled(plan))
            if same_problem(plan.project, self._workspace.project):
                self.obstacle = ""
        self._workspace.show_plan(plan)
        self.changed.emit()

    def _relabelled(self, plan: ShownPlan) -> ShownPlan:
        """With the project's present names and notes, since those do not outdate a plan."""
        project = self._workspace.project
        if not same_problem(plan.project, project):
            return plan
        criterion = plan.project.criterion
        renamed = project if criterion == project.criterion else replace(project, criterion=criterion)
        return plan if renamed is plan.project else replace(plan, project=renamed)

    def _with_known_bound(self, plan: ShownPlan) -> ShownPlan:
        """A lower bound belongs to the mine, so the kept plan's holds for a preview too."""
        kept = self.kept
        bound = kept.schedule.lower_bound if kept and same_problem(kept.project, plan.project) else None
        if bound is None or plan.schedule.lower_bound is not None:
            return plan
        return replace(plan, schedule=replace(plan.schedule, lower_bound=bound))


class SwapKept(QUndoCommand):
    """For a step that changes the project and its plan together: undoing it brings the former plan back."""

    def __init__(self, keeper: PlanKeeper, plan: ShownPlan) -> None:
        super().__init__()
        self._keeper = keeper
        self._other: tuple[ShownPlan | None, bool] = (plan, False)

    def redo(self) -> None:
        keeper, (plan, provisional) = self._keeper, self._other
        self._other = (keeper.kept, keeper.is_provisional)
        keeper.set_kept(plan, provisional=provisional)
        keeper.refresh()

    def undo(self) -> None:
        self.redo()

"""Re-times the document's plan after each edit, and shows it."""

from contextlib import suppress

from msgspec.structs import replace
from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QGuiApplication

from mineplanner.gui.document import DocumentPlan
from mineplanner.gui.planning.kernel_loader import KernelLoader
from mineplanner.gui.planning.saved_plans import check_saved_schedule
from mineplanner.gui.workspace import ShownPlan, Workspace
from mineplanner.model.comparison import same_problem
from mineplanner.model.continuation import Continuation
from mineplanner.model.edits import follow_renames
from mineplanner.model.plan import steps_of
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule
from mineplanner.model.status import with_breakdowns

# Dragging a crossing edits the mine at every step. A small mine is re-timed at each, a large one when the drag ends,
# and any other when it pauses.
SMALL_MINE_HEADINGS, LARGE_MINE_HEADINGS = 150, 1000
DRAG_PAUSE_MS = 200


def retimed(project: Project, plan: DocumentPlan, can_search: bool = True) -> Schedule:
    """Return the plan timed for this project, with each machine's order kept. Raises `InputError`."""
    from mineplanner.search.retiming import retime

    rest = Continuation(project, plan.schedule)
    before = Continuation(plan.project, plan.schedule).remainder if plan.project else None
    return rest.joined(retime(rest.remainder, rest.plan, before, can_search=can_search))


def first_plan(project: Project, can_search: bool = True) -> Schedule:
    """Return one pass of the project's weights, or else the work fitted in piece by piece. Raises `InputError`."""
    from mineplanner.search.preview import Previewer
    from mineplanner.search.retiming import retime

    schedule = None
    if can_search:
        previewer = Previewer(project)
        with suppress(InputError):  # the pass ran into a rule, as when a machine has left
            schedule = previewer.plan(project.criterion)
    schedule = schedule or replace(retime(project, [], can_search=can_search), origin="greedy")
    return retimed(project, DocumentPlan(schedule, None), can_search) if project.progress else schedule


def after_recorded_progress(plan: ShownPlan, other: Schedule) -> Schedule:
    """Return the plan's record of progress, followed by the remaining work in the other's order."""
    from mineplanner.search.retiming import retime

    rest = plan.rest
    under_way = [step for step in steps_of(rest.plan) if rest.past and step.work in rest.past.work]
    return rest.joined(retime(rest.remainder, [*under_way, *steps_of(other)], can_search=plan.can_search))


class CurrentPlan(QObject):
    """`obstacle` says why there is no plan, and `started` is emitted when a first plan has been made.

    A search sets `prepared` to a plan that it is about to report, with its analyses already computed.
    """

    started = Signal()

    def __init__(self, workspace: Workspace, kernels: KernelLoader, parent: QObject) -> None:
        super().__init__(parent)
        self.obstacle = ""
        self.prepared: ShownPlan | None = None
        self._workspace, self._document, self._kernels = workspace, workspace.document, kernels
        self._awaits_kernels = False
        self._drag_timer = QTimer(self, singleShot=True, interval=DRAG_PAUSE_MS)
        self._drag_timer.timeout.connect(self._on_drag_paused)
        self._document.stepping.connect(self._on_step)
        kernels.changed.connect(self._on_kernels_changed)

    @property
    def is_busy(self) -> bool:
        return self._awaits_kernels or self._drag_timer.isActive()

    def catch_up(self) -> None:
        """Carry out now a re-timing that was deferred during a drag."""
        if self._drag_timer.isActive():
            self._drag_timer.stop()
            self._retime()

    def amend(self, schedule: Schedule) -> None:
        """Make the schedule the current plan, as part of the last undo step."""
        project, previous = self._document.project, self._document.step.previous
        self.obstacle, schedule = "", self._with_known_bound(schedule)
        self._document.amend(DocumentPlan(schedule, project))
        shown = ShownPlan(with_breakdowns(project), schedule, project, self._kernels.can_time, self._kernels.is_ready)
        for other in (self._workspace.plan, self.prepared):
            shown.reuse_analysis(other)
        self._workspace.show_plan(shown, _with_ids_of(project, previous) if previous else None)

    def _on_step(self) -> None:
        project, plan = self._document.project, self._document.plan
        if plan and (renamed := _with_ids_of(project, plan)) is not plan.schedule:
            self._document.amend(plan := DocumentPlan(renamed, None))
        self._drag_timer.stop()
        self._awaits_kernels = False
        if schedule := plan and _if_still_valid(project, plan):
            self.amend(schedule)
        elif not (project.headings or project.jobs):
            self._show_no_plan("")
        elif not self._kernels.can_time:
            self._wait_for_kernels()
        elif self._can_defer(project):
            self._drag_timer.start()
        else:
            self._retime()

    def _can_defer(self, project: Project) -> bool:
        shown, is_drag = self._workspace.plan, self._document.step.gesture is not None
        is_large = len(project.headings) > SMALL_MINE_HEADINGS
        return bool(is_drag and is_large and shown and _sizes(shown.project) == _sizes(project))

    def _on_drag_paused(self) -> None:
        if len(self._document.project.headings) > LARGE_MINE_HEADINGS and QGuiApplication.mouseButtons().value:
            self._drag_timer.start()
        else:
            self._retime()

    def _on_kernels_changed(self) -> None:
        if self._kernels.can_time:
            self._on_step()

    def _retime(self) -> None:
        from mineplanner.search.retiming import SearchNeededError

        project, plan, can_search = self._document.project, self._document.plan, self._kernels.is_ready
        try:
            schedule = retimed(project, plan, can_search) if plan else first_plan(project, can_search)
        except SearchNeededError:  # running it now would compile it in this thread, and freeze the window
            self._wait_for_kernels()
        except InputError as error:
            more = f" (and {len(error.problems) - 1:,} more in Problems)" if len(error.problems) > 1 else ""
            self._show_no_plan(f"{error.problems[0]}{more}")
        else:
            self.amend(schedule)
            if plan is None:
                self.started.emit()

    def _wait_for_kernels(self) -> None:
        self._awaits_kernels = True
        self._kernels.prepare()
        self._show_no_plan("")

    def _show_no_plan(self, obstacle: str) -> None:
        self.obstacle = obstacle
        self._workspace.show_plan(None)

    def _with_known_bound(self, schedule: Schedule) -> Schedule:
        """Return the schedule with the shown plan's lower bound, which holds for any plan of the same mine."""
        shown = self._workspace.plan
        if schedule.lower_bound is not None or shown is None or shown.schedule.lower_bound is None:
            return schedule
        is_same_mine = same_problem(shown.source, self._document.project)
        return replace(schedule, lower_bound=shown.schedule.lower_bound) if is_same_mine else schedule


def _if_still_valid(project: Project, plan: DocumentPlan) -> Schedule | None:
    """Return the schedule if it needs no re-timing. This does not need the kernels, so a file opens at once."""
    if plan.project:
        return plan.schedule if same_problem(plan.project, project) else None
    checked = check_saved_schedule(project, plan.schedule)
    return None if checked.fault else checked.schedule


def _with_ids_of(project: Project, plan: DocumentPlan) -> Schedule:
    return follow_renames(plan.schedule, plan.project, project) if plan.project else plan.schedule


def _sizes(project: Project) -> tuple[int, int]:
    return len(project.headings), len(project.crossings)

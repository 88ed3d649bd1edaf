"""Keeps the document's plan a plan of its project, and on screen."""

from contextlib import suppress

from msgspec.structs import replace
from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QGuiApplication

from mineplanner.gui.document import DocumentPlan
from mineplanner.gui.planning.kernel_loader import Kernels
from mineplanner.gui.planning.saved_plans import fit_of
from mineplanner.gui.workspace import ShownPlan, Workspace
from mineplanner.model.continuation import Continuation
from mineplanner.model.edits import follow_renames
from mineplanner.model.plan import steps_of
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.sameness import same_problem
from mineplanner.model.schedule import Schedule
from mineplanner.model.status import as_run

# Dragging a crossing edits the mine at every step. With more headings than the first figure, re-timing would slow the
# drag and waits for a pause in it; with more than the second, it waits for its end.
QUICK_HEADINGS, SLOW_HEADINGS = 150, 1000
DRAG_PAUSE_MS = 200


def retimed(project: Project, plan: DocumentPlan) -> Schedule:
    """Return the plan as a plan of this project, with each machine's order kept. Raises `InputError`."""
    from mineplanner.search.retiming import retime

    rest = Continuation(project, plan.schedule)
    before = Continuation(plan.project, plan.schedule).remainder if plan.project else None
    return rest.joined(retime(rest.remainder, rest.plan, before))


def first_plan(project: Project, can_search: bool = True) -> Schedule:
    """Return the single pass of the project's weights, or else the work fitted in piece by piece.

    Raises `InputError`.
    """
    from mineplanner.search.preview import Previewer
    from mineplanner.search.retiming import retime

    schedule = None
    if can_search:
        previewer = Previewer(project)
        with suppress(InputError):  # the pass ran into a rule, as when a machine has left
            schedule = previewer.plan(project.criterion)
    schedule = schedule or replace(retime(project, []), origin="greedy")
    return retimed(project, DocumentPlan(schedule, None)) if project.progress else schedule


def after_the_record(plan: ShownPlan, other: Schedule) -> Schedule:
    """Return the record of a plan, followed by the remaining work in another plan's order. Raises `InputError`."""
    from mineplanner.search.retiming import retime

    rest = plan.rest
    under_way = [step for step in steps_of(rest.plan) if rest.past and step.work in rest.past.work]
    return rest.joined(retime(rest.remainder, [*under_way, *steps_of(other)]))


class CurrentPlan(QObject):
    """`obstacle` says why there is no plan. `started` follows a first plan, which no earlier one led to.

    A search sets `prepared` to a plan that it is about to report, with what the views will ask of it worked out.
    """

    started = Signal()

    def __init__(self, workspace: Workspace, kernels: Kernels, parent: QObject) -> None:
        super().__init__(parent)
        self.obstacle = ""
        self.prepared: ShownPlan | None = None
        self._workspace, self._document, self._kernels = workspace, workspace.document, kernels
        self._awaits_kernels = False
        self._pause = QTimer(self, singleShot=True, interval=DRAG_PAUSE_MS)
        self._pause.timeout.connect(self._retime_in_a_pause)
        self._document.stepping.connect(self._follow_step)
        kernels.changed.connect(self._follow_kernels)

    @property
    def is_busy(self) -> bool:
        return self._awaits_kernels or self._pause.isActive()

    def catch_up(self) -> None:
        """Re-time now what was left for a pause."""
        if self._pause.isActive():
            self._pause.stop()
            self._retime()

    def amend(self, schedule: Schedule) -> None:
        """Make it the open project's plan, as part of the last step."""
        project, previous = self._document.project, self._document.step.previous
        self.obstacle, schedule = "", self._with_known_bound(schedule)
        self._document.amend(DocumentPlan(schedule, project))
        shown = ShownPlan(as_run(project), schedule, project, self._kernels.can_time, self._kernels.is_ready)
        for other in (self._workspace.plan, self.prepared):
            shown.take_over(other)
        self._workspace.show_plan(shown, _with_ids_of(project, previous) if previous else None)

    def _follow_step(self) -> None:
        project, plan = self._document.project, self._document.plan
        if plan and (renamed := _with_ids_of(project, plan)) is not plan.schedule:
            self._document.amend(plan := DocumentPlan(renamed, None))
        self._pause.stop()
        self._awaits_kernels = False
        if schedule := plan and _as_it_stands(project, plan):
            self.amend(schedule)
        elif not (project.headings or project.jobs):
            self._show_nothing("")
        elif not self._kernels.can_time:
            self._awaits_kernels = True
            self._kernels.prepare()
            self._show_nothing("")
        elif self._can_wait(project):
            self._pause.start()
        else:
            self._retime()

    def _can_wait(self, project: Project) -> bool:
        shown, is_drag = self._workspace.plan, self._document.step.gesture is not None
        is_large = len(project.headings) > QUICK_HEADINGS
        return bool(is_drag and is_large and shown and _sizes(shown.project) == _sizes(project))

    def _retime_in_a_pause(self) -> None:
        if len(self._document.project.headings) > SLOW_HEADINGS and QGuiApplication.mouseButtons().value:
            self._pause.start()
        else:
            self._retime()

    def _follow_kernels(self) -> None:
        if self._kernels.can_time:
            self._follow_step()

    def _retime(self) -> None:
        project, plan = self._document.project, self._document.plan
        try:
            schedule = retimed(project, plan) if plan else first_plan(project, self._kernels.is_ready)
        except InputError as error:
            more = f" (and {len(error.problems) - 1:,} more in Problems)" if len(error.problems) > 1 else ""
            self._show_nothing(f"{error.problems[0]}{more}")
            return
        self.amend(schedule)
        if plan is None:
            self.started.emit()

    def _show_nothing(self, obstacle: str) -> None:
        self.obstacle = obstacle
        self._workspace.show_plan(None)

    def _with_known_bound(self, schedule: Schedule) -> Schedule:
        """A lower bound belongs to the mine, so that of the plan on screen holds for the next plan too."""
        shown = self._workspace.plan
        if schedule.lower_bound is not None or shown is None or shown.schedule.lower_bound is None:
            return schedule
        is_same_mine = same_problem(shown.source, self._document.project)
        return replace(schedule, lower_bound=shown.schedule.lower_bound) if is_same_mine else schedule


def _as_it_stands(project: Project, plan: DocumentPlan) -> Schedule | None:
    """Return the schedule if it needs no re-timing. One from a file is judged without the kernels, so at once."""
    if plan.project:
        return plan.schedule if same_problem(plan.project, project) else None
    fit = fit_of(project, plan.schedule)
    return None if fit.fault else fit.schedule


def _with_ids_of(project: Project, plan: DocumentPlan) -> Schedule:
    return follow_renames(plan.schedule, plan.project, project) if plan.project else plan.schedule


def _sizes(project: Project) -> tuple[int, int]:
    return len(project.headings), len(project.crossings)

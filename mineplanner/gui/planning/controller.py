"""What the user can ask of planning: optimise, stop, keep, go back, steer, and look at a saved plan."""

from collections.abc import Iterator
from contextlib import contextmanager

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal

from mineplanner.gui.background import stop_jobs
from mineplanner.gui.planning.chain import ChainLight
from mineplanner.gui.planning.kernels import Kernels
from mineplanner.gui.planning.plan_actions import PlanActions
from mineplanner.gui.planning.plan_keeper import PlanKeeper, SwapKept
from mineplanner.gui.planning.reference import Reference
from mineplanner.gui.planning.sameness import same_problem
from mineplanner.gui.planning.saved_plans import fit_of
from mineplanner.gui.planning.search_run import SearchRun
from mineplanner.gui.workspace import ShownPlan, Workspace
from mineplanner.model import wording
from mineplanner.model.criterion import Criterion
from mineplanner.model.problems import InputError, quoted
from mineplanner.model.project import Project
from mineplanner.model.readiness import require_plannable
from mineplanner.model.schedule import SavedPlan, Schedule
from mineplanner.search.results import SearchResult


class PlanController(QObject):
    """`changed` covers all that the summary tells. `tab_requested` names a tab to bring forward.

    `settled` follows when a search ends, or the user keeps a plan or goes back to the kept one.
    """

    changed = Signal()
    settled = Signal()
    tab_requested = Signal(str)

    def __init__(self, workspace: Workspace, parent: QObject | None = None) -> None:
        super().__init__(parent or workspace)
        self.workspace = workspace
        self.kernels = Kernels(self)
        self.keeper = PlanKeeper(workspace, self.kernels, self)
        self.search = SearchRun(self.kernels, self)
        self.reference = Reference(workspace, self.keeper, self)
        self.chain = ChainLight(workspace, self)
        self.actions = PlanActions(self)
        for signal in (self.kernels.changed, self.keeper.changed, self.search.changed, workspace.plan_changed):
            signal.connect(self.changed)
        self.search.improved.connect(self._show_best_so_far)
        self.search.finished.connect(self._take_result)
        self.search.refined.connect(self._refine_kept)
        self.search.gave_up.connect(self._resume_previews)
        workspace.document.opened.connect(self._start_afresh)

    @property
    def kept(self) -> ShownPlan | None:
        return self.keeper.kept

    @property
    def is_searching(self) -> bool:
        return self.search.is_running

    @property
    def has_searched(self) -> bool:
        """Whether the plan is one that a search has ended on, or that the project opened with."""
        plan = self.workspace.plan
        return bool(plan and plan.role == "kept" and not (self.keeper.is_provisional or self.is_searching))

    @property
    def is_busy(self) -> bool:
        """Whether the plan on screen has yet to catch up with the project."""
        return self.keeper.is_busy

    def warm_up(self) -> None:
        self.kernels.prepare()

    def shutdown(self) -> None:
        stop_jobs(self)

    def optimise(self) -> None:
        project = self.workspace.project
        if self.is_searching:
            return
        try:
            # A plan of this very mine spares the check, which would stall the window on a large one.
            if self.workspace.plan is None or self.workspace.plan_is_outdated:
                require_plannable(project)
        except InputError as error:
            self.keeper.refuse(error)
            self.workspace.message.emit(f"Cannot optimise: {self.keeper.obstacle}")
            self.tab_requested.emit("problems")
            return
        self.keeper.drop_previews()
        self.keeper.is_held, self.keeper.obstacle = True, ""
        self.search.start(project, self.kept)

    def keep(self, project: Project, schedule: Schedule, step: str = "Adopt a plan") -> None:
        """Makes it the kept plan. Where its project is not the open one, that changes too, as one undo step."""
        document, plan = self.workspace.document, ShownPlan(project, schedule)
        if self.is_searching:
            self.search.forget()
        with self._no_previews():
            if project == document.project:
                self.keeper.set_kept(plan)
            else:
                document.undo_stack.beginMacro(step)
                document.undo_stack.push(SwapKept(self.keeper, plan))
                document.edit(step, project)
                document.undo_stack.endMacro()
        self._settle()

    def keep_shown(self) -> None:
        self.keeper.set_kept(self.workspace.plan)
        self._settle()

    def go_back(self) -> None:
        """To the kept plan, and the sliders with it. Edits to the mine stay."""
        if kept := self.kept:
            with self._no_previews():
                self.steer("Go back to the kept plan", self.adapted(kept.project.criterion))
            self._settle()

    def steer(self, step: str, criterion: Criterion, gesture: object = None) -> None:
        self.workspace.document.edit(step, replace(self.workspace.project, criterion=criterion), gesture)

    def adapted(self, criterion: Criterion) -> Criterion:
        """A criterion of earlier, with today's locks and without the headings deleted since."""
        project = self.workspace.project
        dates = {name: value for name, value in criterion.date_coefficients.items() if name in project.heading_by_id}
        ways = {name: way for name, way in criterion.date_ways.items() if name in project.heading_by_id}
        return replace(criterion, locked=project.criterion.locked, date_coefficients=dates, date_ways=ways)

    def show_saved(self, saved: SavedPlan) -> bool:
        """Like a preview, it leaves the kept plan alone. Tells whether it could be shown."""
        project = self.workspace.project
        fit = fit_of(project, saved.schedule)
        if self.is_searching:
            self.workspace.message.emit("Stop the search (Esc) to look at a saved plan.")
        elif fit.fault:
            self.workspace.message.emit(f"{quoted(saved.name)} no longer fits the mine: {fit.fault}")
        else:
            plan = ShownPlan(project, fit.schedule, "preview")
            kept = self.kept
            if kept is None or (kept.schedule.tasks == fit.schedule.tasks and same_problem(kept.project, project)):
                self.keep(project, kept.schedule if kept else fit.schedule)
            else:
                self.keeper.show(plan)
            return True
        return False

    @contextmanager
    def _no_previews(self) -> Iterator[None]:
        self.keeper.is_held = True
        try:
            yield
        finally:
            self.keeper.is_held = False

    def _settle(self) -> None:
        self.keeper.show(self.kept)
        self.settled.emit()

    def _show_best_so_far(self, project: Project, schedule: Schedule) -> None:
        self.keeper.show_soon(ShownPlan(project, schedule, "searching"))

    def _take_result(self, project: Project, result: SearchResult) -> None:
        criterion, schedule = self.adapted(result.criterion), result.schedule
        with self._no_previews():
            self.steer("Optimise", criterion)
        self.keeper.set_kept(ShownPlan(replace(project, criterion=result.criterion), schedule))
        self._settle()
        figures = f"{wording.money(schedule.cost.total, project.currency)}, {wording.punctuality(project, schedule)}"
        self.workspace.message.emit(f"Optimised in {wording.number(result.seconds)} s: {figures}")

    def _refine_kept(self, settled: Schedule, final: Schedule) -> None:
        kept, shown = self.kept, self.workspace.plan
        if kept and kept.schedule is settled and not self.is_searching:
            self.keeper.set_kept(replace(kept, schedule=final))
            if shown and shown.role == "kept" and not self.keeper.is_busy:
                self.keeper.show(self.kept)

    def _resume_previews(self) -> None:
        self.keeper.is_held = False
        self.keeper.refresh()

    def _start_afresh(self) -> None:
        """A project opens on the plan that was saved last, if that still fits."""
        project = self.workspace.project
        self.search.forget()
        self.keeper.drop_previews()
        self.keeper.obstacle = ""
        fit = fit_of(project, project.plans[-1].schedule) if project.plans else None
        self.keeper.set_kept(ShownPlan(project, fit.schedule) if fit and not fit.fault else None)
        self._resume_previews()

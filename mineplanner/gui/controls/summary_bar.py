"""The bar with the plan's headline figures, what the planner is doing, and what the last step changed."""

from typing import NamedTuple

from PySide6.QtWidgets import QProgressBar, QSizePolicy, QWidget

from mineplanner.gui.planning.comparison import change_text, is_worse
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.search_run import SearchRun
from mineplanner.gui.widgets.labels import ElidedLabel
from mineplanner.gui.widgets.layouts import hbox, vbox
from mineplanner.model import wording
from mineplanner.model.comparison import is_similar, same_problem
from mineplanner.model.figures import cost_parts
from mineplanner.model.status import spared_idle_text, status_text

PROGRESS_STEPS = 1000
COMPILING = "Compiling for this computer, once. You can draw meanwhile; planning begins in about 15 seconds."
AWAITING_SEARCH = "Compiling the search, once, for about a minute. This plan needs it, and appears then."
COMPILING_SEARCH = "Compiling the search, once, for about a minute. New plans are rough until then; you can edit."


class SummaryBar(QWidget):
    """Two lines of a steady height, so that the drawing below does not jump as a slider is dragged."""

    def __init__(self, planner: PlanController) -> None:
        super().__init__()
        self.setObjectName("summary")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self._planner = planner
        self.cost = ElidedLabel("summary:cost", scale=1.35, bold=True, may_shrink=False)
        self.end = ElidedLabel("summary:end", may_shrink=False)
        self.punctuality = ElidedLabel("summary:punctuality", bold=True, may_shrink=False)
        self.transports = ElidedLabel("summary:transports", is_optional=True)
        self.gap = ElidedLabel("summary:gap", is_optional=True)
        self.kind, self.change = ElidedLabel("summary:kind"), ElidedLabel("summary:change")
        self.status_date = ElidedLabel("summary:status", may_shrink=False)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName("Progress of the search")
        self.progress.setFixedSize(120, 8)
        figures = hbox(self.cost, self.end, self.punctuality, self.transports, self.gap, None, spacing=16)
        state = hbox(self.kind, self.change, None, self.progress, self.status_date, spacing=10)
        state.addStrut(self.fontMetrics().height() + 2)
        self.setLayout(vbox(figures, state, margins=(10, 4, 8, 2)))
        planner.workspace.plan_changed.connect(self._show_figures)
        planner.changed.connect(self._show_state)
        self._show_figures()
        self._show_state()

    def _show_state(self) -> None:
        planner, state = self._planner, self._planner.search.state
        self.kind.show_text(*_activity_status(planner))
        self.change.show_text(*_change_status(planner))
        self.progress.setVisible(planner.is_searching or planner.kernels.is_compiling)
        self.progress.setMaximum(PROGRESS_STEPS if state else 0)
        self.progress.setValue(round(state.fraction * PROGRESS_STEPS) if state else 0)

    def _show_figures(self) -> None:
        if (plan := self._planner.workspace.plan) is None:
            self.cost.show_text("No plan", "muted")
            for label in (self.end, self.punctuality, self.transports, self.gap, self.status_date):
                label.show_text("")
            return
        project, schedule = plan.project, plan.schedule
        parts = ((part, getattr(schedule.cost, part)) for part in cost_parts(project))
        split = "\n".join(f"{part.title()}: {wording.money(amount, project.currency)}" for part, amount in parts)
        self.cost.show_text(wording.money(schedule.cost.total, project.currency), tip=split)
        end = f"ends {wording.end_text(project, schedule.makespan)}" if schedule.tasks else "nothing left to do"
        self.end.show_text(end, tip=wording.counted(schedule.makespan, "working day"))
        self.punctuality.show_text(wording.punctuality(project, schedule), "good" if schedule.admissible else "error")
        self.transports.show_text(wording.counted(len(schedule.transports), "transport"))
        self.gap.show_text(wording.certificate(schedule))
        date = "" if schedule.status is None else f"Status date {status_text(project, schedule.status)}"
        self.status_date.show_text(
            date, "accent", "Up to this day the plan is the record of progress. The figures include it"
        )


class Status(NamedTuple):
    """A text, and the name of its colour as a field of `Colours`."""

    text: str
    role: str = "muted"


def _activity_status(planner: PlanController) -> Status:
    """Return what the planner is doing, or else the name of the last step."""
    workspace, document = planner.workspace, planner.workspace.document
    if obstacle := planner.current.obstacle:
        return Status(
            f"Cannot plan: {obstacle}" + (". The plan returns once that is mended." if document.plan else ""), "error"
        )
    if planner.kernels.is_compiling:
        if not planner.kernels.can_time:
            return Status(COMPILING, "accent")
        return Status(AWAITING_SEARCH if workspace.plan is None and planner.is_busy else COMPILING_SEARCH, "accent")
    if planner.is_searching:
        return Status(_search_text(planner.search), "accent")
    if workspace.plan is None:
        return Status("Planning…" if planner.is_busy else "Draw headings (H) to see a plan.")
    if planner.search.outcome:
        return Status(planner.search.outcome, "text")
    if planner.is_improving:
        return Status(
            f"{document.step.name}, still improving…" if workspace.previous else "Improving the plan…", "accent"
        )
    if workspace.previous:
        return Status(document.step.name)
    return Status("Drag a bar, move a slider or edit the mine, and the plan follows. F5 optimises it.")


def _change_status(planner: PlanController) -> Status:
    """Return what the last step did to the plan's cost and dates."""
    workspace, previous = planner.workspace, planner.workspace.document.step.previous
    project, plan, before = workspace.project, workspace.plan, workspace.previous
    if plan is None or before is None or not planner.search.shows_last_change:
        return Status("")
    after, old_project = plan.schedule, previous.project if previous else None
    parts = [change_text(plan.project, before, after), f"{len(workspace.moved):,} moved" if workspace.moved else ""]
    if before.admissible and not after.admissible and not (planner.is_searching or planner.search.outcome):
        parts.append("F5 looks for a plan that is on time")
    if text := " · ".join(filter(None, parts)):
        has_new_progress = old_project and old_project.progress != project.progress
        is_cheaper = after.status is not None and after.cost.total < before.cost.total
        why = spared_idle_text(project, after) if has_new_progress and is_cheaper else ""
        return Status(f"{text}. {why}" if why else text, "warning" if is_worse(before, after) else "good")
    if not is_similar(before, after):
        return Status("another plan, of the same cost")
    is_cosmetic = old_project and old_project.criterion == project.criterion and same_problem(old_project, project)
    return Status("" if is_cosmetic or planner.search.outcome else "the plan is unchanged")


def _search_text(search: SearchRun) -> str:
    state = search.state
    if state is None or state.phase == "compiling":
        return "Starting the search…"
    if state.phase == "learning":
        return f"Learning: best of {wording.counted(state.history.trajectory_count, 'plan')}, {state.seconds:.0f} s"
    return f"Improving: best of {state.history.move_count:,} moves, {state.seconds:.0f} s"

"""The plan's headline figures, and what the last step did to them."""

from typing import NamedTuple

from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QSizePolicy, QVBoxLayout, QWidget

from mineplanner.gui.planning.comparison import change_text, is_worse
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.search_run import SearchRun
from mineplanner.gui.widgets.labels import ElidedLabel
from mineplanner.model import wording
from mineplanner.model.comparison import is_akin
from mineplanner.model.sameness import same_problem
from mineplanner.model.schedule import COST_PARTS
from mineplanner.model.status import spared_idle_text, status_text

PROGRESS_STEPS = 1000
COMPILING = "Compiling for this computer, once. You can draw meanwhile; planning begins in about 15 seconds."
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
        self._lay_out()
        planner.workspace.plan_changed.connect(self._show_figures)
        planner.changed.connect(self._show_state)
        self._show_figures()
        self._show_state()

    def _lay_out(self) -> None:
        figures, state = QHBoxLayout(), QHBoxLayout()
        for label in (self.cost, self.end, self.punctuality, self.transports, self.gap):
            figures.addWidget(label)
        figures.addStretch()
        figures.setSpacing(16)
        state.addWidget(self.kind)
        state.addWidget(self.change)
        state.addStretch()
        state.addWidget(self.progress)
        state.addWidget(self.status_date)
        state.setSpacing(10)
        state.addStrut(self.fontMetrics().height() + 2)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(10, 4, 8, 2)
        layout.setSpacing(0)
        layout.addLayout(figures)
        layout.addLayout(state)

    def _show_state(self) -> None:
        planner, state = self._planner, self._planner.search.state
        self.kind.show_text(*plan_status(planner))
        self.change.show_text(*change_status(planner))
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
        parts = ((part, getattr(schedule.cost, part)) for part in COST_PARTS if part != "late" or project.targets)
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
    """`role` names one of the theme's colours."""

    text: str
    role: str = "muted"


def plan_status(planner: PlanController) -> Status:
    workspace, document = planner.workspace, planner.workspace.document
    if obstacle := planner.current.obstacle:
        return Status(
            f"Cannot plan: {obstacle}" + (". The plan returns once that is mended." if document.plan else ""), "error"
        )
    if planner.kernels.is_compiling:
        return Status(COMPILING_SEARCH if planner.kernels.can_time else COMPILING, "accent")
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


def change_status(planner: PlanController) -> Status:
    """Return the price of the last step."""
    workspace, step = planner.workspace, planner.workspace.document.step
    plan, before = workspace.plan, workspace.previous
    if plan is None or before is None or not planner.search.owns_last_step:
        return Status("")
    count = len(workspace.moved)
    parts = (change_text(plan.project, before, plan.schedule), f"{count:,} moved" if count else "")
    if text := " · ".join(filter(None, parts)):
        is_cheaper = plan.schedule.status is not None and plan.schedule.cost.total < before.cost.total
        is_progress = (
            step.previous and step.previous.project and step.previous.project.progress != workspace.project.progress
        )
        why = spared_idle_text(workspace.project, plan.schedule) if is_cheaper and is_progress else ""
        return Status(f"{text}. {why}" if why else text, "warning" if is_worse(before, plan.schedule) else "good")
    if not is_akin(before, plan.schedule):
        return Status("another plan, of the same cost")
    earlier = step.previous and step.previous.project
    is_label = earlier and earlier.criterion == workspace.project.criterion and same_problem(earlier, workspace.project)
    return Status("" if is_label or planner.search.outcome else "the plan is unchanged")


def _search_text(search: SearchRun) -> str:
    state = search.state
    if state is None or state.phase == "compiling":
        return "Starting the search…"
    if state.phase == "learning":
        return f"Learning: best of {wording.counted(state.history.trajectory_count, 'plan')}, {state.seconds:.0f} s"
    return f"Improving: best of {state.history.move_count:,} moves, {state.seconds:.0f} s"

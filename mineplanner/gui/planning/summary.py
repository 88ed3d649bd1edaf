"""The plan's headline figures, and what the last step did to them."""

from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QSizePolicy, QVBoxLayout, QWidget

from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.figure_label import FigureLabel
from mineplanner.gui.planning.status import change_status, plan_status
from mineplanner.model import wording
from mineplanner.model.schedule import COST_PARTS
from mineplanner.model.status import status_text

PROGRESS_STEPS = 1000


class SummaryBar(QWidget):
    """Two lines of a steady height, so that the drawing below does not jump as a slider is dragged."""

    def __init__(self, controller: PlanController) -> None:
        super().__init__()
        self.setObjectName("summary")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self._controller = controller
        self.cost = FigureLabel("summary:cost", scale=1.35, bold=True, may_shrink=False)
        self.end = FigureLabel("summary:end", may_shrink=False)
        self.punctuality = FigureLabel("summary:punctuality", bold=True, may_shrink=False)
        self.transports = FigureLabel("summary:transports", is_optional=True)
        self.gap = FigureLabel("summary:gap", is_optional=True)
        self.kind, self.change = FigureLabel("summary:kind"), FigureLabel("summary:change")
        self.status_date = FigureLabel("summary:status", may_shrink=False)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName("Progress of the search")
        self.progress.setFixedSize(120, 8)
        self._lay_out()
        controller.workspace.plan_changed.connect(self._show_figures)
        controller.changed.connect(self._show_state)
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
        controller, state = self._controller, self._controller.search.state
        self.kind.say(*plan_status(controller))
        self.change.say(*change_status(controller))
        self.progress.setVisible(controller.is_searching or controller.kernels.is_compiling)
        self.progress.setMaximum(PROGRESS_STEPS if state else 0)
        self.progress.setValue(round(state.fraction * PROGRESS_STEPS) if state else 0)

    def _show_figures(self) -> None:
        if (plan := self._controller.workspace.plan) is None:
            self.cost.say("No plan", "muted")
            for label in (self.end, self.punctuality, self.transports, self.gap, self.status_date):
                label.say("")
            return
        project, schedule = plan.project, plan.schedule
        parts = ((part, getattr(schedule.cost, part)) for part in COST_PARTS if part != "late" or project.targets)
        split = "\n".join(f"{part.title()}: {wording.money(amount, project.currency)}" for part, amount in parts)
        self.cost.say(wording.money(schedule.cost.total, project.currency), tip=split)
        end = f"ends {wording.end_text(project, schedule.makespan)}" if schedule.tasks else "nothing left to do"
        self.end.say(end, tip=wording.counted(schedule.makespan, "working day"))
        self.punctuality.say(wording.punctuality(project, schedule), "good" if schedule.admissible else "error")
        self.transports.say(wording.counted(len(schedule.transports), "transport"))
        self.gap.say(wording.certificate(schedule))
        date = "" if schedule.status is None else f"Status date {status_text(project, schedule.status)}"
        self.status_date.say(
            date, "accent", "Up to this day the plan is the record of progress. The figures include it"
        )

"""The headline figures of the plan on screen."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QProgressBar, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from mineplanner.gui.labels import plain
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.status import change_status, plan_status
from mineplanner.gui.theme import colours
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model import wording

PROGRESS_STEPS = 1000


class SummaryBar(QWidget):
    """Two lines of a steady height, so that the drawing below does not jump as a slider is dragged."""

    def __init__(self, controller: PlanController) -> None:
        super().__init__()
        self.setObjectName("summary")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self._controller = controller
        self.cost = _Figure("cost", scale=1.35, may_shrink=False)
        self.end, self.punctuality = _Figure("end", may_shrink=False), _Figure("punctuality", scale=1.0)
        self.transports, self.gap = _Figure("transports"), _Figure("gap")
        self.kind, self.change = _Figure("kind"), _Figure("change")
        self.keep_button, self.back_button = _button(controller.actions.keep), _button(controller.actions.go_back)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName("Progress of the search")
        self.progress.setFixedSize(120, 8)
        self._lay_out()
        controller.changed.connect(self._update)
        self._update()

    def _lay_out(self) -> None:
        figures, state = QHBoxLayout(), QHBoxLayout()
        for label in (self.cost, self.end, self.punctuality, self.transports, self.gap):
            figures.addWidget(label)
        for widget in (self.kind, self.change):
            state.addWidget(widget)
        state.addStretch()
        for control in (self.progress, self.keep_button, self.back_button):
            state.addWidget(control)
        figures.addStretch()
        figures.setSpacing(16)
        state.setSpacing(8)
        state.addStrut(self.keep_button.sizeHint().height())
        layout = QVBoxLayout(self)
        layout.setContentsMargins(10, 4, 8, 2)
        layout.setSpacing(0)
        layout.addLayout(figures)
        layout.addLayout(state)

    def _update(self) -> None:
        controller, plan = self._controller, self._controller.workspace.plan
        if plan:
            self._show_figures(plan)
        else:
            self.cost.say("No plan", "muted")
            for label in (self.end, self.punctuality, self.transports, self.gap):
                label.say("")
        self.kind.say(*plan_status(controller))
        self.change.say(*change_status(controller))
        for button in (self.keep_button, self.back_button):
            button.setVisible(plan is not None and plan.role == "preview" and not controller.is_searching)
        state = controller.search.state
        self.progress.setVisible(controller.is_searching or controller.kernels.is_compiling)
        self.progress.setMaximum(PROGRESS_STEPS if state else 0)
        self.progress.setValue(round(state.fraction * PROGRESS_STEPS) if state else 0)

    def _show_figures(self, plan: ShownPlan) -> None:
        project, schedule = plan.project, plan.schedule
        parts = {"Driving": schedule.cost.driving, "Transport": schedule.cost.transport, "Idle": schedule.cost.idle}
        split = "\n".join(f"{part}: {wording.money(amount, project.currency)}" for part, amount in parts.items())
        self.cost.say(wording.money(schedule.cost.total, project.currency), tip=split)
        end = f"ends {wording.end_text(project, schedule.makespan)}" if schedule.tasks else "nothing left to drive"
        self.end.say(end, tip=wording.counted(schedule.makespan, "working day"))
        self.punctuality.say(wording.punctuality(project, schedule), "good" if schedule.admissible else "error")
        self.transports.say(wording.counted(len(schedule.transports), "transport"))
        self.gap.say(wording.certificate(schedule))


class _Figure(QLabel):
    """Plain text that is cut short, rather than widen the window; its tooltip has it in full. A scale makes it bold."""

    def __init__(self, name: str, *, scale: float | None = None, may_shrink: bool = True) -> None:
        super().__init__()
        self.setObjectName(f"summary:{name}")
        self.setTextFormat(Qt.TextFormat.PlainText)
        self._role = "text"
        self._may_shrink = may_shrink
        if scale:
            font = self.font()
            font.setBold(True)
            font.setPointSizeF(font.pointSizeF() * scale)
            self.setFont(font)

    def say(self, text: str, role: str = "text", tip: str = "") -> None:
        self._role = role
        self.setText(text)
        self.setToolTip(plain(tip or text))
        self.setVisible(bool(text))
        self.update()

    def sizeHint(self) -> QSize:
        return super().sizeHint() + QSize(2, 0)  # glyphs are not whole pixels wide

    def minimumSizeHint(self) -> QSize:
        return QSize(0, self.sizeHint().height()) if self._may_shrink else self.sizeHint()

    def paintEvent(self, _event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(QColor(getattr(colours(), self._role)))
            text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, text)


def _button(action: QAction) -> QToolButton:
    button = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    button.setDefaultAction(action)
    return button

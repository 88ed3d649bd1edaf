"""The time slider, with play and speed. It moves the time cursor that all views share."""

from PySide6.QtCore import QElapsedTimer, QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QAction, QColor, QMouseEvent, QPaintEvent
from PySide6.QtWidgets import QComboBox, QLabel, QSlider, QStyle, QToolButton, QWidget

from mineplanner.gui.theme import colours, icon
from mineplanner.gui.widgets.actions import make_action, set_disabled_reason
from mineplanner.gui.widgets.layouts import hbox
from mineplanner.gui.widgets.painting import painter_on
from mineplanner.gui.workspace import Workspace
from mineplanner.model import wording
from mineplanner.model.calendar import ending_day
from mineplanner.model.project import Project
from mineplanner.model.status import status_text

STEPS = 2000
SPEEDS = {"¼×": 0.25, "½×": 0.5, "1×": 1.0, "2×": 2.0, "4×": 4.0, "8×": 8.0}
# At 1×, any plan plays in this time.
PLAY_SECONDS = 30
FRAME_MILLISECONDS = 33
WHOLE_PLAN = "Whole plan"
NO_PLAN = "There is no plan yet: draw headings, then press F5"


def time_text(project: Project, time: float) -> str:
    day = f"day {ending_day(time):,}"
    return f"{wording.end_text(project, time)} · {day}" if project.calendar else day.capitalize()


def tool_button(action: QAction) -> QToolButton:
    button = QToolButton(autoRaise=True)
    button.setDefaultAction(action)
    return button


class TimeBar(QWidget):
    """The slider's right end stands for the whole plan, with no time cursor."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        tip = "Watch the mine grow and the machines move"
        self.play = make_action(self, "&Play", self._toggle, icon="play", keys="P", tip=tip, checkable=True)
        self.whole = make_action(self, "&Whole plan", self._show_whole, icon="skip-next", tip="Clear the time cursor")
        tip = "Show the mine as it stood when progress was last recorded"
        self.status = make_action(
            self, "Go to the &status date", self._show_status, icon="calendar-check-outline", tip=tip
        )
        self._status_button = tool_button(self.status)
        self._status_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.slider = _Slider()
        self.date = QLabel()
        self.date.setMinimumWidth(self.fontMetrics().horizontalAdvance("28 May 2028 · day 8,888") + 4)
        self.speed = QComboBox()
        self.speed.setAccessibleName("Speed")
        self.speed.setToolTip(f"Speed: at 1× the plan plays in {PLAY_SECONDS} seconds")
        self.speed.addItems(list(SPEEDS))
        self.speed.setCurrentText("1×")
        self._timer, self._clock = QTimer(self, interval=FRAME_MILLISECONDS), QElapsedTimer()
        self._lay_out()
        self._timer.timeout.connect(self._advance)
        self.slider.valueChanged.connect(self._follow_slider)
        workspace.plan_changed.connect(self._follow_workspace)
        workspace.plan_changed.connect(self._mark_status)
        workspace.time_changed.connect(self._follow_workspace)
        self._mark_status()
        self._follow_workspace()

    @property
    def _makespan(self) -> float:
        return self._workspace.plan.schedule.makespan if self._workspace.plan else 0.0

    def _lay_out(self) -> None:
        play, whole = tool_button(self.play), tool_button(self.whole)
        parts = (play, self.speed, (self.slider, 1), whole, self.date, self._status_button)
        self._row = hbox(*parts, margins=(4, 2, 4, 2))
        self.setLayout(self._row)

    def add_widget(self, widget: QWidget) -> None:
        self._row.addWidget(widget)

    def _toggle(self) -> None:
        self._set_playing(self.play.isChecked())
        time = self._workspace.time
        if self.play.isChecked() and (time is None or time >= self._makespan):
            self._workspace.set_time(0.0)

    def _set_playing(self, playing: bool) -> None:
        self.play.setChecked(playing)
        self.play.setIcon(icon("pause" if playing else "play"))
        self._clock.start()
        self._timer.start() if playing else self._timer.stop()

    def _advance(self) -> None:
        """Move the time cursor by the clock, so that a large mine plays as fast as a small one, in fewer frames."""
        seconds = self._clock.restart() / 1000
        if not self.slider.isSliderDown():
            days = seconds / PLAY_SECONDS * SPEEDS[self.speed.currentText()] * self._makespan
            time = (self._workspace.time or 0.0) + days
            self._workspace.set_time(time) if time < self._makespan else self._show_whole()

    def _show_whole(self) -> None:
        self._set_playing(False)
        self._workspace.set_time(None)

    def _show_status(self) -> None:
        self._set_playing(False)
        self._workspace.set_time(self._workspace.plan.schedule.status if self._workspace.plan else None)

    def _mark_status(self) -> None:
        plan = self._workspace.plan
        status = plan.schedule.status if plan else None
        self.status.setIconText(f"Status {status_text(plan.project, status)}" if plan and status else "")
        set_disabled_reason(self.status, "" if status else "No progress has been recorded")
        self._status_button.setVisible(bool(status))
        self.slider.set_mark(min(1, status / self._makespan) if status and self._makespan else None)

    def _follow_slider(self, step: int) -> None:
        self._workspace.set_time(self._makespan * step / STEPS) if step < STEPS else self._show_whole()

    def _follow_workspace(self) -> None:
        time, makespan = self._workspace.time, self._makespan
        if self.play.isChecked() and (time is None or not makespan):
            self._set_playing(False)
        for action in (self.play, self.whole):
            set_disabled_reason(action, "" if makespan else NO_PLAN)
        self.slider.setEnabled(makespan > 0)
        self.speed.setEnabled(makespan > 0)
        with QSignalBlocker(self.slider):
            self.slider.setValue(round(min(1, (makespan if time is None else time) / (makespan or 1)) * STEPS))
        self.date.setText(self._time_text())
        self.date.setEnabled(makespan > 0)

    def _time_text(self) -> str:
        plan, time = self._workspace.plan, self._workspace.time
        if plan is None or time is None:
            return WHOLE_PLAN if plan else "No plan yet"
        return time_text(plan.project, time)


class _Slider(QSlider):
    """A slider that jumps to where it is clicked, with a mark at the status date."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setAccessibleName("Time")
        self.setMaximum(STEPS)
        self.setSingleStep(STEPS // 400)
        self.setPageStep(STEPS // 20)
        self._mark: float | None = None

    def set_mark(self, share: float | None) -> None:
        self._mark = share
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._mark is not None:
            x = self._handle_width() / 2 + self._mark * (self.width() - self._handle_width())
            with painter_on(self) as painter:
                painter.fillRect(round(x) - 1, 0, 2, self.height(), QColor(colours().text))

    def _handle_width(self) -> int:
        return self.style().pixelMetric(QStyle.PixelMetric.PM_SliderLength, None, self)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            handle = self._handle_width()
            place = round(event.position().x()) - handle // 2
            self.setValue(QStyle.sliderValueFromPosition(0, self.maximum(), place, self.width() - handle))
        super().mousePressEvent(event)

"""The sliders. They only edit the project's criterion; the preview follows as after any edit."""

from msgspec.structs import replace
from PySide6.QtCore import QLocale, QSignalBlocker, Qt
from PySide6.QtGui import QAction, QWheelEvent
from PySide6.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QScrollArea,
    QSizePolicy,
    QSlider,
    QSpacerItem,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from mineplanner.gui.actions import make_action, set_unavailable
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.theme import icon
from mineplanner.model.criterion import DEFAULT_WEIGHT, MAX_WEIGHT, PRESETS, TERM_NAMES, TERMS, Criterion, Term
from mineplanner.model.project import Project

STEPS_PER_UNIT = 100
ROW_GAP = 10  # at most: in a low dock the rows close up before they scroll
NARROWEST = 60  # texts give way in a narrow dock, so that the buttons stay in reach


class WeightsPanel(QScrollArea):
    def __init__(self, controller: PlanController) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._controller = controller
        self.rows = {term.name: _WeightRow(controller, term) for term in TERMS}
        self.presets = QComboBox(placeholderText="Own weights")
        self.presets.setAccessibleName("Preset weights")
        self.presets.setToolTip("Sets all the weights that are not locked")
        self.presets.setMinimumWidth(NARROWEST)
        self.presets.addItems(list(PRESETS))
        self.presets.textActivated.connect(self._apply_preset)
        tip = "Drop what the search learned beyond these weights: the pull of each due date, and the terms switched off"
        self.forget_action = make_action(self, "Reset learning", self._forget, icon="eraser", tip=tip)
        self.forget_button = _tool_button(self.forget_action)
        self.forget_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.setWidget(self._content())
        controller.workspace.document.changed.connect(self._follow_edit)
        controller.search.changed.connect(self._hold_while_searching)
        self._update()

    def _content(self) -> QWidget:
        content, top = QWidget(), QHBoxLayout()
        top.addWidget(self.presets, 1)
        top.addWidget(self.forget_button)
        layout = QVBoxLayout(content)
        layout.setContentsMargins(8, 4, 6, 2)
        layout.setSpacing(2)
        layout.addLayout(top)
        for row in self.rows.values():
            layout.addItem(QSpacerItem(0, ROW_GAP, vData=QSizePolicy.Policy.Maximum))
            layout.addWidget(row)
        layout.addStretch()
        return content

    def _follow_edit(self, before: Project) -> None:
        if before.criterion != self._controller.workspace.project.criterion:
            self._update()

    def _update(self) -> None:
        criterion = self._controller.workspace.project.criterion
        for row in self.rows.values():
            row.show_criterion(criterion)
        weights = {name: criterion.weight(name) for name in TERM_NAMES}
        matches = (row for row, preset in enumerate(PRESETS) if _weights_of(preset) == weights)
        self.presets.setCurrentIndex(next(matches, -1))
        set_unavailable(self.forget_action, "" if criterion.is_learned else "Nothing is learned beyond these weights")

    def _hold_while_searching(self) -> None:
        is_searching = self._controller.is_searching
        self.setToolTip("The search is learning the weights; Esc stops it" if is_searching else "")
        if content := self.widget():
            content.setEnabled(not is_searching)

    def _apply_preset(self, preset: str) -> None:
        criterion = self._controller.workspace.project.criterion
        for name, weight in _weights_of(preset).items():
            if name not in criterion.locked:
                criterion = criterion.with_weight(name, weight)
        self._controller.steer(f"Weights: {preset}", criterion)
        self._update()

    def _forget(self) -> None:
        self._controller.steer("Reset learning", self._controller.workspace.project.criterion.without_learning())


class _WeightRow(QWidget):
    """Only a weight that the user moves is written back, so a learned one keeps all its digits."""

    def __init__(self, controller: PlanController, term: Term) -> None:
        super().__init__()
        self._controller, self._term = controller, term
        self._gesture = object()
        self._marks: tuple[bool, bool] | None = None
        self.label = QLabel(term.label)
        self.label.setMinimumWidth(NARROWEST)
        self.slider, self.value = _Slider(term), _value_box(term)
        tip = "A locked weight stays as you set it when you optimise"
        self.lock = _tool_button(make_action(self, f"Lock {term.label}", self._toggle_lock, tip=tip, checkable=True))
        tip = f"Back to {DEFAULT_WEIGHT:g}"
        self.reset = _tool_button(make_action(self, f"Reset {term.label}", self._reset, icon="restore", tip=tip))
        self.slider.valueChanged.connect(self._slide)
        self.slider.sliderPressed.connect(self._end_gesture)
        self.slider.sliderReleased.connect(self._end_gesture)
        self.value.valueChanged.connect(self._set_weight)
        self._lay_out()

    def show_criterion(self, criterion: Criterion) -> None:
        term = self._term
        weight, is_locked = criterion.weight(term.name), term.name in criterion.locked
        with QSignalBlocker(self.slider), QSignalBlocker(self.value):
            self.slider.setValue(round(weight * STEPS_PER_UNIT))
            self.value.setValue(weight)
        is_off = term.name in criterion.switched_off
        if self._marks != (is_locked, is_off):  # setting them repaints the row, at every step of a drag
            self._marks = (is_locked, is_off)
            self._show_marks(is_locked=is_locked, is_off=is_off)

    def _show_marks(self, *, is_locked: bool, is_off: bool) -> None:
        term = self._term
        self.lock.defaultAction().setChecked(is_locked)
        self.lock.defaultAction().setIcon(icon("lock", "accent") if is_locked else icon("lock-open-outline", "muted"))
        font = self.label.font()
        font.setStrikeOut(is_off)
        self.label.setFont(font)
        off = "\nThe search switched this term off; moving the slider switches it on." if is_off else ""
        self.setToolTip(f"{term.meaning}\nThe method's {term.symbol}, from 0 (off) to {MAX_WEIGHT:g}.{off}")

    def _lay_out(self) -> None:
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(0)
        grid.setHorizontalSpacing(2)
        grid.addWidget(self.label, 0, 0)
        grid.addWidget(self.slider, 1, 0)
        for column, widget in enumerate((self.value, self.lock, self.reset), start=1):
            grid.addWidget(widget, 0, column, 2, 1)
        grid.setColumnStretch(0, 1)

    @property
    def _criterion(self) -> Criterion:
        return self._controller.workspace.project.criterion

    def _slide(self, steps: int) -> None:
        self._set_weight(steps / STEPS_PER_UNIT, self._gesture)

    def _set_weight(self, weight: float, gesture: object = None) -> None:
        self._controller.steer(f"Set {self._term.label}", self._criterion.with_weight(self._term.name, weight), gesture)

    def _end_gesture(self) -> None:
        self._gesture = object()

    def _reset(self) -> None:
        criterion = self._criterion.with_weight(self._term.name, DEFAULT_WEIGHT)
        weights = {name: weight for name, weight in criterion.weights.items() if name != self._term.name}
        self._controller.steer(f"Reset {self._term.label}", replace(criterion, weights=weights))

    def _toggle_lock(self) -> None:
        lock = self._term.name not in self._criterion.locked
        step = f"{'Lock' if lock else 'Unlock'} {self._term.label}"
        self._controller.steer(step, self._criterion.with_lock(self._term.name, lock))


class _Slider(QSlider):
    def __init__(self, term: Term) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setObjectName(f"weight:{term.name}")
        self.setAccessibleName(term.label)
        self.setAccessibleDescription(term.meaning)
        self.setRange(0, round(MAX_WEIGHT * STEPS_PER_UNIT))
        self.setSingleStep(STEPS_PER_UNIT // 10)
        self.setPageStep(STEPS_PER_UNIT)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling the panel must not change a weight on the way."""
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


def _value_box(term: Term) -> QDoubleSpinBox:
    box = QDoubleSpinBox(maximum=MAX_WEIGHT, singleStep=0.1)
    box.setKeyboardTracking(False)
    box.setLocale(QLocale.c())
    box.setButtonSymbols(QDoubleSpinBox.ButtonSymbols.NoButtons)
    box.setAlignment(Qt.AlignmentFlag.AlignRight)
    box.setAccessibleName(f"{term.label}, as a number")
    return box


def _tool_button(action: QAction) -> QToolButton:
    button = QToolButton(autoRaise=True)
    button.setDefaultAction(action)
    return button


def _weights_of(preset: str) -> dict[str, float]:
    return {name: PRESETS[preset].get(name, DEFAULT_WEIGHT) for name in TERM_NAMES}

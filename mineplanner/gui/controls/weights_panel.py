"""The sliders. Each sets a preference, and shows its figure and what the preference buys."""

from msgspec.structs import replace
from PySide6.QtCore import QLocale, QSignalBlocker, Qt
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QFrame, QScrollArea, QSizePolicy, QSpacerItem, QWidget

from mineplanner.gui.controls.curve_slider import STEPS_PER_UNIT, CurveSlider
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.current_plan import SMALL_MINE_HEADINGS
from mineplanner.gui.planning.pool import PlanPool
from mineplanner.gui.widgets.actions import make_action, set_disabled_reason, tool_button
from mineplanner.gui.widgets.labels import ElidedLabel
from mineplanner.gui.widgets.layouts import container, hbox, vbox
from mineplanner.gui.widgets.refresher import Refresher
from mineplanner.model.criterion import DEFAULT_WEIGHT, MAX_WEIGHT, PRESETS, TERMS, Criterion, Term
from mineplanner.model.figures import is_late
from mineplanner.model.preferences import FIGURES, figure_text, is_priced, trade_off_text
from mineplanner.model.project import Project

PRICE_NOTE = "A price here is the change in the plan's total cost."
ROW_GAP = 10  # the largest gap; in a low dock the rows close up before they scroll
MIN_PRESETS_WIDTH = 60  # in a narrow dock the list shrinks, so that the button stays in reach
TERMS_NEEDING_DATES = ("due_safety", "workload_reserve")


class WeightsPanel(QScrollArea):
    def __init__(self, planner: PlanController) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._planner, self._workspace = planner, planner.workspace
        self._as_opened = Criterion()
        self.rows = {term.name: _WeightRow(planner, term) for term in TERMS}
        self.presets = QComboBox(placeholderText="Own preferences")
        self.presets.setAccessibleName("Presets")
        self.presets.setToolTip("Sets all the sliders at once")
        self.presets.setMinimumWidth(MIN_PRESETS_WIDTH)
        self.presets.addItems(list(PRESETS))
        self.presets.textActivated.connect(self._apply_preset)
        tip = "Drop what the search has learned: the marks on the tracks, and the pull of each due date"
        self.reset_learning_action = make_action(self, "Reset learning", self._reset_learning, icon="eraser", tip=tip)
        self.reset_learning_button = tool_button(self.reset_learning_action)
        self.setWidget(self._content())
        self._refresher = Refresher(self, self._show_figures)
        document = self._workspace.document
        document.opened.connect(self._on_opened)
        document.opened.connect(self._refresher.request_now)
        document.changed.connect(self._show_criterion)
        self._workspace.plan_changed.connect(self._on_plan_changed)
        planner.pool.changed.connect(self._show_offers)
        self._show_criterion()

    def _content(self) -> QWidget:
        layout = vbox(hbox((self.presets, 1), self.reset_learning_button), margins=(8, 2, 6, 0))
        for row in self.rows.values():
            layout.addItem(QSpacerItem(0, ROW_GAP, vData=QSizePolicy.Policy.Maximum))
            layout.addWidget(row)
        layout.addStretch()
        return container(layout)

    def _on_opened(self) -> None:
        self._as_opened = self._workspace.project.criterion
        self._show_criterion()

    def _show_criterion(self) -> None:
        criterion, opened = self._workspace.project.criterion, self._as_opened
        for name, row in self.rows.items():
            # A file with no learning in it has weights that were set by hand, though they may not be locked.
            is_from_file = (
                not opened.is_learned and name in opened.weights and opened.weights[name] == criterion.weight(name)
            )
            row.show_criterion(criterion, is_set=name in criterion.locked or is_from_file)
        matches = (
            row
            for row, preset in enumerate(PRESETS)
            if _user_weights(criterion.with_preset(preset)) == _user_weights(criterion)
        )
        self.presets.setCurrentIndex(next(matches, -1))
        set_disabled_reason(
            self.reset_learning_action, "Nothing has been learned" if criterion == _without_learning(criterion) else ""
        )

    def _on_plan_changed(self) -> None:
        """Update the figures. On a large mine that is slow, so it is deferred unless a slider is moving."""
        if len(self._workspace.project.headings) <= SMALL_MINE_HEADINGS or self._planner.pool.is_steering:
            self._refresher.request_now()
        elif self._workspace.is_searching:
            self._refresher.request_later()
        else:
            self._refresher.request_in_a_pause()

    def _show_figures(self) -> None:
        plan = self._workspace.plan
        figures = self._planner.pool.figures_of(plan) if plan else {}
        for name, row in self.rows.items():
            value = figures.get(name)
            row.figure.setProperty("value", value)
            if plan is None or value is None:
                row.figure.show_text("")
            else:
                tip = f"{FIGURES[name].label}: {figure_text(plan.project, name, value)}"
                row.figure.show_text(_figure_caption(plan.project, name, value), tip=tip)
        self._show_offers()

    def _show_offers(self) -> None:
        pool, project = self._planner.pool, self._workspace.project
        for name, row in self.rows.items():
            text, role = _offer_text(project, name, row.figure.property("value"), pool)
            row.offer.show_text(text if self._workspace.plan else "", role, f"{text}\n{PRICE_NOTE}")
            row.slider.show_curve(pool.summary.curves[name] if pool.summary else [])

    def _apply_preset(self, preset: str) -> None:
        self._planner.pool.steer(f"Prefer {preset.lower()}", self._workspace.project.criterion.with_preset(preset))
        self._show_criterion()

    def _reset_learning(self) -> None:
        project = self._workspace.project
        self._workspace.document.edit(
            "Reset learning", replace(project, criterion=_without_learning(project.criterion))
        )


class _WeightRow(QWidget):
    """A slider that the user has not set rests at 1, and a mark on its track shows the learned weight."""

    def __init__(self, planner: PlanController, term: Term) -> None:
        super().__init__()
        self._planner, self._term = planner, term
        self._gesture = object()
        self._shown: tuple[float | None, bool] | None = None
        self.label = ElidedLabel(f"label:{term.name}")
        self.figure = ElidedLabel(f"figure:{term.name}", may_shrink=False)
        self.offer = ElidedLabel(f"offer:{term.name}", scale=0.88, keeps_room=True)
        self.figure.setAccessibleName(FIGURES[term.name].label)
        self.slider, self.value = CurveSlider(term), _value_box(term)
        tip = "Take the preference off, and let the search learn this weight"
        self.reset = tool_button(make_action(self, f"Reset {term.label}", self._reset, icon="restore", tip=tip))
        for widget in (self.value, self.reset):
            widget.setFixedHeight(self.slider.sizeHint().height())
        self.slider.valueChanged.connect(self._slide)
        self.slider.sliderPressed.connect(self._end_gesture)
        self.slider.sliderReleased.connect(self._end_gesture)
        self.value.valueChanged.connect(self._set_weight)
        controls = hbox((self.slider, 1), self.value, self.reset, spacing=2)
        self.setLayout(vbox(hbox((self.label, 1), self.figure), controls, self.offer))

    def show_criterion(self, criterion: Criterion, *, is_set: bool) -> None:
        term = self._term
        weight, is_off = criterion.weight(term.name), term.name in criterion.switched_off
        with QSignalBlocker(self.slider), QSignalBlocker(self.value):
            self.slider.setValue(round((weight if is_set else DEFAULT_WEIGHT) * STEPS_PER_UNIT))
            self.value.setValue(weight if is_set else DEFAULT_WEIGHT)
        learned = None if is_set else 0.0 if is_off else criterion.weights.get(term.name)
        if self._shown == (learned, is_set):  # the rest would repaint the row
            return
        self._shown = (learned, is_set)
        self.slider.show_mark(learned)
        tip = f"{term.meaning}\nAbove 1, the search pays for it: 10 gives up about 5% of the cost."
        tip += f"\nIt is also the method's {term.symbol}."
        tip += "" if learned is None else f" The mark shows what the search has learned, {learned:.2f}."
        self.label.show_text(term.label, "accent" if is_set else "text", tip)
        self.slider.setToolTip(tip)
        set_disabled_reason(self.reset.defaultAction(), "" if is_set else "You have not set this slider")

    @property
    def _criterion(self) -> Criterion:
        return self._planner.workspace.project.criterion

    def _slide(self, steps: int) -> None:
        self._set_weight(steps / STEPS_PER_UNIT, self._gesture)

    def _set_weight(self, weight: float, gesture: object = None) -> None:
        step = f"Set {self._term.label} to {weight:g}"
        self._planner.pool.steer(step, self._criterion.with_preference(self._term.name, weight), gesture)

    def _end_gesture(self) -> None:
        self._gesture = object()

    def _reset(self) -> None:
        criterion = self._criterion.with_lock(self._term.name, False)
        weights = {name: weight for name, weight in criterion.weights.items() if name != self._term.name}
        self._planner.pool.steer(f"Reset {self._term.label}", replace(criterion, weights=weights))


def _user_weights(criterion: Criterion) -> dict[str, float]:
    return {name: criterion.weight(name) for name in criterion.locked}


def _without_learning(criterion: Criterion) -> Criterion:
    return replace(criterion.without_learning(), weights=_user_weights(criterion))


def _value_box(term: Term) -> QDoubleSpinBox:
    box = QDoubleSpinBox(maximum=MAX_WEIGHT, singleStep=0.1)
    box.setKeyboardTracking(False)
    box.setLocale(QLocale.c())
    box.setButtonSymbols(QDoubleSpinBox.ButtonSymbols.NoButtons)
    box.setAlignment(Qt.AlignmentFlag.AlignRight)
    box.setAccessibleName(f"{term.label}, as a number")
    return box


def _figure_caption(project: Project, name: str, value: float) -> str:
    """Return the figure with a word on what it is, such as "3 days to spare"."""
    if name in TERMS_NEEDING_DATES and not project.due_times:
        return "no dates"
    if name == "due_safety" and is_late(value):
        return f"{figure_text(project, name, -value)} late"
    return f"{figure_text(project, name, value)} {FIGURES[name].noun}".strip()


def _offer_text(project: Project, name: str, figure: float | None, pool: PlanPool) -> tuple[str, str]:
    """Return what the slider buys or could buy, and the name of that text's colour."""
    criterion, summary = project.criterion, pool.summary
    priced = is_priced(criterion, name)
    if name in TERMS_NEEDING_DATES and not project.due_times:
        return "There are no due dates", "muted"
    if priced and summary and (bought := summary.purchases[name]).gain > 0:
        return trade_off_text(project, name, *bought), "accent"
    if not priced and (name in criterion.locked or (name in criterion.weights and not criterion.is_learned)):
        return (
            "At 1 or less it prices nothing" if name in criterion.preferred else "It prices nothing until you move it"
        ), "muted"
    if summary and (offer := summary.offers[name]).gain > 0:
        return f"At {MAX_WEIGHT:g}: {trade_off_text(project, name, *offer)}", "muted"
    if figure == 0 and not FIGURES[name].more_is_better:
        return "It is 0 already", "muted"
    if pool.is_finished:
        return "No better plan is known", "muted"
    return "Looking for better plans…" if pool.is_busy else "Raise it to improve this figure", "muted"

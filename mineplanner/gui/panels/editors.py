"""The widget that edits one property of one or many items."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QMenu,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QWidget,
    QWidgetAction,
)

from mineplanner.gui.fields import Field, MomentField, NumberField
from mineplanner.gui.labels import menu_text, title_label
from mineplanner.gui.panels.properties import Property, items_of
from mineplanner.gui.theme import icon
from mineplanner.gui.workspace import Workspace
from mineplanner.model.attributes import attribute_values
from mineplanner.model.network import factor_for
from mineplanner.model.values import Days, Positive
from mineplanner.model.wording import counted

SEVERAL = object()
SEVERAL_TEXT = "several values"
# The length of a field's drop-down list. Other values are typed.
MOST_LISTED = 20


class Flag(QCheckBox):
    committed = Signal(object)

    def __init__(self, prop: Property) -> None:
        super().__init__(prop.label)
        self.clicked.connect(lambda: self.committed.emit(self.checkState() == Qt.CheckState.Checked))

    def set_value(self, value: Any) -> None:
        if value is SEVERAL:
            self.setCheckState(Qt.CheckState.PartiallyChecked)
        else:
            self.setCheckState(Qt.CheckState.Checked if value else Qt.CheckState.Unchecked)
            self.setTristate(False)


class Choice(QComboBox):
    committed = Signal(object)

    def __init__(self, prop: Property, options: Callable[[], Iterable[str]]) -> None:
        super().__init__()
        self._blank, self._all_options = prop.spec.blank, options
        self._options: list[str] = []
        self.setAccessibleName(prop.label)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setPlaceholderText(SEVERAL_TEXT)
        self.currentIndexChanged.connect(lambda row: self.committed.emit(self._options[row] or None))

    def set_value(self, value: Any) -> None:
        current = [] if value is SEVERAL else [value or ""]
        options = list(dict.fromkeys((*([""] if self._blank else []), *self._all_options(), *current)))
        self.blockSignals(True)
        if options != self._options:
            self._options = options
            self.clear()
            self.addItems([option or self._blank for option in options])
        self.setCurrentIndex(options.index(current[0]) if current else -1)
        self.blockSignals(False)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Ignore the wheel, so that scrolling the panel does not change the project."""
        event.ignore()


class WholeRoadwayBox(QCheckBox):
    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.setChecked(True)
        self.setToolTip("A name, date, link or factor that you give to one piece of a roadway goes to all its pieces.")


class AddButton(QToolButton):
    """A flat button with a plus, which drops down its menu."""

    def __init__(self, text: str) -> None:
        super().__init__(autoRaise=True, toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.setText(text)
        self.setIcon(icon("plus"))
        self.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setMenu(QMenu(self, toolTipsVisible=True))


class ListButton(QPushButton):
    """A button that shows how long a list is, and opens the list's dialog."""

    def __init__(self, prop: Property) -> None:
        super().__init__()
        self._noun = "span" if prop.key == "downtime" else "change"
        self.setAccessibleName(prop.label)

    def set_value(self, value: Any) -> None:
        self.setText("Edit…" if value is SEVERAL else f"{counted(len(value), self._noun)}…" if value else "Add…")


Editor = Field | Flag | Choice | ListButton


def make_editor(prop: Property, workspace: Workspace) -> Editor:
    spec = prop.spec
    if spec.kind == "flag":
        return Flag(prop)
    if spec.kind == "spans":
        return ListButton(prop)
    if spec.kind == "id" and (kind := spec.names) and kind != "crossing":
        return Choice(prop, lambda: items_of(workspace.project, kind))
    if spec.kind == "moment":
        return MomentField(lambda: workspace.project.calendar, name=prop.label)
    field = Field(prop.notation, name=prop.label)
    if spec.kind == "ids":
        field.add_button("chevron-down", "Choose the types", lambda: _offer_types(field, workspace, spec.blank))
    elif spec.kind == "factor":
        field.add_button("chevron-down", "Give each machine type its own", lambda: _offer_factors(field, workspace))
    elif spec.kind == "links":
        lags = field.add_button("timer-sand", "Wait after each of them", lambda: _offer_lags(field), key="Alt+Up")
        lags.setVisible(False)
        field.edit.textChanged.connect(lambda: lags.setVisible(0 < len(field.value() or ()) <= MOST_LISTED))
    elif spec.key == "start":
        field.add_button("chevron-down", "Choose an access", lambda: _offer(field, _open_crossings(workspace)))
    elif spec.key.startswith("attributes."):
        name = spec.key.removeprefix("attributes.")
        field.add_button("chevron-down", "Choose a value", lambda: _offer(field, _values_of(name, workspace)))
    return field


def _open_crossings(workspace: Workspace) -> list[str]:
    project = workspace.project
    return sorted(project.open_at_start, key=lambda name: (not project.crossing_by_id[name].access, name))


def _values_of(attribute: str, workspace: Workspace) -> list[str]:
    return attribute_values(workspace.project).get(attribute, [])


def _offer(field: Field, values: list[str]) -> None:
    menu = QMenu(field)
    for value in values[:MOST_LISTED]:
        menu.addAction(menu_text(value), partial(field.enter, value))
    menu.addAction("None", partial(field.enter, None))
    field.drop_down(menu)


def _offer_types(field: Field, workspace: Workspace, blank: str) -> None:
    chosen = field.value() or ()
    menu = QMenu(field)
    menu.addAction(blank.capitalize(), lambda: field.enter(()))
    menu.addSeparator()
    for name in workspace.project.type_by_id:
        toggled = tuple(each for each in chosen if each != name) if name in chosen else (*chosen, name)
        action = menu.addAction(menu_text(name))
        action.setCheckable(True)
        action.setChecked(name in chosen)
        action.triggered.connect(lambda _=False, types=toggled: field.enter(types))
    field.drop_down(menu)


def _offer_factors(field: Field, workspace: Workspace) -> None:
    def enter(factors: dict[str, float]) -> None:
        distinct = set(factors.values())
        field.enter(distinct.pop() if len(distinct) == 1 else factors)

    factors = {name: factor_for(field.value() or 1.0, name) for name in workspace.project.type_by_id}
    _offer_numbers(field, factors, Positive, "×", enter)


def _offer_lags(field: Field) -> None:
    _offer_numbers(field, field.value() or {}, Days, "days", field.enter)


def _offer_numbers(
    field: Field, values: Mapping[str, float], bounds: Any, unit: str, enter: Callable[[dict[str, float]], None]
) -> None:
    """Drop down a number field for each name, and call `enter` with them all whenever one is changed."""
    fields = {name: NumberField(bounds, unit, value, name=name) for name, value in values.items()}
    sheet, menu = QWidget(), QMenu(field)
    form = QFormLayout(sheet)
    for name, each in fields.items():
        form.addRow(title_label(name), each)
        each.committed.connect(lambda: enter({key: number.value() for key, number in fields.items()}))
        menu.aboutToHide.connect(each.commit)
    holder = QWidgetAction(menu)
    holder.setDefaultWidget(sheet)
    menu.addAction(holder)
    field.drop_down(menu)
    sheet.focusNextChild()

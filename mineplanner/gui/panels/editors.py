"""The widget that edits one property of one or many items."""

from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QMenu, QSizePolicy, QWidget, QWidgetAction

from mineplanner.gui.fields import Field, MomentField, NumberField
from mineplanner.gui.labels import menu_text, title_label
from mineplanner.gui.panels.properties import Property
from mineplanner.gui.workspace import Workspace
from mineplanner.model.network import factor_for
from mineplanner.model.values import Positive

SEVERAL = object()
SEVERAL_TEXT = "several values"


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

    def __init__(self, prop: Property) -> None:
        super().__init__()
        self._property = prop
        self._options: list[str] = []
        self.setAccessibleName(prop.label)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setPlaceholderText(SEVERAL_TEXT)
        self.currentIndexChanged.connect(lambda row: self.committed.emit(self._options[row] or None))

    def set_value(self, value: Any) -> None:
        current = [] if value is SEVERAL else [value or ""]
        options = list(dict.fromkeys((*self._property.options(), *current)))
        self.blockSignals(True)
        if options != self._options:
            self._options = options
            self.clear()
            self.addItems([option or self._property.blank for option in options])
        self.setCurrentIndex(options.index(current[0]) if current else -1)
        self.blockSignals(False)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling the panel must not change the project."""
        event.ignore()


Editor = Field | Flag | Choice


def make_editor(prop: Property, workspace: Workspace) -> Editor:
    if prop.editor == "flag":
        return Flag(prop)
    if prop.editor == "choice":
        return Choice(prop)
    if prop.editor == "moment":
        return MomentField(lambda: workspace.project.calendar, name=prop.label)
    field = Field(prop.notation, name=prop.label)
    if prop.editor == "types":
        field.add_button("chevron-down", "Choose the types", lambda: _offer_types(field, workspace))
    elif prop.editor == "factor":
        field.add_button("chevron-down", "Give each machine type its own", lambda: _offer_factors(field, workspace))
    return field


def _offer_types(field: Field, workspace: Workspace) -> None:
    chosen = field.value() or ()
    menu = QMenu(field)
    menu.addAction("All types", lambda: field.enter(()))
    menu.addSeparator()
    for name in workspace.project.type_by_id:
        toggled = tuple(each for each in chosen if each != name) if name in chosen else (*chosen, name)
        action = menu.addAction(menu_text(name))
        action.setCheckable(True)
        action.setChecked(name in chosen)
        action.triggered.connect(lambda _=False, types=toggled: field.enter(types))
    field.drop_down(menu)


def _offer_factors(field: Field, workspace: Workspace) -> None:
    factor = field.value() or 1.0
    fields = {
        name: NumberField(Positive, "×", factor_for(factor, name), name=name) for name in workspace.project.type_by_id
    }

    def enter() -> None:
        factors = {name: each.value() for name, each in fields.items() if name in workspace.project.type_by_id}
        distinct = set(factors.values())
        field.enter(distinct.pop() if len(distinct) == 1 else factors)

    sheet, menu = QWidget(), QMenu(field)
    form = QFormLayout(sheet)
    for name, each in fields.items():
        form.addRow(title_label(name), each)
        each.committed.connect(enter)
        menu.aboutToHide.connect(each.commit)
    holder = QWidgetAction(menu)
    holder.setDefaultWidget(sheet)
    menu.addAction(holder)
    field.drop_down(menu)
    sheet.focusNextChild()

"""The widgets that edit one property of one or many items, and the button that offers the optional ones."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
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

from mineplanner.gui.panels.properties import Property, items_of, properties
from mineplanner.gui.theme import icon
from mineplanner.gui.widgets.fields import Field, MomentField, NumberField
from mineplanner.gui.widgets.form_dialog import FormDialog
from mineplanner.gui.widgets.labels import escape_mnemonics, title_label
from mineplanner.gui.widgets.notations import TEXT
from mineplanner.gui.workspace import Workspace
from mineplanner.model.network import factor_for
from mineplanner.model.problems import InputError, ItemKind
from mineplanner.model.project import attribute_values
from mineplanner.model.values import Days, Positive
from mineplanner.model.wording import counted

SEVERAL = object()
SEVERAL_TEXT = "several values"
# The length of a field's drop-down list. Other values are typed.
MAX_LISTED = 20

ENTRY_FIELDS = {"uses": "Uses a resource", "attributes": "Attribute"}
# So many resources in use are shown, and as many attributes. The others are in the menu.
MAX_ENTRIES = 12


class FlagBox(QCheckBox):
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


class ChoiceBox(QComboBox):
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


Editor = Field | FlagBox | ChoiceBox | ListButton


def make_editor(prop: Property, workspace: Workspace) -> Editor:
    spec = prop.spec
    if spec.kind == "flag":
        return FlagBox(prop)
    if spec.kind == "spans":
        return ListButton(prop)
    if spec.kind == "id" and (kind := spec.names) and kind != "crossing":
        return ChoiceBox(prop, lambda: items_of(workspace.project, kind))
    if spec.kind == "moment":
        return MomentField(lambda: workspace.project.calendar, name=prop.label)
    field = Field(prop.notation, name=prop.label)
    if spec.kind == "ids":
        field.add_button("chevron-down", "Choose the types", lambda: _show_types_menu(field, workspace, spec.blank))
    elif spec.kind == "factor":
        field.add_button("chevron-down", "Give each machine type its own", lambda: _show_factors_menu(field, workspace))
    elif spec.kind == "links":
        lags = field.add_button("timer-sand", "Wait after each of them", lambda: _show_lags_menu(field), key="Alt+Up")
        lags.setVisible(False)
        field.edit.textChanged.connect(lambda: lags.setVisible(0 < len(field.value() or ()) <= MAX_LISTED))
    elif spec.key == "start":
        field.add_button(
            "chevron-down", "Choose an access", lambda: _show_values_menu(field, _open_crossings(workspace))
        )
    elif spec.key.startswith("attributes."):
        name = spec.key.removeprefix("attributes.")
        field.add_button(
            "chevron-down", "Choose a value", lambda: _show_values_menu(field, _values_of(name, workspace))
        )
    return field


def _open_crossings(workspace: Workspace) -> list[str]:
    project = workspace.project
    return sorted(project.open_at_start, key=lambda name: (not project.crossing_by_id[name].access, name))


def _values_of(attribute: str, workspace: Workspace) -> list[str]:
    return attribute_values(workspace.project).get(attribute, [])


def _show_values_menu(field: Field, values: list[str]) -> None:
    menu = QMenu(field)
    for value in values[:MAX_LISTED]:
        menu.addAction(escape_mnemonics(value), partial(field.enter, value))
    menu.addAction("None", partial(field.enter, None))
    field.drop_down(menu)


def _show_types_menu(field: Field, workspace: Workspace, blank: str) -> None:
    chosen = field.value() or ()
    menu = QMenu(field)
    menu.addAction(blank.capitalize(), lambda: field.enter(()))
    menu.addSeparator()
    for name in workspace.project.type_by_id:
        toggled = tuple(each for each in chosen if each != name) if name in chosen else (*chosen, name)
        action = menu.addAction(escape_mnemonics(name))
        action.setCheckable(True)
        action.setChecked(name in chosen)
        action.triggered.connect(lambda _=False, types=toggled: field.enter(types))
    field.drop_down(menu)


def _show_factors_menu(field: Field, workspace: Workspace) -> None:
    def enter(factors: dict[str, float]) -> None:
        distinct = set(factors.values())
        field.enter(distinct.pop() if len(distinct) == 1 else factors)

    factors = {name: factor_for(field.value() or 1.0, name) for name in workspace.project.type_by_id}
    _show_numbers_menu(field, factors, Positive, "×", enter)


def _show_lags_menu(field: Field) -> None:
    _show_numbers_menu(field, field.value() or {}, Days, "days", field.enter)


def _show_numbers_menu(
    field: Field, values: Mapping[str, float], bounds: Any, unit: str, enter: Callable[[dict[str, float]], None]
) -> None:
    """Drop down a number field for each name, and call `enter` with them all whenever one is changed."""
    fields = {name: NumberField(bounds, unit, value, name=name) for name, value in values.items()}
    page, menu = QWidget(), QMenu(field)
    form = QFormLayout(page)
    for name, each in fields.items():
        form.addRow(title_label(name), each)
        each.committed.connect(lambda: enter({key: number.value() for key, number in fields.items()}))
        menu.aboutToHide.connect(each.commit)
    holder = QWidgetAction(menu)
    holder.setDefaultWidget(page)
    menu.addAction(holder)
    field.drop_down(menu)
    page.focusNextChild()


class MoreButton(AddButton):
    """Offers the optional fields, which are hidden until they are used so that a simple mine has a simple form.

    `chosen` carries the key of the field that the user asks for.
    """

    chosen = Signal(str)

    def __init__(self, workspace: Workspace, kind: ItemKind, text: str) -> None:
        super().__init__(text)
        self.kind: ItemKind = kind
        self._workspace = workspace
        self._asked_for: dict[str, None] = {}
        self._hidden: list[Property] = []
        self.menu().aboutToShow.connect(self._fill_menu)
        workspace.document.opened.connect(self._forget)

    def shown_properties(self, items: Collection[Any], applies: Callable[[Property], bool]) -> list[Property]:
        """Return the properties to show for these items. The other ones that apply go into the menu."""
        attributes = [key.removeprefix("attributes.") for key in self._asked_for if key.startswith("attributes.")]
        every = list(filter(applies, properties(self._workspace, self.kind, attributes)))
        wanted = _keys_in_use(every, items).union(self._asked_for)
        self._hidden = [prop for prop in every if prop.spec.optional and prop.key not in wanted]
        self.setVisible(bool(self._hidden) or self._takes_attributes)
        return [prop for prop in every if not prop.spec.optional or prop.key in wanted]

    def keep_shown(self, key: str) -> None:
        self._asked_for[key] = None

    @property
    def _takes_attributes(self) -> bool:
        return self.kind in ("heading", "job")

    def _forget(self) -> None:
        self._asked_for.clear()

    def _fill_menu(self) -> None:
        menu, last_field = self.menu(), ""
        menu.clear()
        for prop in self._hidden:
            field = prop.key.partition(".")[0]
            if field != last_field and field in ENTRY_FIELDS:
                menu.addSection(ENTRY_FIELDS[field])
            last_field = field
            menu.addAction(escape_mnemonics(prop.label), partial(self._choose, prop.key)).setToolTip(prop.spec.tip)
        if self._takes_attributes:
            if last_field != "attributes":
                menu.addSeparator()
            known = list(attribute_values(self._workspace.project))
            menu.addAction("New attribute…", lambda: AttributeDialog(self, known, self._choose).open())

    def _choose(self, key: str) -> None:
        self.keep_shown(key)
        self.chosen.emit(key)


class AttributeDialog(FormDialog):
    def __init__(self, parent: QWidget, known: Sequence[str], choose: Callable[[str], None]) -> None:
        about = "An attribute labels work, for filters, groups, colours, reports and limits."
        super().__init__(parent, "New attribute", about)
        self._known, self._choose = known, choose
        self.name = Field(TEXT, "", name="Name", hint="such as level, area or class")
        self.form.addRow("&Name", self.name)

    def apply(self) -> None:
        if not (name := self.name.value()):
            raise InputError("type the attribute's name")
        name = next((each for each in self._known if each.casefold() == name.casefold()), name)
        self._choose(f"attributes.{name}")


def _keys_in_use(props: list[Property], items: Collection[Any]) -> set[str]:
    plain = (prop for prop in props if prop.spec.optional and "." not in prop.key)
    keys = {prop.key for prop in plain if any(_is_set(getattr(item, prop.key)) for item in items)}
    for field in ENTRY_FIELDS:
        counts = Counter(name for item in items for name in getattr(item, field, ()))
        keys.update(f"{field}.{name}" for name, _ in counts.most_common(MAX_ENTRIES))
    return keys


def _is_set(value: Any) -> bool:
    return bool(value) or isinstance(value, int | float)

"""The fields that stay out of sight until they are used or asked for, so that a simple mine has a simple window."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from mineplanner.gui.fields import Field
from mineplanner.gui.labels import menu_text
from mineplanner.gui.notations import TEXT
from mineplanner.gui.panels.dialog import FormDialog
from mineplanner.gui.panels.editors import AddButton
from mineplanner.gui.panels.properties import Property, properties
from mineplanner.gui.workspace import Workspace
from mineplanner.model.attributes import attribute_values
from mineplanner.model.problems import InputError, ItemKind

ENTRY_FIELDS = {"uses": "Uses a resource", "attributes": "Attribute"}
# So many resources in use are shown, and as many attributes. The others are in the menu.
MOST_ENTRIES = 12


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
            menu.addAction(menu_text(prop.label), partial(self._choose, prop.key)).setToolTip(prop.spec.tip)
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
        keys.update(f"{field}.{name}" for name, _ in counts.most_common(MOST_ENTRIES))
    return keys


def _is_set(value: Any) -> bool:
    return bool(value) or isinstance(value, int | float)

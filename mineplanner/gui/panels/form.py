"""A form for one or many items of a kind. Each value that is entered is one undo step."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtWidgets import QFormLayout, QLabel, QWidget

from mineplanner.gui.fields import Field, MomentField
from mineplanner.gui.labels import Note
from mineplanner.gui.panels.editors import SEVERAL, SEVERAL_TEXT, Editor, Flag, make_editor
from mineplanner.gui.panels.properties import PROPERTIES, Property, items_of, with_values
from mineplanner.gui.workspace import Workspace
from mineplanner.model import edits, wording
from mineplanner.model.problems import InputError, ItemKind


class ItemForm(QWidget):
    def __init__(self, workspace: Workspace, kind: ItemKind) -> None:
        super().__init__()
        self._workspace = workspace
        self._kind: ItemKind = kind
        self._ids: list[str] = []
        self._refusal = Note(role="error")
        self._layout = QFormLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setVerticalSpacing(2)
        self._layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.editors = {prop.key: self._add_row(prop) for prop in PROPERTIES[kind](workspace)}
        self._layout.addRow(self._refusal)

    def show_items(self, ids: Sequence[str]) -> None:
        """What is being typed is left alone, as long as the items stay the same."""
        same_items, self._ids = list(ids) == self._ids, list(ids)
        self._refusal.say("")
        if not (items := self._items()):
            return
        for prop in PROPERTIES[self._kind](self._workspace):
            editor = self.editors[prop.key]
            self._layout.setRowVisible(editor, self._applies(prop, items))
            if isinstance(editor, Field) and editor.is_changed and same_items:
                continue
            first = prop.of(items[0])
            value = first if all(prop.of(item) == first for item in items) else SEVERAL
            if isinstance(editor, Field):
                self._fill(editor, prop, value, items)
            else:
                editor.set_value(value)

    def _add_row(self, prop: Property) -> Editor:
        editor = make_editor(prop, self._workspace)
        editor.setObjectName(f"{self._kind}:{prop.key}")
        editor.setToolTip(prop.tip)
        editor.committed.connect(partial(self._enter, prop))
        if isinstance(editor, Field) and prop.editor == "predecessors":
            editor.add_button("cursor-default-click-outline", "Pick them on the drawing", self._pick_predecessors)
        label = QLabel("" if isinstance(editor, Flag) else prop.label)
        label.setToolTip(prop.tip)
        label.setBuddy(editor)
        self._layout.addRow(label, editor)
        return editor

    def _items(self) -> list[Any]:
        existing = items_of(self._workspace.project, self._kind)
        return [existing[name] for name in self._ids if name in existing]

    def _applies(self, prop: Property, items: list[Any]) -> bool:
        if prop.key in ("id", "source", "target", "via"):
            return len(items) == 1
        if prop.key == "start":
            return any(self._workspace.project.type_of(item.id).transport for item in items)
        return not prop.is_transport_rate or all(item.transport for item in items)

    def _fill(self, field: Field, prop: Property, value: Any, items: list[Any]) -> None:
        project, blank = self._workspace.project, prop.blank
        if prop.key == "length" and len(items) == 1:
            blank = f"{wording.number(project.drawn_length(items[0]))} {blank}"
        if isinstance(field, MomentField):
            field.picker.setVisible(project.calendar is not None)
            blank = blank if project.calendar else blank.removeprefix("date or ")
        field.edit.setPlaceholderText(SEVERAL_TEXT if value is SEVERAL else blank)
        field.set_notation(prop.notation)
        if value is SEVERAL:
            field.set_mixed()
        else:
            field.set_value(None if prop.key == "available_from" and not value else value)

    def _enter(self, prop: Property, value: Any) -> None:
        if not (ids := [item.id for item in self._items()]):
            return
        try:
            project = with_values(self._workspace.project, self._kind, ((name, prop, value) for name in ids))
        except InputError as error:
            self._refuse(self.editors[prop.key], wording_of(error))
            return
        whose = ids[0] if len(ids) == 1 else wording.counted(len(ids), self._kind)
        name = f"Rename {whose}" if prop.key == "id" else f"Set {prop.label.lower()} of {whose}"
        if prop.key == "id":
            self._workspace.edit_renaming(name, project, self._kind, {ids[0]: value})
        else:
            self._workspace.document.edit(name, project)

    def _refuse(self, editor: Editor, reason: str) -> None:
        if isinstance(editor, Field):
            editor.refuse(reason)
        else:
            self.show_items(self._ids)
            self._refusal.say(reason)

    def _pick_predecessors(self) -> None:
        workspace, ids = self._workspace, self._ids

        def toggle(predecessor: str) -> None:
            followers = [name for name in ids if name in workspace.project.heading_by_id]
            try:
                project = edits.toggle_predecessor(workspace.project, followers, predecessor)
            except InputError as error:
                workspace.message.emit(wording_of(error))
            else:
                workspace.document.edit("Change predecessors", project)

        workspace.pick_headings("Click the headings that must be finished first. Esc ends.", toggle)


def wording_of(error: InputError) -> str:
    """Its first problem as a sentence, to stand under a field."""
    text = str(error.problems[0])
    return text[0].upper() + text[1:] + ("" if text.endswith((".", "?")) else ".")

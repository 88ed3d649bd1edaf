"""A form for one or many items of a kind. Each value that is entered is one undo step."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QLabel, QLayout, QWidget

from mineplanner.gui.panels.editors import (
    SEVERAL,
    SEVERAL_TEXT,
    Editor,
    FlagBox,
    ListButton,
    MoreButton,
    WholeRoadwayBox,
    make_editor,
)
from mineplanner.gui.panels.properties import (
    NESTED_RECORDS,
    Entry,
    Property,
    capacity_notation,
    items_of,
    label_of,
    new_ids,
    with_entries,
)
from mineplanner.gui.panels.timetables import CapacityDialog, DowntimeDialog
from mineplanner.gui.widgets.fields import Field, MomentField, as_sentence
from mineplanner.gui.widgets.labels import Note, escape_markup, escape_mnemonics
from mineplanner.gui.widgets.layouts import hbox, vbox
from mineplanner.gui.workspace import Workspace
from mineplanner.model import edits, wording
from mineplanner.model.problems import InputError, ItemKind

WIDEST_LABEL = "Steepest gradient"


class ItemForm(QWidget):
    def __init__(self, workspace: Workspace, kind: ItemKind) -> None:
        super().__init__()
        self._workspace = workspace
        self._kind: ItemKind = kind
        self._ids: list[str] = []
        self._shown: dict[str, Property] = {}
        self.editors: dict[str, Editor] = {}
        self.whole_roadway = WholeRoadwayBox("Apply to the whole roadway")
        self.more = MoreButton(workspace, kind, "More")
        self.more.setObjectName(f"{kind}:more")
        self.more.chosen.connect(self._go_to_field)
        self._refusal = Note(role="error")
        self._rows = QFormLayout()
        self._rows.setVerticalSpacing(2)
        self._rows.setHorizontalSpacing(6)
        self._rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        column = vbox(self.whole_roadway, self._rows, self._refusal, hbox(None, self.more), spacing=2)
        column.setSizeConstraint(QLayout.SizeConstraint.SetMinimumSize)  # otherwise new rows are squashed at first
        self.setLayout(column)

    def show_items(self, ids: Sequence[str]) -> None:
        """Show the values of these items. Text that is being typed is kept, as long as the items stay the same."""
        same_items, self._ids = list(ids) == self._ids, list(ids)
        self._refusal.show_text("")
        if not (items := self._items()):
            return
        self.whole_roadway.setVisible(self._kind == "heading" and any(item.roadway for item in items))
        self._show_rows(self.more.shown_properties(items, partial(self._applies, items)))
        for key, prop in self._shown.items():
            editor = self.editors[key]
            if isinstance(editor, Field) and editor.is_changed and same_items:
                continue
            first = prop.of(items[0])
            value = first if all(prop.of(item) == first for item in items) else SEVERAL
            if isinstance(editor, Field):
                self._fill(editor, prop, value, items)
            else:
                editor.set_value(value)

    def _show_rows(self, props: list[Property]) -> None:
        """Show the rows of these properties. A row is made when it is first needed, and later only hidden."""
        before, self._shown = list(self._shown), {prop.key: prop for prop in props}
        if list(self._shown) == before:
            return
        row = 0
        for prop in props:
            if prop.key not in self.editors:
                self._insert_row(row, prop)
            row = self._row_of(self.editors[prop.key]) + 1
        for key, editor in self.editors.items():
            self._rows.setRowVisible(editor, key in self._shown)
        in_order = (self.whole_roadway, *sorted(self.editors.values(), key=self._row_of), self.more)
        for first, second in pairwise(in_order):
            self.setTabOrder(first, second)

    def _row_of(self, editor: QWidget) -> int:
        position: Any = self._rows.getWidgetPosition(editor)
        return int(position[0])

    def _insert_row(self, row: int, prop: Property) -> None:
        editor = self.editors[prop.key] = make_editor(prop, self._workspace)
        editor.setObjectName(f"{self._kind}:{prop.key}")
        editor.setToolTip(prop.spec.tip)
        if isinstance(editor, ListButton):
            editor.clicked.connect(self._open_timetable)
        else:
            editor.committed.connect(partial(self._enter, prop))
        if isinstance(editor, Field) and prop.spec.kind == "links":
            editor.add_button("cursor-default-click-outline", "Pick them on the drawing", self._pick_predecessors)
        metrics = self.fontMetrics()
        text = metrics.elidedText(prop.label, Qt.TextElideMode.ElideMiddle, metrics.horizontalAdvance(WIDEST_LABEL) + 8)
        label = QLabel("" if isinstance(editor, FlagBox) else escape_mnemonics(text))
        label.setTextFormat(Qt.TextFormat.PlainText)
        label.setToolTip(escape_markup(f"{prop.label}\n{prop.spec.tip}"))
        label.setBuddy(editor)
        self._rows.insertRow(row, label, editor)

    def _items(self) -> list[Any]:
        existing = items_of(self._workspace.project, self._kind)
        return [existing[name] for name in self._ids if name in existing]

    def _applies(self, items: list[Any], prop: Property) -> bool:
        field, dot, _ = prop.key.partition(".")
        if field in ("id", "source", "target", "via"):
            return len(items) == 1
        if field == "start":
            return any(self._workspace.project.type_of(item.id).transport for item in items)
        if dot and field in NESTED_RECORDS:
            return all(getattr(item, field) for item in items)
        return field != "sharing" or all(item.sharing or not item.transport for item in items)

    def _fill(self, field: Field, prop: Property, value: Any, items: list[Any]) -> None:
        project, blank = self._workspace.project, prop.spec.blank
        if prop.key == "length" and len(items) == 1:
            blank = f"{wording.number(project.drawn_length(items[0]))} {blank}"
        if isinstance(field, MomentField):
            field.picker.setVisible(project.calendar is not None)
            blank = blank if project.calendar else blank.removeprefix("date or ")
        field.edit.setPlaceholderText(SEVERAL_TEXT if value is SEVERAL else blank)
        field.set_notation(capacity_notation(items[0]) if prop.key == "capacity" else prop.notation)
        if value is SEVERAL:
            field.set_mixed()
        else:
            field.set_value(None if prop.key == "available_from" and not value else value)

    def _go_to_field(self, key: str) -> None:
        """Show and focus the field that was chosen from the More menu. A check box is ticked at once."""
        self.show_items(self._ids)
        if prop := self._shown.get(key):
            self.editors[key].setFocus()
            if prop.spec.kind == "flag":
                self._enter(prop, True)

    def _enter(self, prop: Property, value: Any) -> None:
        if not (items := self._items()):
            return
        entries = [Entry(item.id, prop, value) for item in items]
        if prop.key.startswith("uses.") and prop.label not in self._workspace.project.resource_by_id:
            return  # typed for a resource that has gone meanwhile
        try:
            project = with_entries(self._workspace.project, self._kind, entries, self.whole_roadway.isChecked())
        except InputError as error:
            self._refuse(self.editors[prop.key], as_sentence(error))
            return
        if not value:
            self.more.keep_shown(prop.key)  # otherwise the row would vanish while the user is in it
        whose = label_of(items[0]) if len(items) == 1 else wording.counted(len(items), self._kind)
        name = f"Rename {whose}" if prop.key == "id" else f"Set {prop.label.lower()} of {whose}"
        self._workspace.edit_renaming(name, project, self._kind, new_ids(entries))

    def _refuse(self, editor: Editor, reason: str) -> None:
        if isinstance(editor, Field):
            editor.refuse(reason)
        else:
            self.show_items(self._ids)
            self._refusal.show_text(reason)

    def _open_timetable(self) -> None:
        dialog = DowntimeDialog if self._kind == "machine" else CapacityDialog
        if ids := [item.id for item in self._items()]:
            dialog(self, self._workspace, ids).open()

    def _pick_predecessors(self) -> None:
        workspace, ids = self._workspace, self._ids

        def toggle(predecessor: str) -> None:
            followers = [name for name in ids if name in workspace.project.work_by_id]
            whole = edits.whole_roadways(workspace.project, followers)
            is_whole = self.whole_roadway.isChecked() and predecessor not in whole
            try:
                project = edits.toggle_predecessor(workspace.project, whole if is_whole else followers, predecessor)
            except InputError as error:
                workspace.message.emit(as_sentence(error))
            else:
                workspace.document.edit("Change predecessors", project)

        workspace.pick_headings("Click the work that must be finished first. Esc ends.", toggle)

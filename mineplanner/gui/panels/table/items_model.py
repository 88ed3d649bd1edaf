"""Items as a table model. It sorts, filters and groups in Python, which is far quicker than a proxy calling back."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QFont

from mineplanner.gui.panels.editors import MoreButton
from mineplanner.gui.panels.properties import Entry, items_of, label_of, new_ids, with_entries
from mineplanner.gui.panels.table.clipboard import Cell
from mineplanner.gui.panels.table.columns import Column, Snapshot, columns_of
from mineplanner.gui.theme import colours, icon
from mineplanner.gui.widgets.fields import as_sentence
from mineplanner.gui.widgets.labels import escape_markup
from mineplanner.gui.workspace import Workspace
from mineplanner.model.problems import InputError, Item, ItemKind, Problem
from mineplanner.model.project import natural_order

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

# These are looked up once, since views ask for them thousands of times.
READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
EDITABLE = READ_ONLY | Qt.ItemFlag.ItemIsEditable
CHECKABLE = READ_ONLY | Qt.ItemFlag.ItemIsUserCheckable
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
ROOT = QModelIndex()


@dataclass
class Group:
    """The row above the items that have one value of an attribute. `totals` holds its cells once they are shown."""

    value: str
    label: str
    items: list[Any]
    totals: dict[int, str] = field(default_factory=dict)

    @property
    def id(self) -> tuple[str]:
        """A key that differs from every item's id."""
        return (self.value,)


class ItemsModel(QAbstractTableModel):
    """`rows` holds items of one `kind`, and groups. `items` holds all that pass the filters, folded away or not."""

    refused = Signal(str)

    def __init__(self, workspace: Workspace, more: MoreButton, parent: QObject) -> None:
        super().__init__(parent)
        self._workspace, self._more = workspace, more
        self.snapshot = Snapshot(workspace.project)
        self.kind: ItemKind = more.kind
        self.columns: list[Column] = []
        self.items: list[Any] = []
        self.rows: list[Any] = []
        self.whole_roadways = True
        self._words: list[str] = []
        self._order: tuple[str, bool] | None = None
        self._grouped_by: str | None = None
        self._folded: set[str] = set()
        self._flags: list[Qt.ItemFlag] = []

    @property
    def sorted_column(self) -> int:
        """The index of the sorted column, or -1 if the rows are in the project's order."""
        titles = [column.title for column in self.columns]
        return titles.index(self._order[0]) if self._order and self._order[0] in titles else -1

    def refresh(self) -> None:
        snapshot, kind = Snapshot(self._workspace.project, self._workspace.plan), self._more.kind
        every = items_of(snapshot.project, kind).values()
        props = self._more.shown_properties(every, lambda prop: prop.spec.kind not in ("bends", "spans"))
        columns = columns_of(snapshot.project, kind, props)
        items = self._sorted(snapshot, columns, self._filtered(snapshot, columns, every))
        rows = items if kind == "resource" else self._grouped(items)
        same_columns = [each.title for each in columns] == [each.title for each in self.columns]
        same_shape = same_columns and [each.id for each in rows] == [each.id for each in self.rows]
        if not same_shape:
            self.beginResetModel()
        self.snapshot, self.kind, self.columns, self.items, self.rows = snapshot, kind, columns, items, rows
        self._flags = [CHECKABLE if each.is_flag else EDITABLE if each.prop else READ_ONLY for each in columns]
        if not same_shape:
            self.endResetModel()
        elif rows:
            self.dataChanged.emit(self.index(0, 0), self.index(len(rows) - 1, len(columns) - 1))

    def set_filter(self, text: str) -> None:
        self._words = text.casefold().split()
        self.refresh()

    def group_by(self, attribute: str | None) -> None:
        self._grouped_by, self._folded = attribute, set()
        self.refresh()

    def toggle_folded(self, row: int) -> None:
        if isinstance(group := self.rows[row], Group):
            self._folded ^= {group.value}
            self.refresh()

    def enter(self, name: str, cells: Iterable[Cell]) -> bool:
        """Make one undo step of all the cells, or refuse them all."""
        try:
            entries = [entry for cell in cells if (entry := self._read(cell))]
            project = with_entries(self._workspace.project, self.kind, entries, self.whole_roadways)
        except InputError as error:
            self.refused.emit(as_sentence(error))
            return False
        self.refused.emit("")
        self._workspace.edit_renaming(name, project, self.kind, new_ids(entries))
        self.refresh()
        return True

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid() or isinstance(self.rows[index.row()], Group):
            return READ_ONLY
        return self._flags[index.column()]

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return section + 1 if role == Role.DisplayRole else None
        column = self.columns[section]
        return column.title if role == Role.DisplayRole else column.tip if role == Role.ToolTipRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        item, column = self.rows[index.row()], self.columns[index.column()]
        if role == Role.TextAlignmentRole:
            return RIGHT if column.is_numeric else None
        if isinstance(item, Group):
            return self._group_data(item, index.column(), role)
        match role:
            case Role.DisplayRole:
                return column.text(self.snapshot, item)
            case Role.CheckStateRole if column.is_flag:
                return Qt.CheckState.Checked if column.value(self.snapshot, item) else Qt.CheckState.Unchecked
            case Role.ForegroundRole:
                return self._text_colour(item, column)
            case Role.EditRole if column.prop:
                return column.prop.notation.written(column.prop.of(item))
            case Role.ToolTipRole:
                return escape_markup(column.text(self.snapshot, item))
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        item, column = self.rows[index.row()], self.columns[index.column()]
        if column.prop is None or isinstance(item, Group):
            return False
        if role == Role.CheckStateRole:
            value = column.prop.notation.write(Qt.CheckState(value) == Qt.CheckState.Checked)
        elif value == self.data(index, Role.EditRole):
            return True
        return self.enter(f"Set {column.prop.label.lower()} of {label_of(item)}", [Cell(item.id, column, str(value))])

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        is_column = 0 <= column < len(self.columns)
        self._order = (self.columns[column].title, order == Qt.SortOrder.DescendingOrder) if is_column else None
        self.refresh()

    def _group_data(self, group: Group, number: int, role: int) -> Any:
        match role:
            case Role.DisplayRole if number == 0:
                return f"{group.label} ({len(group.items):,})"
            case Role.DisplayRole:
                if number not in group.totals:
                    group.totals[number] = self.columns[number].total_text(self.snapshot, group.items)
                return group.totals[number]
            case Role.DecorationRole if number == 0:
                return icon("chevron-right" if group.value in self._folded else "chevron-down")
            case Role.BackgroundRole:
                return QColor(colours().grid)
            case Role.FontRole:
                font = QFont()
                font.setBold(True)
                return font
            case Role.ToolTipRole:
                return "Click to select the group; double-click to fold or unfold it."
        return None

    def _read(self, cell: Cell) -> Entry | None:
        prop = cell.column.prop
        if prop is None or cell.id not in items_of(self._workspace.project, self.kind):
            return None
        try:
            return Entry(cell.id, prop, prop.notation.read(cell.text))
        except InputError as error:
            raise InputError([Problem(f"{prop.label}: {error}", Item(self.kind, cell.id))]) from None

    def _text_colour(self, item: Any, column: Column) -> QColor | None:
        if column.prop is None:
            is_late = column.is_numeric and (column.value(self.snapshot, item) or 0) < 0
            return QColor(colours().error if is_late else colours().muted)
        return QColor(colours().muted) if column.prop.key == "length" and item.length is None else None

    def _filtered(self, snapshot: Snapshot, columns: list[Column], items: Iterable[Any]) -> list[Any]:
        if self._workspace.filter and self._more.kind != "resource":
            items = filter(self._workspace.passes, items)
        if not self._words:
            return list(items)
        # The plan's dates are slow to work out for every row, and numbers would match by accident.
        searched = [each for each in columns if not each.is_numeric and (each.prop or not each.is_wide)]

        def matches(item: Any) -> bool:
            texts = (
                (each.title if each.is_flag else each.show(value))
                for each in searched
                if (value := each.value(snapshot, item))
            )
            text = "\n".join(texts).casefold()
            return all(word in text for word in self._words)

        return list(filter(matches, items))

    def _sorted(self, snapshot: Snapshot, columns: list[Column], items: list[Any]) -> list[Any]:
        """Return the items in the chosen order, with blanks last in either direction."""
        title, descending = self._order or ("", False)
        if (column := next((each for each in columns if each.title == title), None)) is None:
            return items
        keys = {each.id: key for each in items if (key := column.sort_key(snapshot, each)) is not None}
        filled = sorted((each for each in items if each.id in keys), key=lambda each: keys[each.id], reverse=descending)
        return filled + [each for each in items if each.id not in keys]

    def _grouped(self, items: list[Any]) -> list[Any]:
        if (attribute := self._grouped_by) is None:
            return items
        members: dict[str, list[Any]] = {}
        for item in items:
            members.setdefault(item.attributes.get(attribute, ""), []).append(item)
        rows: list[Any] = []
        for value in sorted(members, key=lambda value: (not value, natural_order(value))):
            rows.append(Group(value, _group_label(attribute, value), members[value]))
            rows += [] if value in self._folded else members[value]
        return rows


def _group_label(attribute: str, value: str) -> str:
    """Return a group's title. A bare number gets the attribute's name before it."""
    if not value:
        return f"No {attribute}"
    return value if any(map(str.isalpha, value)) else f"{attribute[:1].upper()}{attribute[1:]} {value}"

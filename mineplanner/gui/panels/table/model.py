"""The headings as a table model. It sorts and filters in Python, which is far quicker than a proxy calling back."""

from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor

from mineplanner.gui.labels import plain
from mineplanner.gui.panels.form import wording_of
from mineplanner.gui.panels.properties import Property, with_values
from mineplanner.gui.panels.table.columns import Column, Sheet, heading_columns
from mineplanner.gui.panels.table.transfer import Cell
from mineplanner.gui.theme import colours
from mineplanner.gui.workspace import Workspace
from mineplanner.model.network import Heading
from mineplanner.model.problems import InputError, Item, Problem

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

# Looked up once: views ask for them thousands of times.
READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
EDITABLE = READ_ONLY | Qt.ItemFlag.ItemIsEditable
CHECKABLE = READ_ONLY | Qt.ItemFlag.ItemIsUserCheckable
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
ROOT = QModelIndex()


class HeadingsModel(QAbstractTableModel):
    refused = Signal(str)

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self.columns = heading_columns(workspace)
        self.sheet = Sheet(workspace.project)
        self.rows: list[Heading] = []
        self._words: list[str] = []
        self._order: tuple[Column, bool] | None = None
        self._flags = [CHECKABLE if each.is_flag else EDITABLE if each.prop else READ_ONLY for each in self.columns]

    def refresh(self) -> None:
        workspace = self._workspace
        plan = None if workspace.plan_is_outdated else workspace.plan
        sheet = Sheet(workspace.project, plan.schedule if plan else None)
        rows = self._sorted(sheet, self._filtered(sheet))
        if [each.id for each in rows] != [each.id for each in self.rows]:
            self.beginResetModel()
            self.sheet, self.rows = sheet, rows
            self.endResetModel()
        else:
            self.sheet, self.rows = sheet, rows
            if rows:
                self.dataChanged.emit(self.index(0, 0), self.index(len(rows) - 1, len(self.columns) - 1))

    def set_filter(self, text: str) -> None:
        self._words = text.casefold().split()
        self.refresh()

    def enter(self, name: str, cells: Iterable[Cell]) -> bool:
        """Makes one undo step of all the cells, or refuses them all."""
        try:
            values = [value for cell in cells if (value := self._read(cell))]
            project = with_values(self._workspace.project, "heading", values)
        except InputError as error:
            self.refused.emit(wording_of(error))
            return False
        self.refused.emit("")
        new_ids = {heading: value for heading, prop, value in values if prop.key == "id"}
        self._workspace.edit_renaming(name, project, "heading", new_ids)
        self.refresh()
        return True

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return self._flags[index.column()]

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return section + 1 if role == Role.DisplayRole else None
        column = self.columns[section]
        return column.title if role == Role.DisplayRole else column.tip if role == Role.ToolTipRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        heading, column = self.rows[index.row()], self.columns[index.column()]
        match role:
            case Role.DisplayRole:
                return column.text(self.sheet, heading)
            case Role.CheckStateRole if column.is_flag:
                return Qt.CheckState.Checked if column.value(self.sheet, heading) else Qt.CheckState.Unchecked
            case Role.TextAlignmentRole if column.is_numeric:
                return RIGHT
            case Role.ForegroundRole:
                return self._ink(heading, column)
            case Role.EditRole if column.prop:
                return column.prop.notation.written(column.prop.of(heading))
            case Role.ToolTipRole:
                return plain(column.text(self.sheet, heading))
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        heading, column = self.rows[index.row()], self.columns[index.column()]
        if column.prop is None:
            return False
        if role == Role.CheckStateRole:
            value = column.prop.notation.write(Qt.CheckState(value) == Qt.CheckState.Checked)
        elif value == self.data(index, Role.EditRole):
            return True
        return self.enter(f"Set {column.prop.label.lower()} of {heading.id}", [Cell(heading.id, column, str(value))])

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        is_column = 0 <= column < len(self.columns)
        self._order = (self.columns[column], order == Qt.SortOrder.DescendingOrder) if is_column else None
        self.refresh()

    def _read(self, cell: Cell) -> tuple[str, Property, Any] | None:
        heading, prop = self._workspace.project.heading_by_id.get(cell.heading), cell.column.prop
        if prop is None or heading is None:
            return None
        try:
            return (heading.id, prop, prop.notation.read(cell.text))
        except InputError as error:
            raise InputError([Problem(f"{prop.label}: {error}", Item("heading", heading.id))]) from None

    def _ink(self, heading: Heading, column: Column) -> QColor | None:
        if column.prop is None:
            is_late = column.is_numeric and (column.value(self.sheet, heading) or 0) < 0
            return QColor(colours().error if is_late else colours().muted)
        return QColor(colours().muted) if column.prop.key == "length" and heading.length is None else None

    def _filtered(self, sheet: Sheet) -> list[Heading]:
        if not self._words:
            return list(sheet.project.headings)
        # The plan's dates are slow to work out for every heading, and numbers would match by accident.
        searched = [each for each in self.columns if not each.is_numeric and (each.prop or not each.is_wide)]

        def matches(heading: Heading) -> bool:
            texts = (
                (each.title if each.is_flag else each.show(value))
                for each in searched
                if (value := each.value(sheet, heading))
            )
            text = "\n".join(texts).casefold()
            return all(word in text for word in self._words)

        return list(filter(matches, sheet.project.headings))

    def _sorted(self, sheet: Sheet, headings: list[Heading]) -> list[Heading]:
        """Blanks come last in either direction."""
        if self._order is None:
            return headings
        column, descending = self._order
        keys = {each.id: key for each in headings if (key := column.sort_key(sheet, each)) is not None}
        filled = sorted((each for each in headings if each.id in keys), key=lambda h: keys[h.id], reverse=descending)
        return filled + [each for each in headings if each.id not in keys]

"""A read-only table of records, with a function for each column."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QFrame, QTableView

from mineplanner.gui.theme import colours
from mineplanner.gui.widgets.labels import escape_markup

Role = Qt.ItemDataRole
Index = QModelIndex | QPersistentModelIndex
TOP = QModelIndex()
CELL_PADDING = 14
SAMPLED_ROWS = 20
WIDEST_COLUMN = 420


class Column(NamedTuple):
    """`order` is its sort key, and `ink` names a record's colour in the theme."""

    title: str
    text: Callable[[Any], str]
    is_number: bool = False
    order: Callable[[Any], Any] | None = None
    ink: Callable[[Any], str] | None = None
    tip: str = ""


class RecordTable(QTableView):
    """`chosen` carries the record that is clicked, or entered by keyboard."""

    chosen = Signal(object)

    def __init__(self, name: str, *, sortable: bool = False) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAlternatingRowColors(True)
        self.setAccessibleName(name)
        self._model = _Rows(self)
        self.setModel(self._model)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        self.setSortingEnabled(sortable)
        self.clicked.connect(self._choose)

    @property
    def records(self) -> list[Any]:
        return self._model.records

    def show_rows(self, columns: Sequence[Column], records: Sequence[object]) -> None:
        scrolled = self.verticalScrollBar().value()
        self._model.fill(columns, records)
        self.horizontalHeader().setStretchLastSection(bool(columns) and not columns[-1].is_number)
        metrics, sample = self.fontMetrics(), [*records[:SAMPLED_ROWS], *records[-SAMPLED_ROWS:]]
        for number, column in enumerate(columns):
            texts = {column.title + "  " * self.isSortingEnabled(), *map(column.text, sample)}
            width = min(WIDEST_COLUMN, max(map(metrics.horizontalAdvance, texts)) + CELL_PADDING)
            # The last column takes the room that is left, and so asks for little.
            self.setColumnWidth(number, width if column.is_number or column is not columns[-1] else CELL_PADDING * 6)
        self.verticalScrollBar().setValue(scrolled)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space) and self.currentIndex().isValid():
            self._choose(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def _choose(self, index: QModelIndex) -> None:
        self.chosen.emit(self.records[index.row()])


class _Rows(QAbstractTableModel):
    def __init__(self, view: RecordTable) -> None:
        super().__init__(view)
        self.records: list[Any] = []
        self._given: Sequence[object] = ()
        self._columns: Sequence[Column] = ()
        self._sorting = (-1, Qt.SortOrder.AscendingOrder)

    def fill(self, columns: Sequence[Column], records: Sequence[object]) -> None:
        self.beginResetModel()
        self._columns, self._given, self.records = columns, records, list(records)
        number, order = self._sorting
        if 0 <= number < len(columns):
            key = columns[number].order or columns[number].text
            self.records.sort(key=key, reverse=order == Qt.SortOrder.DescendingOrder)
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = (column, order)
        self.fill(self._columns, self._given)

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.records)

    def columnCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self._columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self._columns):
            return None
        column = self._columns[section]
        if role == Role.TextAlignmentRole:
            return _alignment(column)
        return {Role.DisplayRole.value: column.title, Role.ToolTipRole.value: escape_markup(column.tip)}.get(role)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        column, record = self._columns[index.column()], self.records[index.row()]
        if role == Role.DisplayRole:
            return column.text(record)
        if role == Role.ToolTipRole:
            return escape_markup(column.text(record))
        if role == Role.TextAlignmentRole:
            return _alignment(column)
        if role == Role.ForegroundRole and column.ink:
            return QColor(getattr(colours(), column.ink(record)))
        return None


def _alignment(column: Column) -> Qt.AlignmentFlag:
    side = Qt.AlignmentFlag.AlignRight if column.is_number else Qt.AlignmentFlag.AlignLeft
    return side | Qt.AlignmentFlag.AlignVCenter

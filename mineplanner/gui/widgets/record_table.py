"""A read-only table of records, with a function for each column."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QFrame, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from mineplanner.gui.theme import colours
from mineplanner.gui.widgets.labels import escape_markup

Role = Qt.ItemDataRole
Index = QModelIndex | QPersistentModelIndex
NO_PARENT = QModelIndex()
CELL_PADDING = 14
SAMPLED_ROWS = 20
MAX_COLUMN_WIDTH = 420
INDENT = "   "


class Column(NamedTuple):
    """Each function takes a record. `colour` returns the name of a field of `Colours`."""

    title: str
    text: Callable[[Any], str]
    is_number: bool = False
    sort_key: Callable[[Any], Any] | None = None
    colour: Callable[[Any], str] | None = None
    tip: str = ""


class RowTable(QTableView):
    """A striped table without a grid, in which whole rows are selected."""

    def __init__(self, name: str, row_padding: int) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.setAccessibleName(name)
        self.setAlternatingRowColors(True)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + row_padding)
        self.horizontalHeader().setHighlightSections(False)


class RecordTable(RowTable):
    """Emits `chosen` with the record that the user clicks, or presses Enter on."""

    chosen = Signal(object)

    def __init__(self, name: str, *, sortable: bool = False) -> None:
        super().__init__(name, row_padding=5)
        self._unsorted: Sequence[object] = ()
        self._model = _RecordModel(self)
        self.setModel(self._model)
        self.setItemDelegate(_IndentingDelegate(self._model))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        header = self.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        header.setSortIndicatorShown(sortable)
        header.setSectionsClickable(sortable)
        header.sortIndicatorChanged.connect(self._sort)
        self.clicked.connect(self._choose)

    @property
    def records(self) -> list[Any]:
        """The records in the order of the rows."""
        return self._model.records

    @property
    def selected_record(self) -> Any:
        """The record of the selected row, or None."""
        return next((self.records[index.row()] for index in self.selectionModel().selectedRows()), None)

    def select_record(self, record: object) -> None:
        if record in self.records:
            self.selectRow(self.records.index(record))

    def show_rows(self, columns: Sequence[Column], records: Sequence[object]) -> None:
        scrolled = self.verticalScrollBar().value()
        self._unsorted = records
        self._model.fill(columns, self._sorted(columns))
        self._fit_columns(columns)
        self.verticalScrollBar().setValue(scrolled)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space) and self.currentIndex().isValid():
            self._choose(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def _choose(self, index: QModelIndex) -> None:
        self.chosen.emit(self.records[index.row()])

    def _sort(self) -> None:
        selected, columns = self.selected_record, self._model.columns
        self._model.fill(columns, self._sorted(columns))
        self.select_record(selected)

    def _sorted(self, columns: Sequence[Column]) -> list[Any]:
        header = self.horizontalHeader()
        if not 0 <= header.sortIndicatorSection() < len(columns):
            return list(self._unsorted)
        column = columns[header.sortIndicatorSection()]
        is_descending = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        return sorted(self._unsorted, key=column.sort_key or column.text, reverse=is_descending)

    def _fit_columns(self, columns: Sequence[Column]) -> None:
        """Measure only the first and last rows, since there may be thousands. A last column of text takes the rest."""
        header, metrics = self.horizontalHeader(), self.fontMetrics()
        header.setStretchLastSection(bool(columns) and not columns[-1].is_number)
        sample = [*self._unsorted[:SAMPLED_ROWS], *self._unsorted[-SAMPLED_ROWS:]]
        for number, column in enumerate(columns):
            texts = {column.title + "  " * header.isSortIndicatorShown(), *map(column.text, sample)}
            padding = CELL_PADDING + metrics.horizontalAdvance(self._model.indent(number))
            width = min(MAX_COLUMN_WIDTH, max(map(metrics.horizontalAdvance, texts)) + padding)
            stretches = column is columns[-1] and not column.is_number
            self.setColumnWidth(number, CELL_PADDING * 6 if stretches else width)


class _RecordModel(QAbstractTableModel):
    def __init__(self, view: RecordTable) -> None:
        super().__init__(view)
        self.records: list[Any] = []
        self.columns: Sequence[Column] = ()

    def fill(self, columns: Sequence[Column], records: list[Any]) -> None:
        self.beginResetModel()
        self.columns, self.records = columns, records
        self.endResetModel()

    def indent(self, number: int) -> str:
        """Return the space that sets a column of text apart from right-aligned numbers before it."""
        return INDENT if number and self.columns[number - 1].is_number and not self.columns[number].is_number else ""

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.records)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.columns):
            return None
        column = self.columns[section]
        if role == Role.TextAlignmentRole:
            return _alignment(column)
        title = self.indent(section) + column.title
        return {Role.DisplayRole.value: title, Role.ToolTipRole.value: escape_markup(column.tip)}.get(role)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        column, record = self.columns[index.column()], self.records[index.row()]
        if role == Role.DisplayRole:
            return column.text(record)
        if role == Role.ToolTipRole:
            return escape_markup(column.text(record))
        if role == Role.TextAlignmentRole:
            return _alignment(column)
        if role == Role.ForegroundRole and column.colour:
            return QColor(getattr(colours(), column.colour(record)))
        return None


class _IndentingDelegate(QStyledItemDelegate):
    def __init__(self, model: _RecordModel) -> None:
        super().__init__(model)
        self._model = model

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        option.text = self._model.indent(index.column()) + option.text


def _alignment(column: Column) -> Qt.AlignmentFlag:
    side = Qt.AlignmentFlag.AlignRight if column.is_number else Qt.AlignmentFlag.AlignLeft
    return side | Qt.AlignmentFlag.AlignVCenter

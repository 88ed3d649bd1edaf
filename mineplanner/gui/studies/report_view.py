"""A study's report on screen: its headline, its chart and its tables."""

from typing import Any

from matplotlib.backends.backend_qtagg import FigureCanvasQTAgg
from matplotlib.figure import Figure
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QSortFilterProxyModel, Qt, Signal
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QSplitter, QStackedWidget, QTableView, QTabWidget, QVBoxLayout, QWidget

from mineplanner.charts.palette import theme_for
from mineplanner.charts.sheet import show
from mineplanner.gui.theme import colours, is_dark
from mineplanner.gui.widgets.labels import Note, escape_markup, placeholder_note, title_label
from mineplanner.model.project import Project
from mineplanner.studies.report import Listing, Report, text_of

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
NO_PARENT = QModelIndex()
LEFT, RIGHT = (
    side | Qt.AlignmentFlag.AlignVCenter for side in (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight)
)
# The charts' text is sized for paper, and would be small beside the window's.
CHART_DPI = 112
PADDING = "QTableView::item, QHeaderView::section { padding: 0 5px }"


def plain_table(name: str) -> QTableView:
    view = QTableView(showGrid=False, wordWrap=False)
    view.setAlternatingRowColors(True)
    view.setTabKeyNavigation(False)
    view.setAccessibleName(name)
    view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
    view.verticalHeader().hide()
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 8)
    view.horizontalHeader().setHighlightSections(False)
    return view


def fit_columns(table: QTableView, widest: int = 190) -> None:
    header = table.horizontalHeader()
    header.setStretchLastSection(False)  # or it would never get narrower than it is
    table.resizeColumnsToContents()
    header.setStretchLastSection(True)
    for column in range(table.model().columnCount() - 1):
        table.setColumnWidth(column, min(widest, table.columnWidth(column)))


def bold() -> QFont:
    font = QFont()
    font.setBold(True)
    return font


class ReportView(QStackedWidget):
    """`row_chosen` carries a listing and the number of one of its rows."""

    row_chosen = Signal(object, int)

    def __init__(self, invitation: str) -> None:
        super().__init__()
        self.report: Report | None = None
        self.headline, self.notes = title_label(scale=1.1), Note(role="text")
        self.headline.setWordWrap(True)
        self.canvas = FigureCanvasQTAgg(Figure(dpi=CHART_DPI))
        self.canvas.setAccessibleName("Chart")
        self.canvas.setMinimumSize(320, 160)
        self.tabs = QTabWidget(tabBarAutoHide=True, documentMode=True)
        self.tables: list[QTableView] = []
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        page = QWidget()
        layout = QVBoxLayout(page)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self.canvas, self.tabs):
            splitter.addWidget(widget)
        splitter.setSizes([560, 440])
        layout.addWidget(self.headline)
        layout.addWidget(self.notes)
        layout.addWidget(splitter, stretch=1)
        self.addWidget(placeholder_note(invitation))
        self.addWidget(page)

    def show_report(self, report: Report) -> None:
        self.report = report
        self.headline.setText(report.headline)
        self.notes.show_text("\n".join(report.notes))
        for table in self.tables:
            table.deleteLater()
        self.tabs.clear()
        self.tables = [self._add_table(report.project, listing.on_screen()) for listing in report.listings]
        self._draw()
        self.setCurrentIndex(1)

    def follow_theme(self) -> None:
        for table in self.tables:
            table.setStyleSheet(PADDING)  # a style sheet keeps the colours of when it was set
        self._draw()

    def _draw(self) -> None:
        if report := self.report:
            show(
                self.canvas.figure,
                theme_for(is_dark()),
                lambda sheet: report.paint(sheet, sheet.box.inset(8, 6, 12, 2)),
            )
            self.canvas.draw_idle()

    def chosen_row(self) -> int | None:
        """Of the first listing, as it was before any sorting."""
        chosen = self.tables[0].selectionModel().selectedRows() if self.tables else []
        return int(chosen[0].data(_ListingModel.ROW)) if chosen else None

    def _add_table(self, project: Project, listing: Listing) -> QTableView:
        table = plain_table(listing.name)
        sorter = QSortFilterProxyModel(table, sortRole=_ListingModel.ORDER)
        sorter.setSourceModel(_ListingModel(project, listing, table))
        table.setModel(sorter)
        table.setStyleSheet(PADDING)
        table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        table.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        table.setSortingEnabled(True)
        fit_columns(table)
        table.selectionModel().selectionChanged.connect(lambda: self._announce_choice(table, listing))
        self.tabs.addTab(table, listing.name)
        return table

    def _announce_choice(self, table: QTableView, listing: Listing) -> None:
        for index in table.selectionModel().selectedRows():
            self.row_chosen.emit(listing, index.data(_ListingModel.ROW))


class _ListingModel(QAbstractTableModel):
    ORDER, ROW = Role.UserRole, Role.UserRole + 1

    def __init__(self, project: Project, listing: Listing, parent: QWidget) -> None:
        super().__init__(parent)
        self._project, self._listing = project, listing

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self._listing.rows)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self._listing.fields)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        field = self._listing.fields[section]
        return {Role.DisplayRole: field.title, Role.TextAlignmentRole: self._alignment(section)}.get(Role(role))

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, kind = index.row(), self._listing.fields[index.column()].kind
        value = self._listing.rows[row][index.column()]
        match role:
            case Role.DisplayRole:
                return text_of(self._project, kind, value)
            case Role.ToolTipRole:
                return escape_markup(text_of(self._project, kind, value))
            case Role.TextAlignmentRole:
                return self._alignment(index.column())
            case Role.ForegroundRole if row in self._listing.alarms or row in self._listing.marks:
                return QColor(colours().good if row in self._listing.marks else colours().error)
            case Role.FontRole if row in self._listing.marks:
                return bold()
            case self.ORDER:
                return self._project.due_times[value] if kind == "due" else value
            case self.ROW:
                return row
        return None

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        return RIGHT if self._listing.fields[column].is_figure else LEFT

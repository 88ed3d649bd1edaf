"""A study's report on screen: its headline, its chart and its tables."""

from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSplitter, QStackedWidget, QTabWidget

from mineplanner.gui.figure_view import FigureView
from mineplanner.gui.widgets.labels import Note, placeholder_note, title_label
from mineplanner.gui.widgets.layouts import container, vbox
from mineplanner.gui.widgets.record_table import Column, RecordTable
from mineplanner.gui.workspace import Workspace
from mineplanner.model.project import Project
from mineplanner.studies.study_report import Listing, StudyReport, value_text

# The charts' text is sized for paper, and would be small beside the window's.
CHART_DPI = 112


class ReportView(QStackedWidget):
    """Shows instructions until there is a report. Emits `row_chosen` with a listing and the index of a selected row."""

    row_chosen = Signal(object, int)

    def __init__(self, workspace: Workspace, instructions: str) -> None:
        super().__init__()
        self.report: StudyReport | None = None
        self.headline, self.notes = title_label(scale=1.1), Note(role="text")
        self.headline.setWordWrap(True)
        self.chart = FigureView(workspace, "Chart", dpi=CHART_DPI)
        self.chart.setMinimumSize(320, 160)
        self.tabs = QTabWidget(tabBarAutoHide=True, documentMode=True)
        self.tables: list[RecordTable] = []
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.chart)
        splitter.addWidget(self.tabs)
        splitter.setSizes([560, 440])
        self.addWidget(placeholder_note(instructions))
        self.addWidget(container(vbox(self.headline, self.notes, (splitter, 1), spacing=6)))

    def show_report(self, report: StudyReport) -> None:
        self.report = report
        self.headline.setText(report.headline)
        self.notes.show_text("\n".join(report.notes))
        for table in self.tables:
            table.deleteLater()
        self.tabs.clear()
        self.tables = [self._add_table(report.project, listing.on_screen()) for listing in report.listings]
        self.chart.show_painting(report.paint)
        self.setCurrentIndex(1)

    def chosen_row(self) -> int | None:
        """Return the index of the selected row in the first listing, whatever the table is sorted by."""
        return self.tables[0].selected_record if self.tables else None

    def _add_table(self, project: Project, listing: Listing) -> RecordTable:
        """Add a table whose records are the indices of the listing's rows."""
        table = RecordTable(listing.name, sortable=True)
        columns = [_column(project, listing, index) for index in range(len(listing.fields))]
        table.show_rows(columns, range(len(listing.rows)))
        table.selectionModel().selectionChanged.connect(lambda: self._emit_row_chosen(table, listing))
        self.tabs.addTab(table, listing.name)
        return table

    def _emit_row_chosen(self, table: RecordTable, listing: Listing) -> None:
        if (row := table.selected_record) is not None:
            self.row_chosen.emit(listing, row)


def _column(project: Project, listing: Listing, index: int) -> Column:
    field = listing.fields[index]

    def sort_key(row: int) -> tuple[bool, Any]:
        value = listing.rows[row][index]
        return value is None, project.due_times[value] if field.kind == "due" else value

    def colour(row: int) -> str:
        return "good" if row in listing.marks else "error" if row in listing.alarms else "text"

    return Column(
        field.title,
        lambda row: value_text(project, field.kind, listing.rows[row][index]),
        field.is_figure,
        sort_key,
        colour,
    )

"""The Reports tab: figures by period, the progress map, the look-ahead and the comparison with a baseline."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QSizePolicy, QToolBar, QWidget

from mineplanner.files.exporting import ReportOptions, View
from mineplanner.files.exporting.data_table import Styled, Table, cell_text
from mineplanner.gui.background import LatestWorker
from mineplanner.gui.exporting import ExportEntry, ExportRunner
from mineplanner.gui.figure_view import FigureView, PaintFunction
from mineplanner.gui.widgets.actions import make_action, set_disabled_reason
from mineplanner.gui.widgets.labels import Note, placeholder_note
from mineplanner.gui.widgets.layouts import side_by_side, vbox
from mineplanner.gui.widgets.record_table import Column, RecordTable
from mineplanner.gui.widgets.refresher import LazyView
from mineplanner.gui.workspace import Workspace
from mineplanner.model.project import Project
from mineplanner.model.reporting.look_ahead import DEFAULT_WEEKS, MAX_WEEKS
from mineplanner.model.reporting.periods import UNITS
from mineplanner.model.schedule import Schedule
from mineplanner.model.wording import counted

if TYPE_CHECKING:
    from mineplanner.model.reporting.period_report import Grouping


Kind = Literal["figures", "map", "look-ahead", "metres", "dates"]
KINDS: dict[Kind, str] = {
    "figures": "Figures by period",
    "map": "Progress map",
    "look-ahead": "Look-ahead",
    "metres": "Metres against a baseline",
    "dates": "Dates against a baseline",
}
BASELINE_KINDS = ("metres", "dates")
TABLES, MAPS = (".pdf", ".xlsx", ".csv"), (".png", ".svg", ".dxf", ".pdf")
NO_PLAN = "The reports appear here once there is a plan."
NO_BASELINE = (
    "A baseline is a saved plan. Save this one with Plan ▸ Save plan, and later plans can be compared with it."
)
DELAY_MS = 150


class _Request(NamedTuple):
    """The choices that decide what the tab shows. `measure` is a key, and None for `machine` means all."""

    kind: Kind
    project: Project
    schedule: Schedule
    options: ReportOptions
    measure: str
    grouping: "Grouping | None"
    machine: str | None
    in_3d: bool


class _Content(NamedTuple):
    table: Table | None = None
    paint: PaintFunction | None = None
    note: str = ""


class ReportsTab(LazyView):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, DELAY_MS)
        self._worker, self._tools = LatestWorker(self), QToolBar(iconSize=QSize(16, 16))
        self._groupings: list[Grouping | None] = [None]
        self._box_actions: dict[QComboBox, QAction] = {}
        self.kind = self._add_box("Report", [(text, kind) for kind, text in KINDS.items()])
        self.unit = self._add_box("Period", [(f"By {unit}", unit) for unit in UNITS], "month")
        self.measure, self.grouping = self._add_box("Figure"), self._add_box("Groups")
        self.side = self._add_box("View of the map", [("In plan", False), ("In 3D", True)])
        weeks = [(counted(count, "week"), count) for count in range(1, MAX_WEEKS + 1)]
        self.weeks, self.machine = self._add_box("Weeks ahead", weeks, DEFAULT_WEEKS), self._add_box("Machine")
        self.baseline = self._add_box("Baseline")
        self.export = make_action(self, "Export…", self._export, icon="export", tip="This report, as a file")
        self.table, self.chart = RecordTable("Figures of the report"), FigureView(workspace, "Chart of the report")
        self.note, self.hint = Note(), placeholder_note(NO_PLAN)
        self._halves = side_by_side(self.table, self.chart, 0.52)
        self._runner = ExportRunner(workspace, self)
        self._lay_out()
        for signal in (workspace.plan_changed, workspace.document.changed):
            signal.connect(self.invalidate)
        workspace.time_changed.connect(self._on_time_changed)

    def refresh(self) -> None:
        kind = self.kind.currentData()
        self._update_boxes(kind)
        request = self._request()
        lacks_baseline = request is not None and kind in BASELINE_KINDS and not request.options.baseline
        hint = NO_PLAN if request is None else NO_BASELINE if lacks_baseline else ""
        set_disabled_reason(self.export, hint)
        if hint or self._halves.isHidden():  # a report that is shown stays until the next is ready
            self.hint.show_text(hint or "Working it out…")
            self._halves.hide()
        if request is None or hint:
            self._worker.discard()
            self.note.show_text("")
        else:
            self._worker.submit(
                partial(_build_content, request), self._show, lambda error: self._show(_Content(note=str(error)))
            )

    def _lay_out(self) -> None:
        spacer = QWidget()
        spacer.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._tools.addWidget(spacer)
        self._tools.addAction(self.export)
        self._tools.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._halves.setChildrenCollapsible(False)
        self._halves.hide()
        self.note.setContentsMargins(6, 1, 6, 2)
        self.setLayout(vbox(self._tools, (self.hint, 1), (self._halves, 1), self.note))

    def _add_box(self, name: str, items: Sequence[tuple[str, object]] = (), chosen: object = None) -> QComboBox:
        box = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        box.setAccessibleName(name)
        box.setToolTip(name)
        box.setMaximumWidth(220)
        _set_items(box, items, chosen)
        box.activated.connect(self.invalidate)
        self._box_actions[box] = self._tools.addWidget(box)
        return box

    def _update_boxes(self, kind: Kind) -> None:
        from mineplanner.model.reporting.period_report import groupings_of, measures_of

        project = self._workspace.project
        _set_items(self.measure, [("All figures", ""), *((each.name, each.key) for each in measures_of(project))])
        self._groupings = [None, *groupings_of(project)]
        groups = [(f"By {each.name}" if each else "Whole mine", str(each)) for each in self._groupings]
        _set_items(self.grouping, groups)
        _set_items(self.machine, [("All machines", ""), *((name, name) for name in project.machine_by_id)])
        _set_items(self.baseline, [(plan.name, plan.name) for plan in project.plans])
        used = {
            "figures": (self.unit, self.measure, self.grouping),
            "map": (self.unit, self.side),
            "look-ahead": (self.weeks, self.machine),
            "metres": (self.unit, self.baseline),
            "dates": (self.baseline,),
        }[kind]
        for box, action in self._box_actions.items():
            action.setVisible(box is self.kind or (box in used and box.count() > 0))

    def _request(self) -> _Request | None:
        if (plan := self._workspace.plan) is None:
            return None
        kind, saved = self.kind.currentData(), {each.name: each for each in self._workspace.project.plans}
        options = ReportOptions(
            by=self.unit.currentData(),
            baseline=saved.get(self.baseline.currentData()) if kind in BASELINE_KINDS else None,
            look_ahead=self.weeks.currentData() if kind == "look-ahead" else 0,
            look_ahead_from=self._workspace.time,
        )
        grouping, machine = self._groupings[self.grouping.currentIndex()], self.machine.currentData() or None
        measure, in_3d = self.measure.currentData(), self.side.currentData()
        project = plan.edited if plan.edited and options.baseline else plan.project
        return _Request(kind, project, plan.schedule, options, measure, grouping, machine, in_3d)

    def _on_time_changed(self) -> None:
        if self.kind.currentData() == "look-ahead":
            self.invalidate()

    def _show(self, content: _Content) -> None:
        table = content.table
        self.hint.show_text("")
        self._halves.show()
        self.table.setVisible(table is not None)
        self.chart.setVisible(content.paint is not None)
        self.chart.show_painting(content.paint)
        self.note.show_text(content.note)
        if table:
            columns = [_column(table, index) for index in range(len(table.columns))]
            self.table.show_rows(columns, table.rows_and_totals)

    def _export(self) -> None:
        if request := self._request():
            suffixes = MAPS if request.kind == "map" else TABLES
            view: View = "3d" if request.in_3d else "map"
            part = {"map": "progress map", "look-ahead": "look-ahead"}.get(request.kind, f"by {request.options.by}")
            entry = ExportEntry(KINDS[request.kind], "", "", suffixes, part, view, request.options)
            self._runner.run(entry, with_plan=True)


def _build_content(request: _Request) -> _Content:
    """Return the table, the chart and the note. This runs in a worker thread, so the imports cause no stall."""
    from mineplanner.charts.period_charts import paint_against_baseline, paint_measure
    from mineplanner.charts.progress_map import LookAheadMap, ProgressMap
    from mineplanner.files.exporting import report_tables as tables
    from mineplanner.files.exporting.checked_plan import CheckedPlan
    from mineplanner.model.reporting.baseline import compare_metres

    kind, project, schedule, options, key, grouping, machine, in_3d = request
    if kind == "look-ahead":
        weeks = options.weeks(project, schedule)
        table = tables.look_ahead_table(project, schedule, weeks, machine).without("from", "to")
        own = LookAheadMap(project, schedule, weeks).of_machine(machine) if machine else None
        note = f"Metres by week, {table.note}. Move the time cursor to look ahead from another day."
        return _Content(table, partial(own.paint_with_legend, window=own.window) if own and own.window else None, note)
    if baseline := options.baseline:
        note = tables.baseline_note(schedule, baseline)
        if kind == "dates":
            table = tables.baseline_dates_table(CheckedPlan(project, schedule), baseline)
            return _Content(table, note=f"{note}. {table.note}." if table.rows else f"{note}. Nothing has a due date.")
        metres = compare_metres(project, schedule, baseline.schedule, options.by or "month")
        paint = partial(paint_against_baseline, metres=metres, status=schedule.status)
        return _Content(tables.baseline_metres_table(metres), paint, note)
    report = options.period_report(project, schedule)
    if kind == "map":
        return _Content(paint=ProgressMap(project, schedule, report.periods, in_3d=in_3d).paint_with_legend)
    measure = next((each for each in report.measures if each.key == key), report.measures[0])
    paint_chart = partial(paint_measure, report=report, measure=measure, grouping=grouping)
    if grouping:
        table = tables.cross_table(report, measure, grouping) if key else tables.group_totals(report, grouping)
        return _Content(table, paint_chart)
    table = tables.period_table(report)
    if key:
        table = table.only("period", "start_date", key, f"cumulative_{key}", f"present_{key}")
    else:  # the total cost before its parts, since the tab shows only the first few columns
        first = ("period", "start_date", "metres", "cost")
        table = table.with_columns(sorted(range(len(table.columns)), key=lambda at: table.columns[at].key not in first))
    return _Content(table, paint_chart, table.note if key in ("", "cost") else "")


def _column(table: Table, index: int) -> Column:
    def colour(row: Sequence[Any]) -> str:
        return "error" if any(isinstance(cell, Styled) and cell.alarm for cell in row) else "text"

    column = table.columns[index]
    return Column(column.header, lambda row: cell_text(row[index], column), table.holds_figures(index), colour=colour)


def _set_items(box: QComboBox, items: Sequence[tuple[str, object]], chosen: object = None) -> None:
    """Fill the box. It keeps its current choice if that is still offered."""
    if list(items) != [(box.itemText(row), box.itemData(row)) for row in range(box.count())]:
        chosen = box.currentData() if chosen is None else chosen
        box.clear()
        for text, data in items:
            box.addItem(text, data)
        box.setCurrentIndex(max(0, box.findData(chosen)))

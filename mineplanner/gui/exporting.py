"""The Export menu. Files are written in the background, from the plan as it was when the export began."""

import datetime as dt
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Qt, QUrl
from PySide6.QtGui import QAction, QDesktopServices
from PySide6.QtWidgets import QMenu, QProgressDialog, QWidget

from mineplanner.files.exporting import FORMATS, ReportOptions, View, export, needs_start
from mineplanner.gui.background import Worker
from mineplanner.gui.settings import read_setting, write_setting
from mineplanner.gui.theme import icon
from mineplanner.gui.widgets.actions import make_action, set_disabled_reason
from mineplanner.gui.widgets.fields import DateField
from mineplanner.gui.widgets.form_dialog import FormDialog
from mineplanner.gui.widgets.labels import Note, escape_markup
from mineplanner.gui.widgets.standard_dialogs import ask_save_file, show_error, show_information
from mineplanner.gui.workspace import Workspace
from mineplanner.model.project import Project
from mineplanner.model.reporting.look_ahead import DEFAULT_WEEKS
from mineplanner.model.schedule import Schedule

PROGRESS_DELAY_MS = 400
LAST_EXPORT_SETTING = "last export"


class ExportEntry(NamedTuple):
    """An entry of the Export menu. `name_suffix` is added to the suggested file name."""

    text: str
    icon: str
    tip: str
    suffixes: tuple[str, ...]
    name_suffix: str = "plan"
    view: View | None = None
    report: ReportOptions | None = None
    full: bool = False

    @property
    def filters(self) -> str:
        names = (FORMATS[suffix].name for suffix in self.suffixes)
        return ";;".join(
            f"{name[0].upper()}{name[1:]} (*{end})" for name, end in zip(names, self.suffixes, strict=True)
        )


PICTURES, GIS = (".png", ".svg"), (".gpkg", ".geojson")
PLAN_ENTRIES = (
    ExportEntry(
        "PDF &report…", "file-document-outline", "Summary, maps, Gantt chart, costs and figures by period", (".pdf",)
    ),
    ExportEntry(
        "&Full PDF report…",
        "file-document-multiple-outline",
        "With every heading, and the machines' work lists",
        (".pdf",),
        full=True,
    ),
    ExportEntry("&Excel workbook…", "file-excel-outline", "Summary, tasks, headings, machines and months", (".xlsx",)),
    ExportEntry(
        "&CSV of tasks…", "file-delimited-outline", "A row for each drive, transport and job", (".csv",), "tasks"
    ),
    ExportEntry("MS &Project XML…", "file-xml-box", "Tasks, machines, links, deadlines and the calendar", (".xml",)),
    ExportEntry("&DXF drawing…", "layers-outline", "The mine with a layer for each machine", (".dxf",)),
    ExportEntry("G&IS layers…", "earth", "Headings and jobs with their dates, as GeoPackage or GeoJSON", GIS),
    ExportEntry("&Gantt picture…", "chart-gantt", "The Gantt chart as PNG or SVG", PICTURES, "Gantt", "gantt"),
    ExportEntry(
        "&Map picture…", "map-outline", "The map in the machines' colours, as PNG or SVG", PICTURES, "map", "map"
    ),
    ExportEntry(
        "&3D picture…", "cube-outline", "The mine seen from above one side, as PNG or SVG", PICTURES, "3D", "3d"
    ),
    ExportEntry("&Schedule file…", "code-json", "JSON, for the command line and other programs", (".json",)),
)
REPORT_ENTRIES = (
    ExportEntry("Report &by month…", "calendar-month-outline", "The Reports tab has other periods, and baselines",
           (".pdf", ".xlsx", ".csv"), "by month", report=ReportOptions("month")),
    ExportEntry("&Look-ahead sheets…", "clipboard-text-clock-outline", f"Each machine's next {DEFAULT_WEEKS} weeks",
           (".pdf", ".xlsx", ".csv"), "look-ahead", report=ReportOptions(look_ahead=DEFAULT_WEEKS)),
)  # fmt: skip
MINE_ENTRIES = (
    ExportEntry("Mine alone as &tables…", "table", "Tables that import again unchanged", (".xlsx", ".csv"), "mine"),
    ExportEntry(
        "Mine alone as dr&awing…", "vector-polyline", "For CAD, GIS or paper", (".dxf", *GIS, ".pdf", *PICTURES), "mine"
    ),
)


class Exporter(QObject):
    """Builds the Export `menu`, and keeps its actions enabled or disabled."""

    def __init__(self, workspace: Workspace, window: QWidget) -> None:
        super().__init__(window)
        self._workspace, self._window = workspace, window
        self._runner = ExportRunner(workspace, window)
        self.menu = QMenu("&Export", window, icon=icon("export"), toolTipsVisible=True)
        self.menu.aboutToShow.connect(self._update_open_last)
        workspace.exported.connect(self._update_open_last)
        self._plan_actions = self._add_actions(PLAN_ENTRIES, with_plan=True) + self._add_actions(
            REPORT_ENTRIES, with_plan=True
        )
        self._mine_actions = self._add_actions(MINE_ENTRIES, with_plan=False)
        self.open_last_action = make_action(self, "&Open last export", self._open_last, icon="open-in-new")
        self.menu.addAction(self.open_last_action)
        workspace.plan_changed.connect(self._refresh)
        workspace.document.changed.connect(self._refresh)
        self._refresh()
        self._update_open_last()

    def _add_actions(self, entries: tuple[ExportEntry, ...], *, with_plan: bool) -> list[QAction]:
        actions = [
            make_action(
                self, each.text, partial(self._runner.run, each, with_plan=with_plan), icon=each.icon, tip=each.tip
            )
            for each in entries
        ]
        self.menu.addActions(actions)
        self.menu.addSeparator()
        return actions

    def _refresh(self) -> None:
        workspace, project = self._workspace, self._workspace.project
        for action in self._plan_actions:
            set_disabled_reason(action, "" if workspace.plan else "There is no plan yet; Problems says what is missing")
        for action in self._mine_actions:
            set_disabled_reason(action, "" if project.crossings or project.jobs else "Nothing has been drawn yet")

    def _update_open_last(self) -> None:
        set_disabled_reason(
            self.open_last_action, "" if read_setting(LAST_EXPORT_SETTING, "") else "Nothing has been exported yet"
        )

    def _open_last(self) -> None:
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(path := read_setting(LAST_EXPORT_SETTING, ""))):
            show_error(self._window, "Open last export", f"{path}: no program could open it")


class ExportRunner(QObject):
    """Asks for a file, writes it in the background with a progress dialog, and reports the outcome."""

    def __init__(self, workspace: Workspace, window: QWidget) -> None:
        super().__init__(window)
        self._workspace, self._window = workspace, window
        self._last_start: dt.date | None = None

    def run(self, entry: ExportEntry, *, with_plan: bool) -> None:
        workspace = self._workspace
        project, saved_as = workspace.project, workspace.document.path
        schedule = workspace.plan.schedule if with_plan and workspace.plan else None
        stem = saved_as.stem if saved_as else project.name.strip()[:60] or "Untitled"
        name = f"{stem} {entry.name_suffix}{entry.suffixes[0]}"
        title = f"Export: {entry.text.replace('&', '').removesuffix('…')}"
        path = ask_save_file(self._window, title, entry.filters, saved_as.with_name(name) if saved_as else name)
        if path is None:
            return
        write = partial(self._write, project, schedule, path, entry)
        if needs_start(project, path):
            StartDialog(self._window, self._last_start or dt.date.today(), write).open()
        else:
            write(None)

    def _write(
        self, project: Project, schedule: Schedule | None, path: Path, entry: ExportEntry, start: dt.date | None
    ) -> None:
        write = partial(export, project, schedule, path, view=entry.view, full=entry.full, report=entry.report)

        def work(worker: Worker) -> list[str] | None:
            def on_progress(fraction: float) -> None:
                if worker.cancel.is_set():
                    raise CancelledError
                worker.report(fraction)

            with suppress(CancelledError):
                return write(start=start, on_progress=on_progress)
            return None

        def close_dialog() -> None:
            dialog.reset()
            dialog.deleteLater()

        self._last_start = start or self._last_start
        self._workspace.message.emit(f"Exporting {path.name}…")
        dialog = _progress_dialog(self._window, path)
        worker = Worker(
            self,
            work,
            progress=lambda fraction: dialog.setValue(int(99 * fraction)),
            ended=close_dialog,
            done=partial(self._on_done, path),
            failed=partial(self._on_failed, path),
        )
        dialog.canceled.connect(worker.cancel.set)

    def _on_done(self, path: Path, warnings: list[str] | None) -> None:
        if warnings is None:
            self._workspace.message.emit(f"Export cancelled; {path.name} was not written")
            return
        write_setting(LAST_EXPORT_SETTING, str(path))
        self._workspace.message.emit(f"Exported {path}")
        self._workspace.exported.emit()
        if warnings:
            show_information(
                self._window, "Exported with a warning", f"{path.name} was written, but {'; '.join(warnings)}."
            )

    def _on_failed(self, path: Path, error: Exception) -> None:
        self._workspace.message.emit(f"{path.name} was not written")
        show_error(self._window, "The export failed", error)


def _progress_dialog(window: QWidget, path: Path) -> QProgressDialog:
    dialog = QProgressDialog(escape_markup(f"Exporting {path.name}…"), "Cancel", 0, 100, window)
    dialog.setWindowTitle("Export")
    dialog.setWindowModality(Qt.WindowModality.NonModal)
    dialog.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
    dialog.setMinimumDuration(PROGRESS_DELAY_MS)
    dialog.setValue(0)
    return dialog


class StartDialog(FormDialog):
    """Asks for the first day of a plan that has only day numbers, and calls `chosen` with it."""

    def __init__(self, window: QWidget, suggestion: dt.date, chosen: Callable[[dt.date], None]) -> None:
        about = "MS Project needs dates, and this project has no calendar."
        super().__init__(window, "When does the plan start?", about)
        self._chosen = chosen
        self.start = DateField(suggestion, name="First day")
        advice = "Every day counts as a working day. For days off, give the project a calendar in its settings."
        self.form.addRow("&First day", self.start)
        self.form.addRow(Note(advice))
        self.start.edit.selectAll()

    def apply(self) -> None:
        self._chosen(self.start.value())

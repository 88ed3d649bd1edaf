"""The File menu's Export actions. Files are written in the background, from the plan as it was when asked for."""

import datetime as dt
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Qt, QUrl, Signal
from PySide6.QtGui import QAction, QDesktopServices
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QMenu, QProgressDialog, QWidget

from mineplanner.files.exporting import FORMATS, ReportOptions, View, export, needs_start
from mineplanner.gui.background import Worker
from mineplanner.gui.fields import DateField
from mineplanner.gui.settings import read_setting, write_setting
from mineplanner.gui.theme import icon
from mineplanner.gui.widgets.actions import make_action, set_disabled_reason
from mineplanner.gui.widgets.labels import Note, escape_markup
from mineplanner.gui.widgets.standard_dialogs import (
    ask_save_file,
    show_error,
    show_information,
)
from mineplanner.gui.workspace import Workspace
from mineplanner.model.project import Project
from mineplanner.model.reporting.look_ahead import DEFAULT_WEEKS
from mineplanner.model.schedule import Schedule

MILLISECONDS_BEFORE_PROGRESS = 400
LAST_FILE = "last export"


class Choice(NamedTuple):
    """An entry of the menu. `part` ends the suggested file name."""

    text: str
    icon: str
    tip: str
    suffixes: tuple[str, ...]
    part: str = "plan"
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
OF_THE_PLAN = (
    Choice(
        "PDF &report…", "file-document-outline", "Summary, maps, Gantt chart, costs and figures by period", (".pdf",)
    ),
    Choice(
        "&Full PDF report…",
        "file-document-multiple-outline",
        "With every heading, and the machines' work lists",
        (".pdf",),
        full=True,
    ),
    Choice("&Excel workbook…", "file-excel-outline", "Summary, tasks, headings, machines and months", (".xlsx",)),
    Choice("&CSV of tasks…", "file-delimited-outline", "A row for each drive, transport and job", (".csv",), "tasks"),
    Choice("MS &Project XML…", "file-xml-box", "Tasks, machines, links, deadlines and the calendar", (".xml",)),
    Choice("&DXF drawing…", "layers-outline", "The mine with a layer for each machine", (".dxf",)),
    Choice("G&IS layers…", "earth", "Headings and jobs with their dates, as GeoPackage or GeoJSON", GIS),
    Choice("&Gantt picture…", "chart-gantt", "The Gantt chart as PNG or SVG", PICTURES, "Gantt", "gantt"),
    Choice("&Map picture…", "map-outline", "The map in the machines' colours, as PNG or SVG", PICTURES, "map", "map"),
    Choice("&3D picture…", "cube-outline", "The mine seen from above one side, as PNG or SVG", PICTURES, "3D", "3d"),
    Choice("&Schedule file…", "code-json", "JSON, for the command line and other programs", (".json",)),
)
REPORTS = (
    Choice("Report &by month…", "calendar-month-outline", "The Reports tab has other periods, and baselines",
           (".pdf", ".xlsx", ".csv"), "by month", report=ReportOptions("month")),
    Choice("&Look-ahead sheets…", "clipboard-text-clock-outline", f"Each machine's next {DEFAULT_WEEKS} weeks",
           (".pdf", ".xlsx", ".csv"), "look-ahead", report=ReportOptions(look_ahead=DEFAULT_WEEKS)),
)  # fmt: skip
OF_THE_MINE = (
    Choice("Mine alone as &tables…", "table", "Tables that import again unchanged", (".xlsx", ".csv"), "mine"),
    Choice(
        "Mine alone as dr&awing…", "vector-polyline", "For CAD, GIS or paper", (".dxf", *GIS, ".pdf", *PICTURES), "mine"
    ),
)


class Exporter(QObject):
    """`menu` goes into the File menu."""

    def __init__(self, workspace: Workspace, window: QWidget) -> None:
        super().__init__(window)
        self._workspace, self._window = workspace, window
        self._dialogs = ExportDialogs(workspace, window)
        self.menu = QMenu("&Export", window, icon=icon("export"), toolTipsVisible=True)
        self.menu.aboutToShow.connect(self._refresh)
        self._dialogs.written.connect(self._refresh)
        self._of_the_plan = self._add_actions(OF_THE_PLAN, planned=True) + self._add_actions(REPORTS, planned=True)
        self._of_the_mine = self._add_actions(OF_THE_MINE, planned=False)
        self._open = make_action(self, "&Open last export", self._open_last, icon="open-in-new")
        self.menu.addAction(self._open)
        workspace.plan_changed.connect(self._refresh)
        workspace.document.changed.connect(self._refresh)
        self._refresh()

    def _add_actions(self, choices: tuple[Choice, ...], *, planned: bool) -> list[QAction]:
        actions = [
            make_action(
                self, each.text, partial(self._dialogs.ask, each, planned=planned), icon=each.icon, tip=each.tip
            )
            for each in choices
        ]
        self.menu.addActions(actions)
        self.menu.addSeparator()
        return actions

    def _refresh(self) -> None:
        workspace, project = self._workspace, self._workspace.project
        for action in self._of_the_plan:
            set_disabled_reason(action, "" if workspace.plan else "There is no plan yet; Problems says what is missing")
        for action in self._of_the_mine:
            set_disabled_reason(action, "" if project.crossings or project.jobs else "Nothing has been drawn yet")
        set_disabled_reason(self._open, "" if read_setting(LAST_FILE, "") else "Nothing has been exported yet")

    def _open_last(self) -> None:
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(path := read_setting(LAST_FILE, ""))):
            show_error(self._window, "Open last export", f"{path}: no program could open it")


class ExportDialogs(QObject):
    """Asks where to write, writes in the background with progress and Cancel, and tells how it went."""

    written = Signal()

    def __init__(self, workspace: Workspace, window: QWidget) -> None:
        super().__init__(window)
        self._workspace, self._window = workspace, window
        self._last_start: dt.date | None = None

    def ask(self, choice: Choice, *, planned: bool) -> None:
        workspace = self._workspace
        project, saved_as = workspace.project, workspace.document.path
        schedule = workspace.plan.schedule if planned and workspace.plan else None
        stem = saved_as.stem if saved_as else project.name.strip()[:60] or "Untitled"
        name = f"{stem} {choice.part}{choice.suffixes[0]}"
        title = f"Export {choice.text.replace('&', '').removesuffix('…')}"
        path = ask_save_file(self._window, title, choice.filters, saved_as.with_name(name) if saved_as else name)
        if path is None:
            return
        if not needs_start(project, path):
            self._write(project, schedule, path, choice, None)
            return
        dialog = StartDialog(self._window, self._last_start or dt.date.today())
        dialog.accepted.connect(lambda: self._write(project, schedule, path, choice, dialog.start.value()))
        dialog.open()

    def _write(
        self, project: Project, schedule: Schedule | None, path: Path, choice: Choice, start: dt.date | None
    ) -> None:
        write = partial(export, project, schedule, path, view=choice.view, full=choice.full, report=choice.report)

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
            done=partial(self._tell_done, path),
            failed=partial(self._tell_failed, path),
        )
        dialog.canceled.connect(worker.cancel.set)

    def _tell_done(self, path: Path, warnings: list[str] | None) -> None:
        if warnings is None:
            self._workspace.message.emit(f"Export cancelled; {path.name} was not written")
            return
        write_setting(LAST_FILE, str(path))
        self.written.emit()
        self._workspace.message.emit(f"Exported {path}")
        if warnings:
            show_information(
                self._window, "Exported with a warning", f"{path.name} was written, but {'; '.join(warnings)}."
            )

    def _tell_failed(self, path: Path, error: Exception) -> None:
        self._workspace.message.emit(f"{path.name} was not written")
        show_error(self._window, "The export failed", error)


def _progress_dialog(window: QWidget, path: Path) -> QProgressDialog:
    dialog = QProgressDialog(escape_markup(f"Exporting {path.name}…"), "Cancel", 0, 100, window)
    dialog.setWindowTitle("Export")
    dialog.setWindowModality(Qt.WindowModality.NonModal)
    dialog.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
    dialog.setMinimumDuration(MILLISECONDS_BEFORE_PROGRESS)
    dialog.setValue(0)
    return dialog


class StartDialog(QDialog):
    """Asks for the first day of a plan that has only day numbers."""

    def __init__(self, window: QWidget, suggestion: dt.date) -> None:
        super().__init__(window)
        self.setWindowTitle("When does the plan start?")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(400)
        self.start = DateField(suggestion, name="First day")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow(Note("MS Project needs dates, and this project has no calendar.", "text"))
        form.addRow("&First day:", self.start)
        form.addRow(
            Note("Every day counts as a working day. For days off, give the project a calendar in its settings.")
        )
        form.addRow(buttons)
        self.resize(self.minimumWidth(), form.totalHeightForWidth(self.minimumWidth()))
        self.start.edit.selectAll()

    def accept(self) -> None:
        if self.start.commit():
            super().accept()

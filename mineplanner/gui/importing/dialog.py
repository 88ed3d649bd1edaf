"""The import preview: what the files would become, what was guessed and skipped, and the options."""

import datetime as dt
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QMargins, QSize, Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QListWidget,
    QListWidgetItem,
    QProgressBar,
    QSplitter,
    QTabWidget,
    QWidget,
)

from mineplanner.files.importing.completion import with_calendar
from mineplanner.files.importing.import_report import ImportReport, NoteKind, counts_text, size_text
from mineplanner.files.importing.importer import Importer, Preview
from mineplanner.files.importing.options import DrawingOptions, ImportOptions, choices_of
from mineplanner.gui.background import Worker, stop_workers
from mineplanner.gui.document import Document
from mineplanner.gui.importing.layers import LayersPanel
from mineplanner.gui.importing.mine_preview import MinePreview
from mineplanner.gui.importing.options_form import OptionsForm
from mineplanner.gui.importing.repair import FOLDED, FlawsPanel
from mineplanner.gui.importing.sheets import SheetsPanel
from mineplanner.gui.theme import icon
from mineplanner.gui.widgets.labels import Note, title_label
from mineplanner.gui.widgets.layouts import container, hbox, scroll_area, vbox
from mineplanner.model.project import Project
from mineplanner.model.wording import counted

SIDE_WIDTH = 370
MIN_TABS_HEIGHT = 200
FORM_SLACK = 6
PREFERRED_SIZE = QSize(1120, 720)
MARGINS = QMargins(20, 40, 20, 40)
# These options can renumber the crossings that snapping makes, so the accesses and repairs chosen so far are dropped.
RENUMBERING = {"units", "tolerance", "target", *choices_of(DrawingOptions)}
VERBS = {"new": "&Import", "merge": "&Merge", "revise": "Re&vise"}

OnAccept = Callable[[Project, str], bool]

# The word before a note, its icon, and the icon's colour.
NOTE_STYLES: dict[NoteKind, tuple[str, str, str]] = {
    "error": ("Cannot import", "close-octagon", "error"),
    "question": ("To answer", "help-circle", "error"),
    "revised": ("Revised", "compare-horizontal", "accent"),
    "warning": ("Check", "alert", "warning"),
    "guessed": ("Guessed", "lightbulb-on-outline", "accent"),
    "corrected": ("Corrected", "auto-fix", "good"),
    "skipped": ("Skipped", "minus-circle-outline", "muted"),
}


class ImportDialog(QDialog):
    """`on_accept` gets the project and a key of `TARGETS`. The dialog stays open if it returns False."""

    def __init__(self, parent: QWidget | None, paths: Sequence[Path], document: Document, on_accept: OnAccept) -> None:
        super().__init__(parent)
        self.preview: Preview | None = None
        self._document, self._on_accept = document, on_accept
        self._options, self._target = ImportOptions(), "new"
        self._worker: Worker | None = None
        self._make_widgets()
        self._lay_out()
        for panel in (self.choices, self.layers, self.sheets):
            panel.chosen.connect(self._choose)
        self.picture.crossing_clicked.connect(self._toggle_access)
        self.flaws.flaw_shown.connect(self.picture.zoom_to)
        self.flaws.repair_chosen.connect(self._repair)
        document.changed.connect(self._follow_project)
        self._read(paths)

    @property
    def _merges(self) -> bool:
        return self._target != "new"

    def add_files(self, paths: Sequence[Path]) -> None:
        """Preview these files together with those that are there. The owner connects `add_button` to this."""
        if paths:
            self._read([*self._importer.paths, *paths])

    def accept(self) -> None:
        project = self.preview.ready_project if self.choices.commit() and self.preview else None
        # Like any new project it gets a calendar, or the first date that is typed would be refused.
        if project and not project.calendar and not self._merges:
            project = with_calendar(project, replace(self._options, start=dt.date.today()), ImportReport())
        if project and self._on_accept(project, self._target):
            super().accept()

    def done(self, result: int) -> None:
        stop_workers(self)
        self._target = "new"
        super().done(result)

    def _make_widgets(self) -> None:
        self.choices = OptionsForm(can_merge=bool(self._document.project.crossings))
        self.layers, self.sheets, self.picture, self.notes = LayersPanel(), SheetsPanel(), MinePreview(), NotesList()
        self.flaws = FlawsPanel()
        self.headline, self.size_note, self.status = title_label(scale=1.25), Note(), Note()
        self.progress = QProgressBar(textVisible=False, maximum=1000)
        self.progress.setFixedWidth(160)
        self._tabs = QTabWidget()
        self._tabs.addTab(self.layers, "&Layers")
        self._tabs.addTab(self.sheets, "&Columns")
        self._findings = QTabWidget(documentMode=True)
        self._findings.addTab(self.notes, "&Notes")
        self._findings.addTab(self.flaws, "Re&pair")
        self._tabs.hide()
        self._buttons = buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton("&Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self.add_button = buttons.addButton("&Add a file…", QDialogButtonBox.ButtonRole.ActionRole)
        self.add_button.setToolTip("Import it along with these, such as a table of dates or of crossings")
        self.reread_button = buttons.addButton("&Read again", QDialogButtonBox.ButtonRole.ActionRole)
        self.reread_button.setToolTip("After mending a file in its own program")
        # Otherwise Enter in a field would press one of these while Import is disabled.
        for button in (self.add_button, self.reread_button, buttons.button(QDialogButtonBox.StandardButton.Cancel)):
            button.setAutoDefault(False)
        self.reread_button.clicked.connect(lambda: self._read(self._importer.paths))
        self.undo_button = self.flaws.add_button("Undo", "Take back the last repair", self._undo_repair)
        self.import_button.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

    def _lay_out(self) -> None:
        self._form_area = scroll_area(self.choices)
        self._form_area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._tabs.setMinimumHeight(MIN_TABS_HEIGHT)
        side = container(vbox((self._form_area, 100), (self._tabs, 1), margins=(0, 0, 6, 0), spacing=6))
        side.setFixedWidth(SIDE_WIDTH)
        views = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        views.addWidget(self.picture)
        views.addWidget(self._findings)
        views.setSizes([320, 240])
        body = container(hbox(side, vbox(self.headline, self.size_note, (views, 1), spacing=6)))
        foot = hbox(self.progress, (self.status, 1), self._buttons)
        self.setLayout(vbox((body, 1), foot, margins=(11, 11, 11, 11), spacing=6))
        self.resize(self.screen().availableSize().shrunkBy(MARGINS).boundedTo(PREFERRED_SIZE))

    def _choose(self, changes: dict[str, Any]) -> None:
        before = (self._options, self._target)
        changes = dict(changes)
        if RENUMBERING & changes.keys() and not self.choices.editors["tolerance"].isHidden():
            changes.update(access=(), repairs={})
        if "close_gaps" in changes:
            changes["repairs"] = {}
        self._target = changes.pop("target", self._target)
        self._options = replace(self._options, **changes, revise=self._target == "revise")
        if before != (self._options, self._target):
            self._refresh()

    def _repair(self, key: str, action: str) -> None:
        """Add a repair to the options. A kind can be listed only once, so a second round lists its flaws singly."""
        repairs, flaws = self._options.repairs, self.preview.flaws if self.preview else ()
        keys = [flaw.key for flaw in flaws if flaw.kind == key and action in flaw.actions] if key in repairs else [key]
        self._options = replace(self._options, repairs={**repairs, **dict.fromkeys(keys, action)})
        self._refresh()

    def _undo_repair(self) -> None:
        self._choose({"repairs": dict(list(self._options.repairs.items())[:-1])})

    def _toggle_access(self, crossing_id: str) -> None:
        chosen = self._options.access
        others = tuple(each for each in chosen if each != crossing_id)
        self._choose({"access": others if crossing_id in chosen else (*chosen, crossing_id)})

    def _follow_project(self) -> None:
        """Preview again if the open project has changed, as when a search ends while the dialog is open."""
        if self._merges:
            self._refresh()

    def _read(self, paths: Sequence[Path]) -> None:
        paths = list(dict.fromkeys(paths))
        self.setWindowTitle(f"Import {paths[0].name}" + (f" and {len(paths) - 1} more" if len(paths) > 1 else ""))
        self._importer: Importer = Importer(paths)
        self._refresh()

    def _refresh(self) -> None:
        if self._worker:
            self._worker.abandon()
        importer, options, into = self._importer, self._options, self._document.project if self._merges else None
        plan = self._document.plan.schedule if into and self._document.plan else None

        def work(worker: Worker) -> Preview | None:
            report = ImportReport(lambda *progress: worker.report(progress), worker.cancel)
            try:
                return importer.preview(options, into, report, plan)
            except CancelledError:
                return None

        self.preview = None
        self.import_button.setEnabled(False)
        self._show_progress((0.0, "Working"))
        self._worker = Worker(self, work, done=self._show, progress=self._show_progress, ended=self.progress.hide)

    def _show_progress(self, progress: tuple[float, str]) -> None:
        self.progress.show()
        self.progress.setValue(round(1000 * progress[0]))
        self.status.setText(f"{progress[1]}…")

    def _show(self, preview: Preview) -> None:
        project, report, flaws = preview
        asked = {note.option for note in report.of_kind("question")}
        if "into" in asked and self._document.project.headings and not self._merges:
            self._choose({"target": "merge"})
            return
        self.preview = preview
        self.headline.setText(counts_text(project) if project else "Nothing to import yet")
        self.size_note.setText(size_text(project) if project else "The list below says why.")
        self.picture.show_mine(project, self._document.project if self._merges else Project(), report)
        self.notes.show_report(report)
        self.choices.show_report(report, self._options, self._target)
        self.layers.show_layers(report.layers, self._options.layer_heights)
        self.sheets.show_sheets(report.sheets, self._options)
        self._tabs.setTabVisible(0, bool(report.layers))
        self._tabs.setTabVisible(1, bool(report.sheets))
        self._findings.setTabVisible(1, bool(flaws or self._options.repairs))
        self._tabs.setVisible(bool(report.layers or report.sheets))
        # The form takes the height that it needs, and scrolls only if the dialog is too low.
        needed = self.choices.sizeHint().height() + FORM_SLACK
        self._form_area.setMaximumHeight(self.height() if self._tabs.isHidden() else needed)
        if report.obstacles:
            self._findings.setCurrentWidget(self.notes)
        self.flaws.show_flaws(flaws)
        self.undo_button.setEnabled(bool(self._options.repairs))
        urgent = [flaw for flaw in flaws if flaw.kind not in FOLDED]
        self.picture.mark(urgent)
        self._findings.setTabText(1, f"Re&pair ({len(urgent):,})" if urgent else "Re&pair")
        if "columns" in asked:
            self._tabs.setCurrentWidget(self.sheets)
        self.import_button.setText(VERBS[self._target])
        self.import_button.setEnabled(preview.ready_project is not None)
        self.status.setText(_status_text(report, len(asked)))


def _status_text(report: ImportReport, questions: int) -> str:
    if report.of_kind("error"):
        return "This cannot be imported as it is. Nothing has been changed."
    return f"Answer {counted(questions, 'question')} on the left to go on." if questions else ""


class NotesList(QListWidget):
    """The import's notes, with the most urgent first."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("What was guessed, corrected and skipped")
        self.setWordWrap(True)
        self.setSpacing(2)
        self.setIconSize(QSize(16, 16))
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setLayoutMode(QListWidget.LayoutMode.Batched)

    def show_report(self, report: ImportReport) -> None:
        self.clear()
        for kind, (word, name, role) in NOTE_STYLES.items():
            for note in report.of_kind(kind):
                self.addItem(QListWidgetItem(icon(name, role), f"{word}: {' '.join(note.text.split())}"))

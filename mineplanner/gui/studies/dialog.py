"""The base of the studies' dialogs: settings beside a report, with Run, Stop, Export and Adopt."""

import dataclasses
from collections.abc import Callable
from concurrent.futures import CancelledError
from typing import Annotated, Any

from msgspec import Meta
from msgspec.structs import replace
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QDialog, QFormLayout, QProgressBar, QPushButton, QSplitter, QVBoxLayout, QWidget

from mineplanner.gui.background import Worker
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.studies.preconditions import why_no_plan
from mineplanner.gui.studies.report_view import ReportView
from mineplanner.gui.theme import icon
from mineplanner.gui.widgets.fields import Field, NumberField
from mineplanner.gui.widgets.labels import Note
from mineplanner.gui.widgets.layouts import container, hbox, scroll_area, vbox
from mineplanner.gui.widgets.standard_dialogs import ask_save_file, show_error
from mineplanner.model.comparison import same_problem
from mineplanner.model.edits import delete
from mineplanner.model.problems import InputError, Item
from mineplanner.model.project import Project, with_saved_plan
from mineplanner.model.schedule import Schedule
from mineplanner.search.options import SearchOptions
from mineplanner.studies.runner import POLL_SECONDS, Runner
from mineplanner.studies.study_report import FORMATS, Listing, write_report

Seconds = Annotated[float, Meta(ge=0.1, le=86_400, description="a number of seconds from 0.1 to 86,400")]
DEFAULT_SIZE = (1260, 690)
PROGRESS_STEPS = 1000
MAX_LABEL_WIDTH = 150


def align_labels(*forms: QFormLayout) -> None:
    """Give the labels of several forms the same width, so that their fields line up. A long label wraps."""
    items = (form.itemAt(row, QFormLayout.ItemRole.LabelRole) for form in forms for row in range(form.rowCount()))
    labels = [label for item in items if item and (label := item.widget())]
    width = min(MAX_LABEL_WIDTH, max(label.sizeHint().width() for label in labels))
    for label in labels:
        label.setMinimumWidth(width)


class StudyDialog(QDialog):
    """A dialog that is not modal. A subclass fills `settings` in `build`, and calls `start` in `run`."""

    title = ""
    instructions = ""
    run_text = ""
    adopt_text = ""
    settings_width = 300

    def __init__(self, planner: PlanController, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.title)
        self.planner, self.workspace = planner, planner.workspace
        self.options = SearchOptions()
        self.worker: Worker | None = None
        self.studied_project: Project | None = None
        self.settings = vbox(spacing=6)
        self.seconds = NumberField(Seconds, "s", name="Time limit", optional=True)
        self.seconds.edit.setPlaceholderText("automatic")
        self.results = ReportView(self.workspace, self.instructions)
        self.error_note, self.hint = Note(role="error"), Note()
        self.bar = QProgressBar(maximum=PROGRESS_STEPS, textVisible=False)
        self.bar.setMaximumWidth(220)
        self.run_button = self.button(self.run_text, self.run, "play")
        self.stop_button = self.button("&Stop", self.stop, "stop")
        self.export_button = self.button("&Export…", self._export, "export-variant")
        self.adopt_button = self.button(self.adopt_text, self.adopt, "check")
        self._lay_out()
        self.run_button.setDefault(True)
        self.build()
        self.error_note.show_text("")
        self.results.row_chosen.connect(self._show_chosen)
        self.workspace.plan_changed.connect(self.refresh)
        self.workspace.document.changed.connect(self.refresh)
        self.refresh()

    def build(self) -> None:
        raise NotImplementedError

    def run(self) -> None:
        raise NotImplementedError

    def adopt(self) -> None:
        raise NotImplementedError

    def why_not_run(self) -> str:
        """Return why the study cannot be run now, or an empty text."""
        return why_no_plan(self.workspace)

    def why_not_adopt(self) -> str:
        """Return why the result cannot be adopted, or an empty text. It is called only when there is a report."""
        return ""

    @property
    def is_running(self) -> bool:
        return self.worker is not None

    @property
    def is_outdated(self) -> bool:
        then, now = self.studied_project, self.workspace.project
        return then is not None and not same_problem(then, now)

    def take(
        self, studied_project: Project, plan: Schedule, name: str, step: str, project: Project | None = None
    ) -> None:
        """Adopt a study's fleet, progress and plan as one undo step. Names and weights stay as they now are."""
        project = project or self.workspace.project
        project = delete(
            project,
            [Item("machine", each) for each in project.machine_by_id.keys() - studied_project.machine_by_id.keys()],
        )
        project = replace(project, machines=studied_project.machines, progress=studied_project.progress)
        self.planner.adopt(with_saved_plan(project, name, plan), plan, step)
        self.accept()

    def button(self, text: str, clicked: Callable[[], object], icon_name: str = "") -> QPushButton:
        button = QPushButton(text, autoDefault=False)
        if icon_name:
            button.setIcon(icon(icon_name))
        button.clicked.connect(lambda: clicked())
        return button

    def commit_fields(self) -> bool:
        """Commit every field, so that each shows its error, and return whether all are valid."""
        return all([field.commit() for field in self.findChildren(Field)])  # noqa: C419

    def search_options(self) -> SearchOptions:
        return dataclasses.replace(self.options, time_limit=self.seconds.value())

    def start(self, work: Callable[[Runner], Any], done: Callable[[Any], None]) -> None:
        """Run the work in the background. `done` is not called if it is cancelled without a result."""
        kernels, project = self.planner.kernels, self.workspace.project

        def in_background(worker: Worker) -> Any:
            while not kernels.is_ready:
                if worker.cancel.wait(POLL_SECONDS):
                    return None
            try:
                return work(Runner(on_progress=worker.report, cancel=worker.cancel))
            except CancelledError:
                return None

        def finish(outcome: Any) -> None:
            if outcome is not None:
                self.studied_project = project
                done(outcome)
                self.refresh()

        kernels.prepare()
        self.error_note.show_text("")
        self.bar.setValue(0)
        self.worker = Worker(
            self, in_background, done=finish, progress=self._show_progress, failed=self.refuse, ended=self._end
        )
        self.refresh()

    def stop(self) -> None:
        if self.worker:
            self.worker.cancel.set()

    def reject(self) -> None:
        """Stop a running study on Esc, as with a search. Otherwise close the dialog."""
        if self.worker and not self.worker.cancel.is_set():
            self.stop()
        else:
            super().reject()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.stop()
        super().closeEvent(event)

    def refuse(self, error: InputError) -> None:
        lines = str(error).splitlines()
        self.error_note.show_text("\n".join(lines if len(lines) <= 4 else [*lines[:3], f"and {len(lines) - 3:,} more"]))

    def refresh(self) -> None:
        has_report, no_run = self.results.report is not None, self.why_not_run()
        no_adopt = "Run the study first." if not has_report else self.why_not_adopt()
        outdated = "The project has changed since this study; run it again." if self.is_outdated else ""
        self.run_button.setEnabled(not self.is_running and not no_run)
        self.adopt_button.setEnabled(not (self.is_running or outdated or no_adopt))
        self.adopt_button.setToolTip(outdated or no_adopt)
        self.export_button.setEnabled(has_report)
        for widget in (self.bar, self.stop_button):
            widget.setVisible(self.is_running)
        working = "Compiling the search, once…" if self.planner.kernels.is_compiling else "Working…"
        self.hint.setText(working if self.is_running else no_run or outdated or no_adopt * has_report)

    def _lay_out(self) -> None:
        splitter = QSplitter(childrenCollapsible=False, handleWidth=12)
        splitter.addWidget(scroll_area(container(self.settings)))
        splitter.addWidget(self.results)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([self.settings_width, DEFAULT_SIZE[0] - self.settings_width])
        self.buttons = hbox(self.run_button, self.stop_button, self.bar, (self.hint, 1))
        for button in (self.export_button, self.adopt_button, self.button("Close", self.close)):
            self.buttons.addWidget(button)
        layout = QVBoxLayout(self)
        layout.addWidget(splitter, stretch=1)
        layout.addWidget(self.error_note)
        layout.addLayout(self.buttons)
        room = self.screen().availableSize()
        self.resize(min(DEFAULT_SIZE[0], room.width() - 40), min(DEFAULT_SIZE[1], room.height() - 70))

    def _show_progress(self, fraction: float) -> None:
        self.bar.setValue(round(PROGRESS_STEPS * fraction))

    def _end(self) -> None:
        self.worker = None
        self.refresh()

    def _show_chosen(self, listing: Listing, row: int) -> None:
        """Select in the mine the work whose row is chosen."""
        if listing.fields[0].kind == "heading":
            self.workspace.select_work(listing.rows[row][0])
        self.refresh()

    def _export(self) -> None:
        if report := self.results.report:
            filters = ";;".join(f"{name} (*{suffix})" for suffix, name in FORMATS.items())
            suggestion = f"{report.project.name} {report.title}.xlsx".strip()
            if path := ask_save_file(self, "Export the study", filters, suggestion):
                try:
                    write_report(report, path)
                except InputError as error:
                    show_error(self, "The study was not exported", error)
                else:
                    self.hint.setText(f"Wrote {path.name}.")

"""Autosave, recovery after a crash, and the watch for changes that others make to the open file."""

from pathlib import Path

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QWidget

from mineplanner.files.project_file import load_project
from mineplanner.gui import ask
from mineplanner.gui.background import Job
from mineplanner.gui.document import Document
from mineplanner.gui.notices import Notices
from mineplanner.gui.saving.drafts import Draft, Label, abandoned_drafts
from mineplanner.gui.saving.origin import Origin, origin_of
from mineplanner.gui.saving.project_files import ProjectFiles
from mineplanner.model.problems import InputError, quoted
from mineplanner.model.wording import date_text

AUTOSAVE_MS = 2000


class Autosave(QObject):
    def __init__(self, window: QWidget, document: Document, files: ProjectFiles, notices: Notices) -> None:
        super().__init__(window)
        self._window, self._document, self._files, self._notices = window, document, files, notices
        self._draft = Draft()
        self._offered: Draft | None = None
        self._writing: Job | None = None
        self._has_warned = False
        self._change_told = Origin()
        self._due = QTimer(self, singleShot=True, interval=AUTOSAVE_MS)
        self._due.timeout.connect(self._autosave)
        document.stepped.connect(self._schedule)
        document.undo_stack.cleanChanged.connect(self._follow_clean)
        document.opened.connect(self._forget_old_file)
        files.saved.connect(self._forget_old_file)

    def save_now(self) -> None:
        self._finish_writing()
        self._autosave()
        self._finish_writing()

    def shutdown(self) -> None:
        """For a close that the user has agreed to. Work that was offered and not taken is offered again next time."""
        self._drop_draft()
        if self._offered:
            self._offered.release()

    def offer_recovery(self) -> None:
        if (draft := self._offered or next(abandoned_drafts(), None)) is None:
            return
        self._offered, when = draft, draft.written_at()
        text = f"Unsaved work on {quoted(draft.label().title)} was kept from {date_text(when)}, {when:%H:%M}."
        choices = {"Recover": lambda: self._recover(draft), "Discard": lambda: self._discard(draft)}
        self._notices.post("recovery", text, choices)

    def look_for_outside_change(self) -> None:
        origin = self._files.origin
        if origin.path and origin.was_changed and (now := origin_of(Path(origin.path))) != self._change_told:
            self._change_told, path = now, Path(origin.path)
            text = f"{path.name} has been changed by someone else."
            self._notices.post("changed", text, {"Load their version": lambda: self._load_theirs(path)})

    def _load_theirs(self, path: Path) -> None:
        if not self._files.is_modified or ask.confirm(self._window, "Load their version", "Lose your own changes?"):
            self._files.open(path, ask_first=False)

    def _forget_old_file(self) -> None:
        self._notices.withdraw("changed")

    def _schedule(self) -> None:
        if not self._due.isActive():
            self._due.start()

    def _follow_clean(self, is_clean: bool) -> None:
        if is_clean:
            self._drop_draft()
        else:
            self._schedule()

    def _autosave(self) -> None:
        if self._writing and self._writing.is_running:
            self._due.start()
        elif self._files.is_modified:
            draft, content, label = (
                self._draft,
                self._files.content_maker(),
                Label(self._files.title, self._files.origin),
            )
            draft.claim()
            self._writing = Job(self, lambda _: draft.write(content(), label), done=self._relax, failed=self._warn)

    def _relax(self, _: object) -> None:
        self._has_warned = False
        self._notices.withdraw("autosave")

    def _warn(self, error: InputError) -> None:
        if not self._has_warned:
            self._has_warned = True
            text = f"Autosave is not working, so save often. {self._draft.path.parent} {error.problems[0]}."
            self._notices.post("autosave", text)

    def _finish_writing(self) -> None:
        if self._writing:
            self._writing.wait()

    def _drop_draft(self) -> None:
        self._due.stop()
        self._finish_writing()
        self._draft.discard()

    def _recover(self, draft: Draft) -> None:
        try:
            project = load_project(draft.path)
        except InputError as error:
            ask.complain(self._window, "The autosaved work is damaged", error)
        else:
            if self._files.adopt(project, draft.label().origin):
                self._drop_draft()
                self._draft, self._offered = draft, None  # it stays on the disk until the work is saved
        self.offer_recovery()

    def _discard(self, draft: Draft) -> None:
        draft.discard()
        self._offered = None
        self.offer_recovery()

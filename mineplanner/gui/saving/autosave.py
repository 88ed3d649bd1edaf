"""Autosaved copies of unsaved work. Each is locked by its window, so one that can be locked was left by a crash."""

import datetime as dt
import secrets
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import msgspec
from PySide6.QtCore import QLockFile, QObject, QTimer
from PySide6.QtWidgets import QWidget

from mineplanner.files.project_file import SUFFIX, load_project, project_to_bytes
from mineplanner.files.storage import read_bytes, write_bytes
from mineplanner.gui.background import Worker
from mineplanner.gui.document import Document
from mineplanner.gui.saving.project_files import Origin, ProjectFiles, origin_of
from mineplanner.gui.settings import home_folder
from mineplanner.gui.widgets.notices import Notices
from mineplanner.gui.widgets.standard_dialogs import (
    confirm,
    show_error,
)
from mineplanner.model.problems import InputError, quoted
from mineplanner.model.project import Project
from mineplanner.model.wording import date_text

AUTOSAVE_MS = 2000


class Label(msgspec.Struct, frozen=True):
    title: str = "Untitled"
    origin: Origin = Origin()


class Draft:
    """An ordinary project file, with a label beside it that says whose it is."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or home_folder() / "autosave" / f"{secrets.token_hex(8)}{SUFFIX}"
        self._label_path = self.path.with_suffix(".json")
        self._lock = QLockFile(str(self.path.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)  # stale when its process is gone, never by age

    def claim(self) -> bool:
        with suppress(OSError):
            self.path.parent.mkdir(parents=True, exist_ok=True)
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def write(self, project: Project, label: Label) -> None:
        with suppress(InputError, UnicodeError):  # the work matters more than its label
            write_bytes(self._label_path, msgspec.json.encode(label))
        write_bytes(self.path, project_to_bytes(project))

    def label(self) -> Label:
        try:
            return msgspec.json.decode(read_bytes(self._label_path), type=Label)
        except (ValueError, msgspec.DecodeError):
            return Label()

    def written_at(self) -> dt.datetime:
        try:
            return dt.datetime.fromtimestamp(self.path.stat().st_mtime)
        except OSError:
            return dt.datetime.now()

    def discard(self) -> None:
        with suppress(OSError):
            for leftover in (self.path, self._label_path, *self.path.parent.glob(f".{self.path.stem}.*.tmp")):
                leftover.unlink(missing_ok=True)
        self.release()


def abandoned_drafts() -> Iterator[Draft]:
    """The newest first. Each comes claimed, so that no other window offers it too."""
    drafts = []
    with suppress(OSError):
        drafts = [Draft(path) for path in (home_folder() / "autosave").glob(f"*{SUFFIX}")]
    return (draft for draft in sorted(drafts, key=Draft.written_at, reverse=True) if draft.claim())


class Autosave(QObject):
    def __init__(self, window: QWidget, document: Document, files: ProjectFiles, notices: Notices) -> None:
        super().__init__(window)
        self._window, self._document, self._files, self._notices = window, document, files, notices
        self._draft = Draft()
        self._offered: Draft | None = None
        self._writing: Worker | None = None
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
        if not self._files.is_modified or confirm(self._window, "Load their version", "Lose your own changes?"):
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
            self._writing = Worker(self, lambda _: draft.write(content(), label), done=self._relax, failed=self._warn)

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
            show_error(self._window, "The autosaved work is damaged", error)
        else:
            if self._files.adopt(project, draft.label().origin):
                self._drop_draft()
                self._draft, self._offered = draft, None  # it stays on the disk until the work is saved
        self.offer_recovery()

    def _discard(self, draft: Draft) -> None:
        draft.discard()
        self._offered = None
        self.offer_recovery()

"""Autosave, recovery after a crash, and a warning when someone else changes the open file."""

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
from mineplanner.gui.widgets.standard_dialogs import confirm, show_error
from mineplanner.model.problems import InputError, quoted
from mineplanner.model.project import Project
from mineplanner.model.wording import date_text

AUTOSAVE_MS = 2000


class DraftInfo(msgspec.Struct, frozen=True):
    title: str = "Untitled"
    origin: Origin = Origin()


class Draft:
    """An autosaved project file, with a `DraftInfo` in a second file.

    Its window holds a lock on it, so a draft that can be locked was left by a crash.
    """

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or home_folder() / "autosave" / f"{secrets.token_hex(8)}{SUFFIX}"
        self._info_path = self.path.with_suffix(".json")
        self._lock = QLockFile(str(self.path.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)  # stale when its process is gone, never by age

    def lock(self) -> bool:
        """Try to take the lock, and return whether this process holds it."""
        with suppress(OSError):
            self.path.parent.mkdir(parents=True, exist_ok=True)
        return self._lock.isLocked() or self._lock.tryLock(0)

    def unlock(self) -> None:
        self._lock.unlock()

    def write(self, project: Project, info: DraftInfo) -> None:
        with suppress(InputError, UnicodeError):  # the work matters more than its title
            write_bytes(self._info_path, msgspec.json.encode(info))
        write_bytes(self.path, project_to_bytes(project))

    def info(self) -> DraftInfo:
        try:
            return msgspec.json.decode(read_bytes(self._info_path), type=DraftInfo)
        except (ValueError, msgspec.DecodeError):
            return DraftInfo()

    def written_at(self) -> dt.datetime:
        try:
            return dt.datetime.fromtimestamp(self.path.stat().st_mtime)
        except OSError:
            return dt.datetime.now()

    def discard(self) -> None:
        with suppress(OSError):
            for leftover in (self.path, self._info_path, *self.path.parent.glob(f".{self.path.stem}.*.tmp")):
                leftover.unlink(missing_ok=True)
        self.unlock()


def abandoned_drafts() -> Iterator[Draft]:
    """Yield the drafts that crashes have left, newest first. Each is locked, so no other window offers it too."""
    drafts = []
    with suppress(OSError):
        drafts = [Draft(path) for path in (home_folder() / "autosave").glob(f"*{SUFFIX}")]
    return (draft for draft in sorted(drafts, key=Draft.written_at, reverse=True) if draft.lock())


class Autosave(QObject):
    def __init__(self, window: QWidget, document: Document, files: ProjectFiles, notices: Notices) -> None:
        super().__init__(window)
        self._window, self._document, self._files, self._notices = window, document, files, notices
        self._draft = Draft()
        self._offered: Draft | None = None
        self._writer: Worker | None = None
        self._has_warned = False
        self._reported_change = Origin()
        self._timer = QTimer(self, singleShot=True, interval=AUTOSAVE_MS)
        self._timer.timeout.connect(self._autosave)
        document.stepped.connect(self._schedule)
        document.undo_stack.cleanChanged.connect(self._on_clean_changed)
        document.opened.connect(self._withdraw_change_notice)
        files.saved.connect(self._withdraw_change_notice)

    def save_now(self) -> None:
        self._wait_for_writer()
        self._autosave()
        self._wait_for_writer()

    def shutdown(self) -> None:
        """Drop this window's draft on a confirmed close. Work that was offered but not recovered is kept."""
        self._drop_draft()
        if self._offered:
            self._offered.unlock()

    def offer_recovery(self) -> None:
        if (draft := self._offered or next(abandoned_drafts(), None)) is None:
            return
        self._offered, when = draft, draft.written_at()
        text = f"Unsaved work on {quoted(draft.info().title)} was kept from {date_text(when)}, {when:%H:%M}."
        choices = {"Recover": lambda: self._recover(draft), "Discard": lambda: self._discard(draft)}
        self._notices.post("recovery", text, choices)

    def check_external_change(self) -> None:
        origin = self._files.origin
        if origin.path and origin.was_changed and (now := origin_of(Path(origin.path))) != self._reported_change:
            self._reported_change, path = now, Path(origin.path)
            text = f"{path.name} has been changed by someone else."
            self._notices.post("changed", text, {"Load their version": lambda: self._load_theirs(path)})

    def _load_theirs(self, path: Path) -> None:
        if not self._files.is_modified or confirm(self._window, "Load their version", "Lose your own changes?"):
            self._files.open(path, ask_first=False)

    def _withdraw_change_notice(self) -> None:
        self._notices.withdraw("changed")

    def _schedule(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _on_clean_changed(self, is_clean: bool) -> None:
        if is_clean:
            self._drop_draft()
        else:
            self._schedule()

    def _autosave(self) -> None:
        if self._writer and self._writer.is_running:
            self._timer.start()
        elif self._files.is_modified:
            draft, content = self._draft, self._files.snapshot()
            info = DraftInfo(self._files.title, self._files.origin)
            draft.lock()
            self._writer = Worker(
                self, lambda _: draft.write(content(), info), done=self._on_written, failed=self._on_failed
            )

    def _on_written(self, _: object) -> None:
        self._has_warned = False
        self._notices.withdraw("autosave")

    def _on_failed(self, error: InputError) -> None:
        if not self._has_warned:
            self._has_warned = True
            text = f"Autosave is not working, so save often. {self._draft.path.parent} {error.problems[0]}."
            self._notices.post("autosave", text)

    def _wait_for_writer(self) -> None:
        if self._writer:
            self._writer.wait()

    def _drop_draft(self) -> None:
        self._timer.stop()
        self._wait_for_writer()
        self._draft.discard()

    def _recover(self, draft: Draft) -> None:
        try:
            project = load_project(draft.path)
        except InputError as error:
            show_error(self._window, "The autosaved work is damaged", error)
        else:
            if self._files.adopt(project, draft.info().origin):
                self._drop_draft()
                self._draft, self._offered = draft, None  # it stays on the disk until the work is saved
        self.offer_recovery()

    def _discard(self, draft: Draft) -> None:
        draft.discard()
        self._offered = None
        self.offer_recovery()

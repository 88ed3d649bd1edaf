"""Autosaved copies of unsaved work. Each is locked by its window, so one that can be locked was left by a crash."""

import datetime as dt
import secrets
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import msgspec
from PySide6.QtCore import QLockFile

from mineplanner.files.project_file import SUFFIX, project_to_bytes
from mineplanner.files.storage import read_bytes, write_bytes
from mineplanner.gui.saving.origin import Origin
from mineplanner.gui.settings import home_folder
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project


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

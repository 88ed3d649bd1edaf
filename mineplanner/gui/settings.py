"""Settings that last between runs. A missing or damaged value falls back to its default."""

import os
from pathlib import Path
from typing import TypeVar

from platformdirs import user_data_path
from PySide6.QtCore import QSettings

T = TypeVar("T")
MAX_RECENT_FILES = 8


def home_folder() -> Path:
    """Return the folder of the settings and the autosaved work."""
    return Path(os.environ.get("MINEPLANNER_HOME") or user_data_path("mineplanner", appauthor=False))


def read_setting(key: str, default: T) -> T:
    """Return a stored value. Only text and `QByteArray` come back from an INI file unchanged."""
    value = _settings().value(key)
    return value if isinstance(value, type(default)) else default


def write_setting(key: str, value: object) -> None:
    store = _settings()
    store.setValue(key, value)
    store.sync()


def _settings() -> QSettings:
    return QSettings(str(home_folder() / "settings.ini"), QSettings.Format.IniFormat)


def recent_files() -> list[Path]:
    """Return the recent projects. They are read anew each time, since another window may have added one."""
    paths = (Path(line) for line in read_setting("recent", "").splitlines() if "\0" not in line)
    return [path for path in paths if path.is_absolute()][:MAX_RECENT_FILES]


def add_recent(path: Path) -> None:
    _write_recent([path, *(other for other in recent_files() if other != path)])


def drop_recent(path: Path) -> None:
    _write_recent([other for other in recent_files() if other != path])


def clear_recent() -> None:
    _write_recent([])


def _write_recent(paths: list[Path]) -> None:
    write_setting("recent", "\n".join(map(str, paths)))

"""What the window remembers between runs. Whatever is missing or damaged falls back to its default."""

import os
from pathlib import Path
from typing import TypeVar

from platformdirs import user_data_path
from PySide6.QtCore import QSettings

T = TypeVar("T")


def home_folder() -> Path:
    """Holds the settings and the autosaved work."""
    return Path(os.environ.get("MINEPLANNER_HOME") or user_data_path("mineplanner", appauthor=False))


def recall(key: str, default: T) -> T:
    """Text or a `QByteArray`: the two kinds that come back from an INI file as they went in."""
    value = _store().value(key)
    return value if isinstance(value, type(default)) else default


def remember(key: str, value: object) -> None:
    store = _store()
    store.setValue(key, value)
    store.sync()


def _store() -> QSettings:
    return QSettings(str(home_folder() / "settings.ini"), QSettings.Format.IniFormat)

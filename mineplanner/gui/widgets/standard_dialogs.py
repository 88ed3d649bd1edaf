"""File choosers and message boxes."""

import os
import re
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from mineplanner.bundled import docs_path
from mineplanner.gui.settings import read_setting, write_setting
from mineplanner.gui.widgets.labels import escape_markup

MAX_LINES = 14

Button = QMessageBox.StandardButton


def ask_open_file(parent: QWidget | None, title: str, filters: str) -> Path | None:
    """Return the chosen file, or None. `filters` are in Qt's form: "Tables (*.csv *.xlsx);;All files (*)"."""
    name, _ = QFileDialog.getOpenFileName(parent, title, str(_last_folder()), filters)
    return _remember_folder(name) if name else None


def ask_open_files(parent: QWidget | None, title: str, filters: str) -> list[Path]:
    names, _ = QFileDialog.getOpenFileNames(parent, title, str(_last_folder()), filters)
    return [_remember_folder(name) for name in names]


def ask_save_file(parent: QWidget | None, title: str, filters: str, suggestion: str | Path) -> Path | None:
    """Return the chosen file, or None. A name without a known extension gets that of the chosen filter."""
    if isinstance(suggestion, str):
        suggestion = _last_folder() / re.sub(r'[\\/:*?"<>|\x00-\x1f]', "-", suggestion)
    name, chosen_filter = QFileDialog.getSaveFileName(parent, title, str(suggestion), filters)
    if not name:
        return None
    known = _extensions(filters)
    if not known or name.lower().endswith(known):
        return _remember_folder(name)
    path = _remember_folder(name + (_extensions(chosen_filter) or known)[0])
    # The chooser has asked only about the name as it was typed.
    if os.path.lexists(path) and not confirm(parent, title, f"{path.name} exists already. Replace it?"):
        return None
    return path


def show_error(parent: QWidget | None, title: str, problem: object) -> None:
    """Show why something could not be done. `problem` is a text or an `InputError`."""
    lines = str(problem).splitlines()
    if len(lines) > MAX_LINES:
        lines[MAX_LINES - 1 :] = [f"and {len(lines) - MAX_LINES + 1:,} more lines"]
    QMessageBox.warning(parent, title, escape_markup("\n".join(lines)))


def show_information(parent: QWidget | None, title: str, text: str) -> None:
    QMessageBox.information(parent, title, escape_markup(text))


def confirm(parent: QWidget | None, title: str, question: str) -> bool:
    return ask_question(parent, title, question, Button.Yes | Button.No, Button.No) == Button.Yes


def ask_question(parent: QWidget | None, title: str, question: str, buttons: Button, default: Button) -> Button:
    return QMessageBox.question(parent, title, escape_markup(question), buttons, default)


def _extensions(filters: str) -> tuple[str, ...]:
    return tuple(re.findall(r"\*(\.\w+)", filters.lower()))


def _last_folder() -> Path:
    folder = read_setting("folder", "")
    return Path(folder) if os.path.isdir(folder) else Path.home()  # noqa: PTH112 (Path.is_dir may raise)


def _remember_folder(name: str) -> Path:
    path = Path(name)
    if not path.is_relative_to(docs_path()):  # the tutorial's drawing lies there, and it may be read-only
        write_setting("folder", str(path.parent))
    return path

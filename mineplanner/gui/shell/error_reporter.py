"""Reports unexpected errors. The work is autosaved at once, and the details can be copied."""

import platform
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from types import TracebackType

import PySide6
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QFontDatabase, QGuiApplication
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QVBoxLayout, QWidget

from mineplanner import __version__
from mineplanner.gui.widgets.labels import Note, title_label

MAX_REPORTS = 20


class ErrorReporter(QObject):
    """`report` serves as `sys.excepthook`. An error that repeats, as one in painting does, is shown once."""

    _raised = Signal(str)

    def __init__(self, window: QWidget, autosave: Callable[[], None]) -> None:
        super().__init__(window)
        self._window = window
        self._autosave = autosave
        self._previous_hook = sys.excepthook
        self._reported: set[str] = set()
        self.dialog: ErrorDialog | None = None
        # Queued, since the error may come from the middle of a paint, or from another thread.
        self._raised.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def report(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        if details not in self._reported and len(self._reported) < MAX_REPORTS:
            self._reported.add(details)
            self._previous_hook(kind, error, trace)
            with suppress(RuntimeError):  # the window is gone
                self._raised.emit(details)

    def _show(self, details: str) -> None:
        self.dialog = self.dialog or ErrorDialog(self._window)
        self.dialog.details.appendPlainText(details)
        self.dialog.show()
        self._autosave()


class ErrorDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("error")
        self.setWindowTitle("Unexpected error")
        versions = f"Python {platform.python_version()}, PySide {PySide6.__version__}, {platform.platform()}"
        self.details = QPlainTextEdit(f"mineplanner {__version__}, {versions}\n", readOnly=True, tabChangesFocus=True)
        self.details.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        self.copy = buttons.addButton("Copy details", QDialogButtonBox.ButtonRole.ActionRole)
        self.copy.clicked.connect(lambda: QGuiApplication.clipboard().setText(self.details.toPlainText()))
        layout = QVBoxLayout(self)
        layout.addWidget(title_label("Something went wrong, but your work is kept.", 1.15))
        layout.addWidget(Note("You can save it and carry on. If you report the error, please include these details."))
        layout.addWidget(self.details)
        layout.addWidget(buttons)
        self.resize(680, 400)

"""Starts the application and runs the window."""

import gc
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from mineplanner import __version__
from mineplanner.bundled import resource_path
from mineplanner.gui.main_window import MainWindow
from mineplanner.gui.theme import apply_theme, chosen_theme
from mineplanner.gui.widgets.standard_dialogs import (
    show_error,
)
from mineplanner.model.problems import InputError

COLLECT_EVERY_MS = 500
# How long a worker's Python may keep the GUI thread waiting. The default, 5 ms, is lost on each call from Qt.
# On Windows, Python rounds the wait down to whole milliseconds, and with none left a waiting thread would spin.
SWITCH_SECONDS = 0.0011 if sys.platform == "win32" else 0.00003


class Application(QApplication):
    """macOS hands over a double-clicked file as an event, not as an argument."""

    file_opened = Signal(Path)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self.file_opened.emit(Path(event.file()))
        return super().event(event)


def run(path: Path | None) -> int:
    application = _application()
    window = MainWindow()
    if isinstance(application, Application):
        application.file_opened.connect(window.files.open)
    window.show_welcome()
    with _python_serving(window):
        window.show()
        if path:
            _open_first(window, path)
        window.autosave.offer_recovery()
        # The compiled kernels last as long as the libraries do.
        window.planner.kernels.changed.connect(lambda: gc.freeze())
        QTimer.singleShot(0, window, window.planner.kernels.prepare)
        try:
            return application.exec()
        finally:
            if window.isVisible():  # ended without a close, so nobody was asked about unsaved work
                window.autosave.save_now()
            window.shut_down()


def _open_first(window: MainWindow, path: Path) -> None:
    """A failure goes to the terminal, and to a notice for those who started the program without one."""
    try:
        window.files.load(path)
    except InputError as error:
        print(error, file=sys.stderr)
        details = partial(show_error, window, "The project cannot be opened", error)
        text = f"{path.name} cannot be opened: {error.problems[0]}"
        window.notices.post("opening", text, {"All problems": details} if len(error.problems) > 1 else {})
        window.workspace.document.opened.connect(lambda: window.notices.withdraw("opening"))


def _application() -> QApplication:
    existing = QApplication.instance()
    application = existing if isinstance(existing, QApplication) else Application(sys.argv[:1])
    application.setApplicationName("mineplanner")
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("mineplanner")
    application.setWindowIcon(QIcon(str(resource_path("icons", "mineplanner.png"))))
    apply_theme(chosen_theme())
    application.styleHints().colorSchemeChanged.connect(lambda: apply_theme(chosen_theme()))
    return application


@contextmanager
def _python_serving(window: MainWindow) -> Iterator[None]:
    """Sets the interpreter up for life beside Qt, and puts it back afterwards."""
    hook, interval = sys.excepthook, sys.getswitchinterval()
    sys.excepthook = window.errors.report
    sys.setswitchinterval(SWITCH_SECONDS)
    endings = (signal.SIGINT, signal.SIGTERM)
    handlers = {ending: signal.signal(ending, lambda *_: QApplication.exit(0)) for ending in endings}
    try:
        with collecting_on_gui_thread(window):
            yield
    finally:
        sys.excepthook = hook
        sys.setswitchinterval(interval)
        for ending, handler in handlers.items():
            signal.signal(ending, handler)


@contextmanager
def collecting_on_gui_thread(owner: QObject) -> Iterator[None]:
    """Left alone, the garbage collector runs in any thread, and a Qt object destroyed in a worker is a crash."""
    timer = QTimer(owner, interval=COLLECT_EVERY_MS)
    modules = 0

    def spare_what_lasts() -> None:
        """Widgets and libraries stay to the end, and looking through them would stall the window at each collection."""
        nonlocal modules
        if modules != len(sys.modules):
            modules = len(sys.modules)
            gc.freeze()

    timer.timeout.connect(_collect_garbage)
    timer.timeout.connect(spare_what_lasts)
    gc.disable()
    spare_what_lasts()
    timer.start()
    try:
        yield
    finally:
        gc.unfreeze()
        gc.enable()


def _collect_garbage() -> None:
    due = [
        age
        for age, (count, limit) in enumerate(zip(gc.get_count(), gc.get_threshold(), strict=True))
        if count > limit > 0
    ]
    if due:
        gc.collect(max(due))

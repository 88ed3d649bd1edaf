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
from mineplanner.gui.widgets.standard_dialogs import show_error
from mineplanner.model.problems import InputError

COLLECT_EVERY_MS = 500
# How long a worker's Python may keep the GUI thread waiting. The default, 5 ms, is lost on each call from Qt.
# On Windows, Python rounds the wait down to whole milliseconds, and with none left a waiting thread would spin.
SWITCH_SECONDS = 0.0011 if sys.platform == "win32" else 0.00003


class Application(QApplication):
    """Emits `file_opened` on macOS, which passes a double-clicked file as an event and not as an argument."""

    file_opened = Signal(Path)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self.file_opened.emit(Path(event.file()))
        return super().event(event)


def run(path: Path | None) -> int:
    """Run the window, on a project if one is given, and return the exit status."""
    application = _application()
    window = MainWindow()
    if isinstance(application, Application):
        application.file_opened.connect(window.files.open)
    window.show_welcome()
    with _interpreter_set_up(window):
        window.show()
        if path:
            _open_at_start(window, path)
        window.autosave.offer_recovery()
        # The compiled kernels stay to the end, so the collector need not scan them.
        window.planner.kernels.changed.connect(lambda: gc.freeze())
        QTimer.singleShot(0, window, window.planner.kernels.prepare)
        try:
            return application.exec()
        finally:
            if window.isVisible():  # ended by a signal, so the user was not asked about unsaved work
                window.autosave.save_now()
            window.shut_down()


def _open_at_start(window: MainWindow, path: Path) -> None:
    """Open the project. Report a failure on the terminal, and in a notice for users who have no terminal."""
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
def _interpreter_set_up(window: MainWindow) -> Iterator[None]:
    """Set the exception hook, the thread switch interval, signals and garbage collection for running beside Qt."""
    hook, interval = sys.excepthook, sys.getswitchinterval()
    sys.excepthook = window.errors.report
    sys.setswitchinterval(SWITCH_SECONDS)
    signals = (signal.SIGINT, signal.SIGTERM)
    handlers = {number: signal.signal(number, lambda *_: QApplication.exit(0)) for number in signals}
    try:
        with collecting_on_gui_thread(window):
            yield
    finally:
        sys.excepthook = hook
        sys.setswitchinterval(interval)
        for number, handler in handlers.items():
            signal.signal(number, handler)


@contextmanager
def collecting_on_gui_thread(owner: QObject) -> Iterator[None]:
    """Collect garbage from a timer only, because destroying a Qt object in a worker thread crashes the program."""
    timer = QTimer(owner, interval=COLLECT_EVERY_MS)
    module_count = 0

    def freeze_after_imports() -> None:
        """Exempt all that exists after an import, since scanning the libraries would stall each collection."""
        nonlocal module_count
        if module_count != len(sys.modules):
            module_count = len(sys.modules)
            gc.freeze()

    timer.timeout.connect(_collect_garbage)
    timer.timeout.connect(freeze_after_imports)
    gc.disable()
    freeze_after_imports()
    timer.start()
    try:
        yield
    finally:
        gc.unfreeze()
        gc.enable()


def _collect_garbage() -> None:
    generations = [
        generation
        for generation, (count, limit) in enumerate(zip(gc.get_count(), gc.get_threshold(), strict=True))
        if count > limit > 0
    ]
    if generations:
        gc.collect(max(generations))

"""Every test of the window has its own settings, answers dialogs from a script, and may leave no thread behind."""

import threading

import pytest
from PySide6.QtCore import QCoreApplication, QEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QMessageBox

from mineplanner.gui.background import stop_workers
from mineplanner.gui.main_window import MainWindow
from mineplanner.gui.planning.pool import allow_background_work
from mineplanner.gui.theme import apply_theme
from mineplanner.gui.workspace import Workspace
from mineplanner.search.warmup import compile_kernels
from tests.gui.planner_ui import PlannerUi, shorten_background_rounds
from tests.mines import instance, tee, tee_schedule


class Dialogs:
    """Stands in for the user: `files` and `answers` are taken in turn, and every message is kept in `messages`."""

    def __init__(self):
        self.files = []
        self.answers = []
        self.messages = []

    def file(self, *_args, **_options):
        return (str(self.files.pop(0)) if self.files else "", "")

    def all_files(self, *_args, **_options):
        names, self.files = [str(file) for file in self.files], []
        return (names, "")

    def message(self, _parent, _title, text, *_buttons):
        self.messages.append(text)
        return QMessageBox.StandardButton.Ok

    def question(self, _parent, _title, text, *_buttons):
        self.messages.append(text)
        return self.answers.pop(0) if self.answers else QMessageBox.StandardButton.Discard


@pytest.fixture(scope="session", autouse=True)
def _themed(qapp):
    apply_theme("light")


@pytest.fixture(autouse=True)
def _isolated(qapp, tmp_path_factory, monkeypatch):
    monkeypatch.setenv("MINEPLANNER_HOME", str(tmp_path_factory.mktemp("home")))
    allow_background_work(False)  # so that a plan depends on what the test does, and not on when
    before = set(threading.enumerate())
    yield
    stop_workers()
    assert [thread.name for thread in set(threading.enumerate()) - before] == []


@pytest.fixture(autouse=True)
def dialogs(qapp):
    script = Dialogs()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(QFileDialog, "getOpenFileName", script.file)
        patch.setattr(QFileDialog, "getSaveFileName", script.file)
        patch.setattr(QFileDialog, "getOpenFileNames", script.all_files)
        patch.setattr(QMessageBox, "warning", script.message)
        patch.setattr(QMessageBox, "information", script.message)
        patch.setattr(QMessageBox, "question", script.question)
        yield script


@pytest.fixture
def workspace(qapp):
    return Workspace()


@pytest.fixture
def new_window(dialogs):
    """Opens another window each time it is called."""
    windows = []

    def open_one():
        windows.append(window := MainWindow())
        window.leave_welcome()
        window.show()
        window.activateWindow()
        QTest.qWaitForWindowActive(window)
        return window

    yield open_one
    dialogs.answers.clear()
    for window in windows:
        window.close()
        window.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def window(new_window):
    return new_window()


@pytest.fixture
def ui(qtbot):
    compile_kernels()
    ui = PlannerUi(qtbot)
    qtbot.addWidget(ui)
    with qtbot.waitActive(ui):
        ui.show()
    yield ui
    ui.planner.shutdown()


@pytest.fixture
def tee_ui(ui):
    """With the plan that was worked by hand."""
    ui.open(tee(), tee_schedule())
    return ui


@pytest.fixture
def pooled_ui(ui, monkeypatch):
    """A mine that has been left open until the background work has ended."""
    shorten_background_rounds(monkeypatch)
    allow_background_work(True)
    ui.open(instance("levels-13-busy"))
    ui.wait_for_pool()
    return ui

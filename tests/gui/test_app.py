import gc
import sys
import threading

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication, QLabel, QWidget

from mineplanner.bundled import examples
from mineplanner.files.project_file import load_project
from mineplanner.gui import app
from mineplanner.gui.main_window import MainWindow
from mineplanner.gui.settings import home_folder
from tests.gui.events import click
from tests.mines import tee


@pytest.mark.qt_no_exception_capture
def test_the_program_reports_an_error_keeps_the_work_and_collects_only_on_its_thread(qtbot, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", lambda *_: None)
    collectors = set()

    def note_collector(*_):
        collectors.add(threading.current_thread())

    def is_collected_after_more_litter():
        """Objects that are freed meanwhile count against the litter, so one heap of it may not be enough."""
        litter = threading.Thread(target=lambda: [[].append(cycle := []) or cycle.append(cycle) for _ in range(9999)])
        litter.start()
        litter.join()
        return bool(collectors)

    def session(_application):
        [window] = [
            each for each in QApplication.topLevelWidgets() if isinstance(each, MainWindow) and each.isVisible()
        ]
        window.workspace.document.edit("Replace", tee())
        QTimer.singleShot(0, lambda: 1 / 0)
        qtbot.waitUntil(lambda: window.errors.dialog is not None)
        click(window.errors.dialog.copy)
        gc.callbacks.append(note_collector)
        qtbot.waitUntil(is_collected_after_more_litter)
        gc.callbacks.remove(note_collector)
        drafts = [load_project(path) for path in (home_folder() / "autosave").glob("*.mineplan")]
        window.errors.dialog.close()
        window.close()
        return 0 if [draft.headings for draft in drafts] == [tee().headings] else 1

    monkeypatch.setattr(QApplication, "exec", session)
    gc.enable()
    assert app.run(examples()[0].path) == 0
    assert "ZeroDivisionError" in QGuiApplication.clipboard().text()
    assert collectors == {threading.main_thread()}


def test_a_broken_file_at_the_start_is_told_without_blocking(monkeypatch, tmp_path, dialogs, capsys):
    def session(_application):
        notices = [each.findChild(QWidget, "notice:opening") for each in QApplication.topLevelWidgets()]
        [notice] = filter(None, notices)
        assert "no.mineplan cannot be opened" in notice.findChild(QLabel).text()
        notice.window().close()
        return 0

    monkeypatch.setattr(QApplication, "exec", session)
    assert (app.run(tmp_path / "no.mineplan"), dialogs.messages) == (0, [])
    assert "no.mineplan" in capsys.readouterr().err

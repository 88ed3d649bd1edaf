import gc
import sys
import threading
from collections import Counter

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction, QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QGraphicsView, QLabel, QSlider, QWidget

from mineplanner.bundled import examples
from mineplanner.files.project_file import load_project
from mineplanner.gui import app, theme
from mineplanner.gui.frame.tabs import TABS
from mineplanner.gui.main_window import MainWindow
from mineplanner.gui.settings import home_folder
from mineplanner.model import edits
from mineplanner.model.criterion import TERM_NAMES
from mineplanner.model.problems import Item
from tests.gui.hands import click, click_button, click_row, menu_actions, press, settle
from tests.mines import tee, with_heading


def test_automation_finds_the_agreed_names(window):
    assert window.findChild(QGraphicsView, "network").isVisible()
    assert window.findChild(QWidget, "gantt")
    assert window.findChild(QWidget, "summary").findChild(QLabel, "summary:cost")
    assert all(window.findChild(QSlider, f"weight:{name}") for name in TERM_NAMES)


def test_no_key_is_bound_twice_and_a_disabled_action_says_why(window):
    for key in TABS:
        window.tabs.view(key)
    actions = [
        each for each in window.findChildren(QAction) if each.shortcutContext() == Qt.ShortcutContext.WindowShortcut
    ]
    bindings = Counter(keys.toString() for action in actions for keys in action.shortcuts())
    assert [keys for keys, count in bindings.items() if count > 1] == []
    assert {"V", "H", "F", "F5", "Esc"} <= set(bindings)
    disabled = [action for action in menu_actions(window.menuBar()) if not action.isEnabled()]
    assert disabled
    assert [action.text() for action in disabled if action.statusTip() in ("", action.property("tip"))] == []


def test_a_small_screen_leaves_the_network_and_the_gantt_room(window):
    window.files.open(examples()[1].path)
    window.resize(1366, 700)
    for key in reversed(TABS):
        window.tabs.bring_forward(key)
        settle(window)
    assert (window.width(), window.height()) == (1366, 700)
    assert window.network.view.width() >= 760
    assert window.network.view.height() >= 240
    assert window.tabs.height() >= 220


def test_the_welcome_opens_an_example_and_gives_way_to_drawing(window):
    window.show_welcome()
    settle(window)
    press("H")
    assert not window.welcome.isVisible()
    window.show_welcome()
    click_button(window.welcome, examples()[0].name)
    assert (window.workspace.project, window.welcome.isVisible()) == (load_project(examples()[0].path), False)


def test_the_keyboard_reaches_every_tab_and_panel(window):
    window.workspace.document.open(tee())
    window.workspace.select([Item("heading", "East")])
    press("Ctrl+2")
    assert window.tabs.view("headings").view.hasFocus()
    reached = set()
    for _ in range(6):
        press("F6")
        reached |= {title for title, dock in window.places.docks.items() if dock.isAncestorOf(window.focusWidget())}
    assert reached >= {"Fleet", "Inspector", "Weights"}


def test_problems_follow_the_edits_and_lead_to_their_item(window, qtbot):
    workspace, panel = window.workspace, window.tabs.bring_forward("problems")
    workspace.document.open(tee())
    workspace.document.edit("Cut", edits.delete(tee(), [Item("heading", "Main")]))
    qtbot.waitUntil(lambda: window.tabs.tabText(window.tabs.currentIndex()) == "Problems (4)")
    with qtbot.waitSignal(workspace.reveal_requested):
        click_row(panel.list, panel.list.model().index(0))
    assert workspace.selection.items == (Item("heading", "East"),)
    press("Ctrl+Z")
    qtbot.waitUntil(lambda: workspace.problems == [])


def test_a_date_that_is_proved_impossible_is_a_problem(window, qtbot):
    window.workspace.document.open(with_heading(tee(), "East", due=3.0))
    qtbot.waitUntil(lambda: bool(window.workspace.problems), timeout=30_000)
    assert window.workspace.problems[0][1:] == (Item("heading", "East"), "impossible")


def test_the_layout_and_the_theme_are_remembered(window, new_window, qtbot):
    window.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, window.places.docks["Fleet"])
    window.places.docks["Plans"].close()
    [dark] = [action for action in menu_actions(window.menuBar()) if action.text() == "&Dark"]
    with qtbot.waitSignal(window.workspace.theme_changed):
        dark.trigger()
    seen = (theme.is_dark(), theme.chosen_theme())
    theme.apply_theme("light")
    window.close()
    again = new_window()
    assert again.dockWidgetArea(again.places.docks["Fleet"]) == Qt.DockWidgetArea.RightDockWidgetArea
    assert (again.places.docks["Plans"].isVisible(), seen) == (False, (True, "dark"))


@pytest.mark.parametrize(
    "damage",
    [b"\xff\xfe\0[[", b"[General]\ndocks=@ByteArray(\\0\\0\\0\\xff\\0)\ngeometry=7\ntheme=a,b\nrecent=@Rect(1)\n"],
)
def test_damaged_settings_fall_back_to_the_first_layout(new_window, damage):
    (home_folder() / "settings.ini").write_bytes(damage)
    window = new_window()
    window.show_welcome()
    assert all(dock.isVisible() for dock in window.places.docks.values())
    assert theme.chosen_theme() == "system"


def test_closing_takes_python_s_data_off_the_clipboard_or_the_exit_would_crash(window):
    window.workspace.document.open(tee())
    press("Ctrl+A")
    press("Ctrl+C")
    assert QGuiApplication.clipboard().mimeData().formats()
    window.close()
    left = QGuiApplication.clipboard().mimeData()
    assert left is None or left.formats() == []


def test_help_reads_and_searches_the_manual(window):
    press("F1")
    manual = window.findChild(QWidget, "help")
    assert "Shortcuts" in manual.browser.toPlainText()
    QTest.keyClicks(manual.search, "ten minutes")
    assert manual.browser.textCursor().selectedText().lower() == "ten minutes"


@pytest.mark.qt_no_exception_capture
def test_the_program_reports_an_error_keeps_the_work_and_collects_only_on_its_thread(qtbot, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", lambda *_: None)
    collectors = set()

    def note_collector(*_):
        collectors.add(threading.current_thread())

    def session(_application):
        [window] = [
            each for each in QApplication.topLevelWidgets() if isinstance(each, MainWindow) and each.isVisible()
        ]
        window.workspace.document.edit("Replace", tee())
        QTimer.singleShot(0, lambda: 1 / 0)
        qtbot.waitUntil(lambda: window.errors.dialog is not None)
        click(window.errors.dialog.copy)
        gc.callbacks.append(note_collector)
        litter = threading.Thread(target=lambda: [[].append(cycle := []) or cycle.append(cycle) for _ in range(9999)])
        litter.start()
        litter.join()
        qtbot.waitUntil(lambda: bool(collectors))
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


def test_each_example_opens_on_a_plan_that_is_on_time(window):
    for example in examples():
        window.files.open(example.path)
        assert window.findChild(QLabel, "summary:punctuality").text() == "all on time"

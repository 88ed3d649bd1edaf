from PySide6.QtGui import QDesktopServices, QGuiApplication
from PySide6.QtWidgets import QGraphicsView, QLabel, QSlider, QWidget

from mineplanner.bundled import examples
from mineplanner.model import edits
from mineplanner.model.criterion import TERM_NAMES
from mineplanner.model.problems import Item
from tests.gui.events import click_button, click_row, press
from tests.mines import tee, with_heading


def test_automation_finds_the_agreed_names(window):
    assert window.findChild(QGraphicsView, "network").isVisible()
    assert window.findChild(QWidget, "gantt")
    assert window.findChild(QWidget, "summary").findChild(QLabel, "summary:cost")
    assert all(window.findChild(QSlider, f"weight:{name}") for name in TERM_NAMES)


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


def test_closing_takes_python_s_data_off_the_clipboard_or_the_exit_would_crash(window):
    window.workspace.document.open(tee())
    press("Ctrl+A")
    press("Ctrl+C")
    assert QGuiApplication.clipboard().mimeData().formats()
    window.close()
    left = QGuiApplication.clipboard().mimeData()
    assert left is None or left.formats() == []


def test_each_example_opens_on_a_plan_that_is_on_time(window):
    for example in examples():
        window.files.open(example.path)
        assert window.findChild(QLabel, "summary:punctuality").text() == "all on time"


def test_the_status_bar_offers_to_open_a_file_that_was_just_exported(window, dialogs, qtbot, tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url.fileName()) or True)
    window.files.open(examples()[0].path)
    dialogs.files.append(tmp_path / "tasks.csv")
    with qtbot.waitSignal(window.workspace.exported, timeout=60_000):
        next(action for action in window.exporter.menu.actions() if "CSV" in action.text()).trigger()
    click_button(window.statusBar(), "Open last export")
    assert opened == ["tasks.csv"]

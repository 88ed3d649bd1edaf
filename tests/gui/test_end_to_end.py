import datetime as dt

from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QTableView, QToolButton

from mineplanner.model.wording import money
from mineplanner.search.options import SearchOptions
from mineplanner.search.warmup import compile_kernels
from tests.gui.events import click, click_button, click_row, editor, settle, type_into
from tests.mines import assert_valid

CHAINS = (((150, 200), (300, 200), (450, 200), (600, 200)), ((300, 200), (300, 100), (450, 100), (450, 200)))


def draw(view, chain):
    for point in chain:
        QTest.mouseMove(view, QPoint(*point))
        click(view, QPoint(*point))
    QTest.mouseClick(view, Qt.MouseButton.RightButton, pos=QPoint(*chain[-1]))


def pick_a_date(field):
    click(field.findChild(QToolButton))
    months = QApplication.activePopupWidget()
    for _ in range(6):
        click(months.findChild(QToolButton, "qt_calendar_nextmonth"))
    days = months.findChild(QTableView)
    click_row(days, days.model().index(3, 3))


def test_a_mine_drawn_by_mouse_is_planned_saved_and_found_the_same(window, new_window, dialogs, qtbot, tmp_path):
    compile_kernels()
    window.planner.search.options = SearchOptions(iterations=20, workers=1)
    view, workspace = window.network.view.viewport(), window.workspace
    click_button(window, "Draw headings")
    for chain in CHAINS:
        draw(view, chain)
    click_button(window, "Select")
    click(view, QPoint(525, 200))
    pick_a_date(editor(window, "heading:due"))
    window.activateWindow()
    settle(window)
    type_into(editor(window, "machine type:drive_rate"), "12,5", enter=False)
    with qtbot.waitSignal(window.planner.search.finished, timeout=60_000):
        click_button(window, "Optimise")

    drawn, plan = workspace.project, workspace.plan
    assert (len(drawn.crossings), len(drawn.headings), drawn.machine_types[0].drive_rate) == (6, 6, 12.5)
    assert drawn.heading_by_id["H3"].due > drawn.calendar.start + dt.timedelta(days=150)
    assert_valid(drawn, plan.schedule)
    assert money(plan.schedule.cost.total, "EUR") in window.findChild(QLabel, "summary:cost").text()

    dialogs.files += [tmp_path / "drawn.mineplan"] * 2
    click_button(window, "Save")
    assert window.close()
    again = new_window()
    click_button(again, "Open")
    assert (replace(again.workspace.project, plans=()), again.isWindowModified(), dialogs.messages) == (
        drawn,
        False,
        [],
    )
    assert again.workspace.plan.schedule.tasks == plan.schedule.tasks

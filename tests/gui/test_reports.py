import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolBar

from mineplanner.gui.frame.tabs import Tabs
from mineplanner.gui.reports import ReportsTab
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model.schedule import SavedPlan
from tests.exporting.plans import stoping, tee_in_progress
from tests.mines import tee_schedule


class Desk:
    def __init__(self, qtbot, workspace):
        self.qtbot, self.workspace, self.tab = qtbot, workspace, ReportsTab(workspace)
        qtbot.addWidget(self.tab)
        self.tab.resize(1100, 260)
        self.tab.show()

    def show(self, project, schedule):
        self.workspace.document.open(project)
        self.workspace.show_plan(ShownPlan(project, schedule))
        self.settle()

    def choose(self, box, text):
        assert box.isVisible()
        while box.currentText() != text:
            row = box.findText(text)
            assert row >= 0
            self.qtbot.keyClick(box, Qt.Key.Key_Down if row > box.currentIndex() else Qt.Key.Key_Up)
        self.settle()

    def settle(self):
        self.qtbot.waitUntil(lambda: not self.tab.is_busy, timeout=60_000)

    def column(self, title):
        model = self.tab.table.model()
        titles = [model.headerData(place, Qt.Orientation.Horizontal) for place in range(model.columnCount())]
        return [model.index(row, titles.index(title)).data() for row in range(model.rowCount())]

    def words_on_chart(self):
        return {label.text for label in self.tab.chart.picture.labels}


@pytest.fixture
def desk(qtbot, workspace):
    return Desk(qtbot, workspace)


def test_figures_by_period_and_attribute(desk):
    assert ("once there is a plan" in desk.tab.hint.text(), desk.tab.export.isEnabled()) == (True, False)
    desk.workspace.show_plan(ShownPlan(*stoping()))
    desk.tab.refresh()
    assert desk.tab.hint.text() == "Working it out…"
    desk.show(*stoping())
    assert desk.column("Total cost (EUR)")[-1] == "291,000"
    desk.choose(desk.tab.unit, "By quarter")
    desk.choose(desk.tab.measure, "hoist")
    desk.choose(desk.tab.grouping, "By level")
    assert (desk.column("Quarter"), desk.column("L1")) == (["Q1 2026", "Total"], ["6,000.0", "6,000.0"])
    assert {"hoist (t) by quarter and level", "Cumulative", "L2"} <= desk.words_on_chart()


def test_the_progress_map_is_exported_as_it_is_shown(desk, qtbot, dialogs, tmp_path):
    desk.show(*stoping())
    desk.choose(desk.tab.kind, "Progress map")
    desk.choose(desk.tab.unit, "By week")
    assert "W2 2026" in desk.words_on_chart()
    dialogs.files.append(tmp_path / "weeks.dxf")
    qtbot.mouseClick(desk.tab.findChild(QToolBar).widgetForAction(desk.tab.export), Qt.MouseButton.LeftButton)
    qtbot.waitUntil((tmp_path / "weeks.dxf").exists, timeout=60_000)
    assert "2026-W04 faces" in (tmp_path / "weeks.dxf").read_text("utf-8")


def test_the_look_ahead_starts_at_the_status_date_or_the_time_cursor(desk):
    desk.show(*tee_in_progress())
    desk.choose(desk.tab.kind, "Look-ahead")
    desk.choose(desk.tab.machine, "RH-1")
    assert desk.column("Done before (m)")[0] == "20.0"
    desk.workspace.set_time(30.0)
    desk.settle()
    assert desk.column("Work") == ["South", "Metres"]


def test_a_baseline_is_a_saved_plan(desk):
    project, schedule = tee_in_progress()
    desk.show(project, schedule)
    desk.choose(desk.tab.kind, "Metres against a baseline")
    assert "Save plan" in desk.tab.hint.text()
    desk.show(replace(project, plans=(SavedPlan("Budget", tee_schedule()),)), schedule)
    assert (desk.column("Actual (m)")[-1], desk.tab.note.text()) == (
        "90.0",
        "Against Budget, the plan ends 3 days later",
    )
    desk.choose(desk.tab.kind, "Dates against a baseline")
    assert desk.column("Days later") == ["3.0", "3.0", "0.0"]


def test_the_windows_tab_follows_an_edit_that_changes_no_plan(window, qtbot):
    project, schedule = stoping()
    window.workspace.document.open(replace(project, plans=(SavedPlan("Budget", schedule),)))
    tab = window.findChild(Tabs).bring_forward("reports")
    window.workspace.document.edit("Discount", replace(window.workspace.project, discount_rate=8.0))
    qtbot.waitUntil(lambda: "at 8% a year" in tab.note.text(), timeout=120_000)
    assert tab.table.records[-1][2] == 291_000

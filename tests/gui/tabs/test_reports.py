import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolBar

from mineplanner.gui.shell.tab_widget import TabWidget
from mineplanner.gui.tabs.reports import ReportsTab
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model.schedule import SavedPlan
from tests.files.exporting.plans import stoping, tee_in_progress
from tests.gui.events import is_up_to_date
from tests.mines import tee_schedule


class ReportsUi:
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
        self.qtbot.waitUntil(lambda: is_up_to_date(self.tab), timeout=60_000)

    def column(self, title):
        model = self.tab.table.model()
        titles = [model.headerData(place, Qt.Orientation.Horizontal) for place in range(model.columnCount())]
        return [model.index(row, titles.index(title)).data() for row in range(model.rowCount())]

    def words_on_chart(self):
        return {label.text for label in self.tab.chart.picture.labels}


@pytest.fixture
def ui(qtbot, workspace):
    return ReportsUi(qtbot, workspace)


def test_figures_by_period_and_attribute(ui):
    assert ("once there is a plan" in ui.tab.hint.text(), ui.tab.export.isEnabled()) == (True, False)
    ui.workspace.show_plan(ShownPlan(*stoping()))
    ui.tab.refresh()
    assert ui.tab.hint.text() == "Working it out…"
    ui.show(*stoping())
    assert ui.column("Total cost (EUR)")[-1] == "291,000"
    ui.choose(ui.tab.unit, "By quarter")
    ui.choose(ui.tab.measure, "hoist")
    ui.choose(ui.tab.grouping, "By level")
    assert (ui.column("Quarter"), ui.column("L1")) == (["Q1 2026", "Total"], ["6,000.0", "6,000.0"])
    assert {"hoist (t) by quarter and level", "Cumulative", "L2"} <= ui.words_on_chart()


def test_the_progress_map_is_exported_as_it_is_shown(ui, qtbot, dialogs, tmp_path):
    ui.show(*stoping())
    ui.choose(ui.tab.kind, "Progress map")
    ui.choose(ui.tab.unit, "By week")
    assert "W2 2026" in ui.words_on_chart()
    dialogs.files.append(tmp_path / "weeks.dxf")
    qtbot.mouseClick(ui.tab.findChild(QToolBar).widgetForAction(ui.tab.export), Qt.MouseButton.LeftButton)
    qtbot.waitUntil((tmp_path / "weeks.dxf").exists, timeout=60_000)
    assert "2026-W04 faces" in (tmp_path / "weeks.dxf").read_text("utf-8")


def test_the_look_ahead_starts_at_the_status_date_or_the_time_cursor(ui):
    ui.show(*tee_in_progress())
    ui.choose(ui.tab.kind, "Look-ahead")
    ui.choose(ui.tab.machine, "RH-1")
    assert ui.column("Done before (m)")[0] == "20.0"
    ui.workspace.set_time(30.0)
    ui.settle()
    assert ui.column("Work") == ["South", "Metres"]


def test_a_baseline_is_a_saved_plan(ui):
    project, schedule = tee_in_progress()
    ui.show(project, schedule)
    ui.choose(ui.tab.kind, "Metres against a baseline")
    assert "Save plan" in ui.tab.hint.text()
    ui.show(replace(project, plans=(SavedPlan("Budget", tee_schedule()),)), schedule)
    assert (ui.column("Actual (m)")[-1], ui.tab.note.text()) == (
        "90.0",
        "Against Budget, the plan ends 3 days later",
    )
    ui.choose(ui.tab.kind, "Dates against a baseline")
    assert ui.column("Days later") == ["3.0", "3.0", "0.0"]


def test_the_windows_tab_follows_an_edit_that_changes_no_plan(window, qtbot):
    project, schedule = stoping()
    window.workspace.document.open(replace(project, plans=(SavedPlan("Budget", schedule),)))
    tab = window.findChild(TabWidget).bring_forward("reports")
    window.workspace.document.edit("Discount", replace(window.workspace.project, discount_rate=8.0))
    qtbot.waitUntil(lambda: "at 8% a year" in tab.note.text(), timeout=120_000)
    assert tab.table.records[-1][2] == 291_000

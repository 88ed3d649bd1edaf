from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication

from mineplanner.gui.workspace import ShownPlan
from mineplanner.model.figures import assess
from mineplanner.model.jobs import Job
from mineplanner.model.problems import Item
from mineplanner.model.schedule import JobTask
from tests.gui.events import choose, click, click_row, press, settle
from tests.gui.panels.table.cells import cell, column, type_cell
from tests.mines import tee, tee_schedule, with_heading


def test_the_selection_is_shared_both_ways(table, workspace):
    click_row(table.view, cell(table, 1, "Name"))
    click_row(table.view, cell(table, 2, "Name"), Qt.KeyboardModifier.ShiftModifier)
    assert workspace.selection.ids("heading") == ["East", "North"]
    workspace.select([Item("heading", "South"), Item("crossing", "A")])
    assert [index.row() for index in table.view.selectionModel().selectedRows()] == [3]
    assert workspace.selection.ids("crossing") == ["A"]


def test_a_letter_starts_an_edit_and_not_a_tool(window):
    window.workspace.document.open(tee())
    table = window.tabs.bring_forward("headings")
    click_row(table.view, cell(table, 1, "Name"))
    for key in ("H", "V", "Return"):
        press(key)
    settle(table)
    assert (window.workspace.project.headings[1].name.lower(), window.network.select_tool.isChecked()) == ("hv", True)


def test_a_new_plan_leaves_what_is_being_typed(table, workspace):
    type_cell(table, 1, "Name", "Gate")
    workspace.document.edit("Elsewhere", with_heading(tee(), "Main", notes="wet"))
    workspace.show_plan(ShownPlan(workspace.project, tee_schedule()))
    settle(table)
    assert QApplication.focusWidget().text() == "Gate"


def test_delete_clears_cells_or_takes_whole_rows(table, workspace):
    click_row(table.view, cell(table, 1, "Due"))
    press("Delete")
    assert workspace.project == with_heading(tee(), "East", due=None)
    click(table.view.verticalHeader().viewport(), QPoint(5, table.view.rowViewportPosition(3) + 8))
    press("Delete")
    assert column(table, "Id") == ["Main", "East", "North"]


def test_a_simple_mine_has_a_simple_table(table):
    assert not any(each.isVisible() for each in (table.bar.kinds, table.bar.grouping, table.bar.whole_roadways))
    assert {"Cost if late (€/day)", "Closed to", "Gradient (%)"}.isdisjoint(each.title for each in table.model.columns)
    choose(table.bar.more, "Closed to")
    type_cell(table, 1, "Closed to", "roadheader\r")
    assert column(table, "Closed to") == ["", "roadheader", "", ""]


def test_selecting_a_job_turns_the_table_to_the_jobs(table, workspace):
    project = replace(tee(), jobs=(Job("Panel", 5.0, after=("East",)),))
    workspace.document.open(project)
    workspace.show_plan(ShownPlan(project, assess(project, [*tee_schedule().tasks, JobTask("Panel", 32, 37)])))
    workspace.select([Item("job", "Panel")])
    assert column(table, "Development float (days)") == ["7"]
    type_cell(table, 0, "Duration (days)", "12\r")
    settle(table)
    assert workspace.project.jobs[0].days == 12

import datetime as dt

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from mineplanner.gui.panels.table.panel import HeadingsTable
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model import edits
from mineplanner.model.figures import assess
from mineplanner.model.jobs import Job
from mineplanner.model.problems import Item
from mineplanner.model.schedule import JobTask
from tests.gui.hands import choose, click, click_row, press, settle, shown
from tests.mines import random_project, tee, tee_schedule, with_heading


@pytest.fixture
def table(qtbot, workspace):
    workspace.document.open(tee())
    return shown(qtbot, HeadingsTable(workspace), (900, 300))


def cell(table, row, title):
    return table.model.index(row, [column.title for column in table.model.columns].index(title))


def column(table, title):
    settle(table)
    return [cell(table, row, title).data() for row in range(table.model.rowCount())]


def paste(text):
    QGuiApplication.clipboard().setText(text)
    press("Ctrl+V")


def type_cell(table, row, title, text):
    click_row(table.view, cell(table, row, title))
    press("F2")
    QTest.keyClicks(QApplication.focusWidget(), text)


def test_a_click_on_a_title_sorts_with_blanks_last(table):
    header = table.view.horizontalHeader()
    place = QPoint(header.sectionViewportPosition(cell(table, 0, "Due").column()) + 20, 8)
    click(header.viewport(), place)
    assert column(table, "Id") == ["East", "North", "South", "Main"]
    click(header.viewport(), place)
    assert column(table, "Id") == ["South", "North", "East", "Main"]


def test_the_filter_keeps_rows_with_every_word(table, workspace):
    workspace.show_plan(ShownPlan(tee(), tee_schedule()))
    QTest.keyClicks(table.bar.filter, "TH rh-1")
    assert column(table, "Id") == ["South"]
    assert (column(table, "Ends"), column(table, "Margin (days)")) == (["24 Feb 2026"], ["3"])


def test_the_selection_is_shared_both_ways(table, workspace):
    click_row(table.view, cell(table, 1, "Name"))
    click_row(table.view, cell(table, 2, "Name"), Qt.KeyboardModifier.ShiftModifier)
    assert workspace.selection.ids("heading") == ["East", "North"]
    workspace.select([Item("heading", "South"), Item("crossing", "A")])
    assert [index.row() for index in table.view.selectionModel().selectedRows()] == [3]
    assert workspace.selection.ids("crossing") == ["A"]


def test_a_cell_is_edited_or_refused(table, workspace):
    type_cell(table, 1, "Length (m)", "12,5")
    press("Return")
    settle(table)
    assert workspace.project == with_heading(tee(), "East", length=12.5)
    type_cell(table, 0, "Due", "soon")
    press("Return")
    settle(table)
    assert table.refusal.text().startswith("Heading 'Main': Due:")
    assert workspace.document.undo_stack.count() == 1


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


def test_a_block_is_pasted_as_one_step_or_not_at_all(table, workspace):
    click_row(table.view, cell(table, 1, "Length (m)"))
    paste("10,5\t2026-03-02\r\n-1\t\r\n")
    assert (workspace.project, "'North'" in table.refusal.text()) == (tee(), True)
    paste("10,5\t2026-03-02\r\n20\t\r\n")
    east = with_heading(tee(), "East", length=10.5, due=dt.date(2026, 3, 2))
    assert workspace.project == with_heading(east, "North", length=20, due=None)
    assert workspace.document.undo_stack.count() == 1
    paste("1\n2\n3\n4\n")
    assert "do not fit" in table.refusal.text()


def test_a_unit_in_a_pasted_title_is_converted(table, workspace):
    table.view.setFocus()
    paste("Id\tLength (ft)\nSouth\t100\n")
    assert workspace.project.lengths["South"] == pytest.approx(30.48)


def test_pasted_numbers_settle_one_anothers_decimal_sign(table, workspace):
    click_row(table.view, cell(table, 1, "Length (m)"))
    paste("12,5\n1,125\n")
    assert [workspace.project.lengths[name] for name in ("East", "North")] == [12.5, 1.125]


def test_cells_under_titles_find_their_headings(table, workspace):
    table.view.setFocus()
    paste("due\tID\tone_way\n99\tSouth\tTRUE\n")
    assert workspace.project == with_heading(tee(), "South", due=99.0, one_way=True)


@pytest.mark.parametrize("seed", range(3))
def test_the_whole_table_comes_back_from_the_clipboard_unchanged(table, workspace, seed):
    project = with_heading(random_project(seed, format_2=True), "H0", name="=1+1", notes='two\nlines, "quoted"')
    workspace.document.open(project)
    table.view.setFocus()
    press("Ctrl+A")
    press("Ctrl+C")
    assert "\t'=1+1\t" in QGuiApplication.clipboard().text()
    workspace.document.edit("Clear", with_heading(project, "H0", name="", notes=""))
    press("Ctrl+V")
    assert (workspace.project, table.refusal.text()) == (project, "")


def test_delete_clears_cells_or_takes_whole_rows(table, workspace):
    click_row(table.view, cell(table, 1, "Due"))
    press("Delete")
    assert workspace.project == with_heading(tee(), "East", due=None)
    click(table.view.verticalHeader().viewport(), QPoint(5, table.view.rowViewportPosition(3) + 8))
    press("Delete")
    assert column(table, "Id") == ["Main", "East", "North"]


def with_levels():
    levels = {"East": "10", "North": "9", "South": "10"}
    return edits.update_each(tee(), "heading", {name: {"attributes": {"level": each}} for name, each in levels.items()})


def test_a_simple_mine_has_a_simple_table(table):
    assert not any(each.isVisible() for each in (table.bar.kinds, table.bar.grouping, table.bar.whole_roadways))
    assert {"Cost if late (€/day)", "Closed to", "Gradient (%)"}.isdisjoint(each.title for each in table.model.columns)
    choose(table.bar.more, "Closed to")
    type_cell(table, 1, "Closed to", "roadheader\r")
    assert column(table, "Closed to") == ["", "roadheader", "", ""]


def test_groups_add_up_select_their_rows_and_fold(table, workspace):
    workspace.document.open(with_levels())
    QTest.keyClick(table.bar.grouping, Qt.Key.Key_Down)
    assert column(table, "Id") == ["Level 9 (1)", "North", "Level 10 (2)", "East", "South", "No level (1)", "Main"]
    assert column(table, "Length (m)")[2] == "300.0"
    click_row(table.view, cell(table, 2, "Id"))
    assert workspace.selection.ids("heading") == ["East", "South"]
    press("Return")
    assert column(table, "Id") == ["Level 9 (1)", "North", "Level 10 (2)", "No level (1)", "Main"]
    click_row(table.view, cell(table, 1, "Notes"))
    paste("a\nb\n")
    assert [each.notes for each in workspace.project.headings] == ["b", "", "a", ""]


def test_the_workspace_filter_hides_rows(table, workspace):
    workspace.document.open(with_levels())
    workspace.set_filter({"level": frozenset(["10"])})
    assert (column(table, "Id"), table.bar.count.text()) == (["East", "South"], "2 of 4 headings")


def test_selecting_a_job_turns_the_table_to_the_jobs(table, workspace):
    project = replace(tee(), jobs=(Job("Panel", 5.0, after=("East",)),))
    workspace.document.open(project)
    workspace.show_plan(ShownPlan(project, assess(project, [*tee_schedule().tasks, JobTask("Panel", 32, 37)])))
    workspace.select([Item("job", "Panel")])
    assert column(table, "Development float (days)") == ["7"]
    type_cell(table, 0, "Duration (days)", "12\r")
    settle(table)
    assert workspace.project.jobs[0].days == 12


def test_an_attribute_called_like_another_column_is_pasted_into_its_own(table, workspace):
    workspace.document.open(with_heading(tee(), "East", attributes={"name": "a"}))
    table.view.setFocus()
    paste("Id\tName\tName\nEast\tGate\tb\n")
    assert workspace.project == with_heading(tee(), "East", name="Gate", attributes={"name": "b"})

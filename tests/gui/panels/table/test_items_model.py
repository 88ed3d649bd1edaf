from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from mineplanner.gui.workspace import ShownPlan
from mineplanner.model import edits
from tests.gui.events import click, click_row, press, settle
from tests.gui.panels.table.cells import cell, column, paste, type_cell
from tests.mines import tee, tee_schedule, with_heading


def with_levels():
    levels = {"East": "10", "North": "9", "South": "10"}
    return edits.update_each(tee(), "heading", {name: {"attributes": {"level": each}} for name, each in levels.items()})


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

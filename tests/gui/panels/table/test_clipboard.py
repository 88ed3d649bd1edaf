import datetime as dt

import pytest
from PySide6.QtCore import QLocale
from PySide6.QtGui import QGuiApplication

from tests.gui.events import click_row, press
from tests.gui.panels.table.cells import cell, paste
from tests.mines import random_project, tee, with_heading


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


def test_an_attribute_called_like_another_column_is_pasted_into_its_own(table, workspace):
    workspace.document.open(with_heading(tee(), "East", attributes={"name": "a"}))
    table.view.setFocus()
    paste("Id\tName\tName\nEast\tGate\tb\n")
    assert workspace.project == with_heading(tee(), "East", name="Gate", attributes={"name": "b"})


def test_a_pasted_number_with_two_meanings_is_asked_about_on_a_german_computer(table, workspace, monkeypatch):
    monkeypatch.setattr(QLocale, "system", lambda: QLocale("de_DE"))
    click_row(table.view, cell(table, 1, "Length (m)"))
    paste("1.250")
    assert (workspace.project, "Is it 1.25 or 1250?" in table.refusal.text()) == (tee(), True)

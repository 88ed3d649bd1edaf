"""A table's questions in the preview and in a paste, and the warnings that an import leaves in Problems."""

import datetime as dt

import pytest
from PySide6.QtCore import QLocale

from mineplanner.gui.panels.problems import ProblemsPanel
from mineplanner.gui.panels.table.panel import HeadingsTable
from tests.files.importing.samples import imported, written
from tests.gui.hands import click, click_row, shown
from tests.gui.test_importing import Driver
from tests.gui.test_table import cell, paste
from tests.mines import tee

HEADINGS = "id,from,to,length\nH1,Shaft,A,500\n"
FLEET = "type,advance rate,drive cost,idle cost ($/h)\nCM,300,2500,200\n"


@pytest.fixture
def paths(tmp_path):
    return written(tmp_path / "mine.csv", HEADINGS), written(tmp_path / "fleet.csv", FLEET)


def test_units_and_working_time_are_answered_in_the_preview(qtbot, window, dialogs, paths):
    driver = Driver(qtbot, window, dialogs)
    dialog = driver.open(*paths)
    assert not dialog.import_button.isEnabled()
    driver.type("hours_per_day", "20")
    assert "no machine drives 300 m a day" in driver.notes
    driver.pick(dialog.choices.keyed_editors["column_units", "advance rate"], "m/y")
    driver.pick(dialog.choices.editors["workdays"], "Monday")
    project = driver.finish()
    (kind,) = project.machine_types
    assert (round(kind.drive_rate, 2), kind.idle_cost, project.currency) == (0.96, 4000, "$")
    assert (project.calendar.start, len(project.calendar.workdays)) == (dt.date.today(), 6)


def test_a_warning_is_dismissed_and_comes_back_with_undo(qtbot, window, paths):
    workspace = window.workspace
    workspace.document.open(imported(*paths, hours_per_day=20))
    panel = shown(qtbot, ProblemsPanel(workspace), (700, 200))

    def is_listed():
        return any("no machine drives" in problem.cause for problem in workspace.problems)

    qtbot.waitUntil(is_listed)
    row = next(at for at, problem in enumerate(workspace.problems) if "no machine drives" in problem.cause)
    click_row(panel.list, panel.list.model().index(row))
    click(panel.dismiss_button)
    assert not is_listed()
    workspace.document.undo_stack.undo()
    qtbot.waitUntil(is_listed)


def test_a_pasted_number_with_two_meanings_is_asked_about_on_a_german_computer(qtbot, workspace, monkeypatch):
    monkeypatch.setattr(QLocale, "system", lambda: QLocale("de_DE"))
    workspace.document.open(tee())
    table = shown(qtbot, HeadingsTable(workspace), (900, 300))
    click_row(table.view, cell(table, 1, "Length (m)"))
    paste("1.250")
    assert (workspace.project, "Is it 1.25 or 1250?" in table.refusal.text()) == (tee(), True)

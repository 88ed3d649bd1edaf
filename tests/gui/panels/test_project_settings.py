import datetime as dt

import pytest
from msgspec.structs import replace
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

from mineplanner.gui.panels.project_settings import ProjectSettingsDialog
from mineplanner.model.progress import MachineProgress, Progress
from tests.gui.events import click_button, press, shown, tick
from tests.mines import tee, with_heading

FRIDAY = dt.date(2026, 1, 9)


@pytest.fixture
def settings(qtbot, workspace):
    progress = Progress(FRIDAY, machines={"RH-1": MachineProgress(down_until=FRIDAY)})
    workspace.document.open(replace(with_heading(tee(), "Main", due=FRIDAY, not_before=FRIDAY), progress=progress))
    dialog = ProjectSettingsDialog(shown(qtbot, parent := QWidget()), workspace.document)
    dialog.open()
    QTest.qWaitForWindowActive(dialog)
    yield dialog
    parent.close()


def test_holidays_move_working_time_but_not_dates(settings, workspace):
    settings.holidays.setPlainText("6 Jan 2026 to 2026-01-07\n\n2026-01-06")
    tick(settings.workdays["sat"])
    click_button(settings, "OK")
    assert workspace.project.calendar.holidays == (dt.date(2026, 1, 6), dt.date(2026, 1, 7))
    assert "sat" in workspace.project.calendar.workdays
    assert (workspace.project.headings[0].due, workspace.project.due_times["Main"]) == (FRIDAY, 3)


def test_without_the_calendar_dates_become_working_days(settings, workspace):
    settings.has_calendar.setFocus()
    press("Space")
    click_button(settings, "OK")
    project = workspace.project
    assert (project.calendar, project.headings[0].due, project.headings[0].not_before) == (None, 5, 4)
    assert project.progress == Progress(5, machines={"RH-1": MachineProgress(down_until=4)})


def test_ok_with_nothing_changed_is_no_edit(settings, workspace):
    click_button(settings, "OK")
    assert workspace.document.undo_stack.count() == 0


def test_a_broken_calendar_is_refused_in_place(settings, workspace):
    settings.holidays.setPlainText("Christmas")
    click_button(settings, "OK")
    assert "Holiday 'Christmas'" in settings.refusal.text()
    settings.holidays.clear()
    settings.start.enter(dt.date(2400, 1, 1))
    click_button(settings, "OK")
    assert "150 years" in settings.refusal.text()
    for day in tee().calendar.workdays:
        tick(settings.workdays[day])
    click_button(settings, "OK")
    assert "at least one workday" in settings.refusal.text()
    assert (settings.isVisible(), workspace.document.undo_stack.count()) == (True, 0)

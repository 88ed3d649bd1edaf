import datetime as dt

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from mineplanner.model.fleet import Downtime
from mineplanner.model.jobs import CapacityChange
from mineplanner.model.problems import Item
from tests.gui.events import click, click_button, click_row, editor, press, tick, type_into
from tests.gui.panels.samples import open_dialog_of


def test_downtime_is_repeated_changed_and_removed_in_undo_steps(fleet, workspace):
    workspace.select([Item("machine", "RH-1")])
    click(editor(fleet, "machine:downtime"))
    dialog = open_dialog_of(fleet)
    click_button(dialog, "&Add")
    assert dialog.start.refusal.text()
    tick(dialog.repeats)
    type_into(dialog.until, "2026-02-28", enter=False)
    type_into(dialog.start, "2026-01-12")
    days = [dt.date(2026, 1, 12), dt.date(2026, 1, 13), dt.date(2026, 2, 9), dt.date(2026, 2, 10)]
    assert workspace.project.machines[0].downtime == (Downtime(*days[:2]), Downtime(*days[2:]))
    for text in ("2026-01-01", "2026-01-16"):
        click_row(dialog.table, dialog.table.model().index(0, 1))
        press("F2")
        QTest.keyClicks(QApplication.focusWidget(), text)
        click(dialog.days.edit)
        assert ("end before it starts" in dialog.refusal.text()) == (text == "2026-01-01")
    assert dialog.table.item(0, 2).text() == "5"
    click_row(dialog.table, dialog.table.model().index(0, 0))
    press("Delete")
    assert workspace.project.machines[0].downtime == (Downtime(*days[2:]),)
    press("Ctrl+Z")
    assert (dialog.table.rowCount(), workspace.document.undo_stack.index()) == (2, 2)


def test_downtime_is_set_up_by_keyboard_alone(fleet, workspace):
    fleet.rules.downtime.trigger()
    open_dialog_of(fleet)
    for text in ("10\t", "1.5\t", " \t", "1\t", "16\r"):
        for key in text:
            QTest.keyClick(QApplication.focusWidget(), key)
    assert workspace.project.machines[0].downtime == (Downtime(10, 11.5), Downtime(15, 16.5))


def test_a_capacity_changes_for_a_while(fleet, workspace):
    workspace.select([Item("resource", "Air")])
    assert editor(fleet, "resource:capacity").notation.unit == "m³/s"
    click(editor(fleet, "resource:changes"))
    dialog = open_dialog_of(fleet)
    type_into(dialog.start, "2026-02-02", enter=False)
    type_into(dialog.until, "2026-02-06", enter=False)
    type_into(dialog.capacity, "0")
    changes = (CapacityChange(dt.date(2026, 2, 2), 0), CapacityChange(dt.date(2026, 2, 7), 40))
    assert workspace.project.resources[0].changes == changes

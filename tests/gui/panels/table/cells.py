"""Reading, typing and pasting the table's cells."""

from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.events import click_row, press, settle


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

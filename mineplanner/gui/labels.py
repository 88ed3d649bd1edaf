"""Moved."""

# ruff: noqa
from mineplanner.gui.widgets.labels import Note as Note
from mineplanner.gui.widgets.labels import placeholder_note as empty_note
from mineplanner.gui.widgets.labels import escape_mnemonics as menu_text
from mineplanner.gui.widgets.labels import escape_markup as plain
from mineplanner.gui.widgets.labels import title_label as title_label

__all__ = [
    "Note",
    "empty_note",
    "menu_text",
    "plain",
    "title_label",
]

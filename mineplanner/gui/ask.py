"""Moved."""

# ruff: noqa
from mineplanner.gui.widgets.standard_dialogs import ask_open_file as file_to_open
from mineplanner.gui.widgets.standard_dialogs import ask_open_files as files_to_open
from mineplanner.gui.widgets.standard_dialogs import ask_save_file as file_to_save
from mineplanner.gui.widgets.standard_dialogs import show_error as complain
from mineplanner.gui.widgets.standard_dialogs import show_information as inform
from mineplanner.gui.widgets.standard_dialogs import confirm as confirm
from mineplanner.gui.widgets.standard_dialogs import ask_question as choose
from mineplanner.gui.widgets.standard_dialogs import Button as Button

__all__ = [
    "file_to_open",
    "files_to_open",
    "file_to_save",
    "complain",
    "inform",
    "confirm",
    "choose",
    "Button",
]

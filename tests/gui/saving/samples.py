from msgspec.structs import replace
from PySide6.QtWidgets import QMessageBox, QWidget

from mineplanner.files.project_file import load_project
from mineplanner.gui.settings import home_folder
from tests.gui.events import settle
from tests.mines import tee, with_heading

Button = QMessageBox.StandardButton


EDITED = with_heading(tee(), "East", name="Gate")


THEIRS = replace(tee(), name="Theirs")


def drafts():
    return list((home_folder() / "autosave").glob("*.mineplan"))


def mine_in(path):
    """The project in a file, without the plan that is stored with it."""
    return replace(load_project(path), plans=())


def notice(window, topic):
    settle(window)
    return window.findChild(QWidget, f"notice:{topic}")

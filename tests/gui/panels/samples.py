"""A mine with a job and resources, and the dialogs that the panels open on it."""

from msgspec.structs import replace
from PySide6.QtWidgets import QApplication, QDialog

from mineplanner.model.jobs import Job, Resource
from tests.mines import tee

STOPE = Job("Stope 1", 10.0, after=("East",), due=45.0)


def with_stope():
    return replace(
        tee(), jobs=(STOPE,), resources=(Resource("Air", "m³/s", 40.0), Resource("Hoist", "t", per_day=True))
    )


def open_dialog_of(parent):
    [dialog] = [each for each in parent.findChildren(QDialog) if each.isVisible()]
    dialog.activateWindow()
    QApplication.processEvents()
    return dialog

from msgspec.structs import replace
from PySide6.QtWidgets import QLabel

from mineplanner.gui.panels.deletion_notice import DeletionNotice
from mineplanner.gui.widgets.notices import Notices
from mineplanner.model import edits
from mineplanner.model.jobs import Job
from mineplanner.model.problems import Item
from tests.gui.events import click_button, shown
from tests.mines import tee


def test_a_job_that_loses_its_crossing_is_named_until_the_deletion_is_undone(qtbot, workspace):
    def texts():
        return [label.text() for label in notices.findChildren(QLabel) if label.isVisible()]

    notices, document = shown(qtbot, Notices(), (900, 60)), workspace.document
    DeletionNotice(workspace, notices)
    document.open(replace(tee(), jobs=(Job("Stope {1}", 5.0, at="B"),)))
    document.edit("Delete", edits.delete(document.project, [Item("crossing", "C")]))
    assert texts() == []
    deleted = edits.delete(document.project, [Item("crossing", "B")])
    document.edit("Delete", deleted)
    assert texts() == ["The crossing of 'Stope {1}' was deleted, so this work no longer waits for it to be open."]
    document.undo_stack.undo()
    assert texts() == []
    document.edit("Delete", deleted)
    click_button(notices, "Select this work")
    assert workspace.selection.items == (Item("job", "Stope {1}"),)

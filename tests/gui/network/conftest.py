import pytest

from mineplanner.gui.network.pane import NetworkPane
from mineplanner.model import edits
from tests.gui.network.hand import Hand


@pytest.fixture
def hand(qtbot, workspace):
    workspace.document.open(edits.new_project())
    pane = NetworkPane(workspace)
    qtbot.addWidget(pane)
    pane.resize(800, 560)
    with qtbot.waitActive(pane):
        pane.show()
        pane.activateWindow()
    pane.setFocus()
    return Hand(pane)

import pytest

from mineplanner.gui.panels.fleet import FleetPanel
from mineplanner.gui.panels.inspector import Inspector
from mineplanner.model.problems import Item
from tests.gui.events import shown
from tests.gui.panels.samples import with_stope


@pytest.fixture
def inspector(qtbot, workspace):
    workspace.document.open(with_stope())
    workspace.select([Item("heading", "East")])
    return shown(qtbot, Inspector(workspace), (300, 700))


@pytest.fixture
def fleet(qtbot, workspace):
    workspace.document.open(with_stope())
    return shown(qtbot, FleetPanel(workspace), (300, 600))

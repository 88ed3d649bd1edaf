import pytest

from mineplanner.gui.panels.table.panel import ItemTable
from tests.gui.events import shown
from tests.mines import tee


@pytest.fixture
def table(qtbot, workspace):
    workspace.document.open(tee())
    return shown(qtbot, ItemTable(workspace), (900, 300))

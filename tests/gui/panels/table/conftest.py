import pytest

from mineplanner.gui.panels.table.panel import HeadingsTable
from tests.gui.hands import shown
from tests.mines import tee


@pytest.fixture
def table(qtbot, workspace):
    workspace.document.open(tee())
    return shown(qtbot, HeadingsTable(workspace), (900, 300))

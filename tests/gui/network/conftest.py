import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage

from mineplanner.gui.network.pane import NetworkPane
from mineplanner.model import edits
from tests.gui.network.map_user import MapUser


@pytest.fixture
def user(qtbot, workspace):
    workspace.document.open(edits.new_project())
    pane = NetworkPane(workspace)
    qtbot.addWidget(pane)
    pane.resize(800, 560)
    with qtbot.waitActive(pane):
        pane.show()
        pane.activateWindow()
    pane.setFocus()
    return MapUser(pane)


@pytest.fixture
def scan(tmp_path):
    image = QImage(400, 200, QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.black)
    image.save(str(tmp_path / "scan.png"))
    return tmp_path / "scan.png"

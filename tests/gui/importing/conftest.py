import pytest

from tests.files.importing.samples import written
from tests.gui.importing.import_user import FLEET, ONE_HEADING, ImportUser


@pytest.fixture
def user(qtbot, window, dialogs):
    return ImportUser(qtbot, window, dialogs)


@pytest.fixture
def paths(tmp_path):
    return written(tmp_path / "mine.csv", ONE_HEADING), written(tmp_path / "fleet.csv", FLEET)

import pytest

from tests.gui.importing.import_user import ImportUser


@pytest.fixture
def user(qtbot, window, dialogs):
    return ImportUser(qtbot, window, dialogs)

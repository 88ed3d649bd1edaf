import pytest

from mineplanner.files.project_file import save_project
from tests.gui.saving.samples import EDITED
from tests.mines import tee


@pytest.fixture
def path(tmp_path):
    save_project(tee(), tmp_path / "tee.mineplan")
    return tmp_path / "tee.mineplan"


@pytest.fixture
def edited(window, path):
    window.files.open(path)
    window.workspace.document.edit("Name it", EDITED)
    return window

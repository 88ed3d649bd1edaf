import pytest

from mineplanner.files.project_file import save_project
from mineplanner.files.schedule_file import save_schedule
from tests.mines import tee, tee_schedule


@pytest.fixture
def tee_files(tmp_path, monkeypatch):
    """Makes a folder with tee.mineplan and plan.json the working directory."""
    monkeypatch.chdir(tmp_path)
    save_project(tee(), "tee.mineplan")
    save_schedule(tee(), tee_schedule(), "plan.json")

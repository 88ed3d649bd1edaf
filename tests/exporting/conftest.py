import pytest

from mineplanner.files.project_file import save_project
from mineplanner.files.schedule_file import save_schedule


@pytest.fixture
def files(tmp_path, monkeypatch):
    """Saves a plan as mine.mineplan and plan.json in the working folder, and gives a way to list what is new."""
    monkeypatch.chdir(tmp_path)

    def save(project, schedule):
        save_project(project, "mine.mineplan")
        save_schedule(project, schedule, "plan.json")
        return lambda: sorted({path.name for path in tmp_path.iterdir()} - {"mine.mineplan", "plan.json"})

    return save

"""The window keeps a project of release 1.0.0 in version 1, until something new is used."""

import json

from msgspec.structs import replace

from mineplanner.files.project_file import load_project
from tests.files.test_released_format import SAMPLES


def test_a_project_of_version_1_is_planned_edited_and_saved_as_version_1(qtbot, window, tmp_path):
    released = json.loads((SAMPLES / "version-1.mineplan").read_bytes())
    del released["progress"]
    (path := tmp_path / "mine.mineplan").write_text(json.dumps(released))
    window.files.open(path)
    qtbot.waitUntil(lambda: window.workspace.plan is not None, timeout=240_000)
    window.workspace.document.edit("Name it", replace(window.workspace.project, name="Renamed"))
    window.files.save()
    assert (load_project(path).name, json.loads(path.read_bytes())["version"]) == ("Renamed", 1)
    assert load_project(path).plans[0] == load_project(SAMPLES / "version-1.mineplan").plans[0]

import errno
import json
import os
from pathlib import Path

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QMimeData, QPoint, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from mineplanner.bundled import examples
from mineplanner.files.project_file import load_project, save_project
from mineplanner.gui.settings import recent_files
from mineplanner.model.problems import Item
from mineplanner.model.progress import Progress
from mineplanner.model.schedule import SavedPlan
from tests.files.test_released_format import SAMPLES
from tests.gui.events import editor, press, type_into
from tests.gui.saving.samples import EDITED, THEIRS, Button, drafts, mine_in, notice
from tests.mines import instance, tee, tee_schedule


@pytest.mark.parametrize("progress", [None, Progress(10.0)])
def test_a_plan_made_by_hand_is_saved_in_version_1_and_opens_again(window, qtbot, dialogs, tmp_path, progress):
    window.workspace.document.open(
        replace(tee(), progress=progress, plans=(SavedPlan("Last kept plan", tee_schedule()),))
    )
    with qtbot.waitSignal(window.planner.kernels.changed, timeout=60_000):
        window.planner.kernels.prepare()
    qtbot.waitUntil(lambda: window.planner.kernels.is_ready, timeout=60_000)
    window.planner.change_by_hand(lambda scheduler: scheduler.move("South", 30, "DB-1"))
    tasks = window.workspace.plan.schedule.tasks
    assert window.isWindowModified()
    dialogs.files.append(path := tmp_path / "tee.mineplan")
    press("Ctrl+S")
    stored = json.loads(path.read_text(encoding="utf-8"))
    assert (stored["version"], [plan["name"] for plan in stored["plans"]]) == (1, ["As last saved"])
    window.files.open(path)
    assert (window.workspace.plan.schedule.tasks, window.isWindowModified()) == (tasks, False)


def test_opening_is_no_edit_and_an_edit_marks_the_title(window, path, dialogs):
    dialogs.files.append(path)
    press("Ctrl+O")
    press("Ctrl+Z")
    assert (window.workspace.project, window.isWindowModified(), recent_files()) == (tee(), False, [path])
    window.workspace.document.edit("Name it", EDITED)
    assert (window.isWindowModified(), window.menus.undo.text()) == (True, "&Undo name it")
    press("Ctrl+Z")
    assert not window.isWindowModified()


@pytest.fixture
def steered(window, tmp_path, qtbot):
    """The plan differs from the one that the project opened on, and nothing else does."""
    save_project(instance("mesh-40-busy"), tmp_path / "mesh.mineplan")
    window.files.open(tmp_path / "mesh.mineplan")
    qtbot.waitUntil(lambda: window.workspace.plan is not None, timeout=60_000)
    assert not window.isWindowModified()
    last = list(window.workspace.plan.schedule.drives)[-1]
    window.planner.change_by_hand(lambda scheduler: scheduler.swap_with_neighbour(last, -1))
    return window


def test_undoing_a_change_of_the_plan_leaves_nothing_to_save(steered):
    assert steered.isWindowModified()
    press("Ctrl+Z")
    assert not steered.isWindowModified()


def test_a_changed_plan_is_unsaved_until_the_next_save(steered):
    assert steered.isWindowModified()
    press("Ctrl+S")
    stored = load_project(steered.workspace.document.path).plans[-1].schedule
    assert (steered.isWindowModified(), stored.tasks) == (False, steered.workspace.plan.schedule.tasks)


def test_saving_takes_what_is_still_being_typed(window, path):
    window.files.open(path)
    window.workspace.select([Item("heading", "East")])
    type_into(editor(window, "heading:name"), "Gate", enter=False)
    press("Ctrl+S")
    assert (mine_in(path), window.isWindowModified()) == (EDITED, False)
    press("Ctrl+Z")
    assert window.workspace.project == tee()


@pytest.mark.parametrize(
    ("answer", "closes", "saved"),
    [(Button.Cancel, False, tee()), (Button.Discard, True, tee()), (Button.Save, True, EDITED)],
)
def test_closing_asks_about_unsaved_work(edited, path, dialogs, answer, closes, saved):
    edited.autosave.save_now()
    dialogs.answers.append(answer)
    assert (edited.close(), mine_in(path), bool(drafts())) == (closes, saved, not closes)


def test_a_failed_open_leaves_the_window_as_it_was(edited, path, tmp_path, dialogs):
    (broken := tmp_path / "broken.mineplan").write_text('{"format": "mineplanner",')
    dialogs.files.append(broken)
    press("Ctrl+O")
    [message] = dialogs.messages
    assert "broken.mineplan" in message
    assert (edited.workspace.project, edited.workspace.document.path) == (EDITED, path)


def test_a_full_disk_leaves_the_file_and_the_work(edited, path, dialogs, monkeypatch):
    def fail(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    dialogs.answers.append(Button.Save)
    assert not edited.close()
    assert "No space left" in dialogs.messages[-1]
    assert (mine_in(path), edited.isWindowModified(), list(path.parent.iterdir())) == (tee(), True, [path])
    edited.autosave.save_now()
    assert notice(edited, "autosave")


def test_a_read_only_folder_is_named(edited, path, dialogs, monkeypatch):
    monkeypatch.setattr(os, "access", lambda place, _mode: Path(place) != path.parent)  # tests may run as root
    press("Ctrl+S")
    assert "read-only" in dialogs.messages[-1]
    assert edited.isWindowModified()


def test_an_example_is_never_overwritten(window, tmp_path, dialogs):
    example = examples()[0].path
    original = example.read_bytes()
    window.files.open(example)
    window.workspace.document.edit("Start again", tee())
    dialogs.files += [example, tmp_path / "mine"]
    press("Ctrl+S")
    press("Ctrl+S")
    assert (example.read_bytes(), mine_in(tmp_path / "mine.mineplan")) == (original, tee())


def test_a_change_by_someone_else_is_not_overwritten_unasked(edited, path, tmp_path, dialogs):
    save_project(THEIRS, path)
    dialogs.answers.append(Button.No)
    dialogs.files.append(tmp_path / "mine.mineplan")
    press("Ctrl+S")
    assert (mine_in(path), mine_in(tmp_path / "mine.mineplan")) == (THEIRS, EDITED)


@pytest.mark.filterwarnings("ignore:.*QDragEnterEvent:DeprecationWarning")  # older Qt has no other constructor
def test_a_dropped_file_is_opened(window, path, qtbot):
    files = QMimeData()
    files.setUrls([QUrl.fromLocalFile(str(path))])
    how = (Qt.DropAction.CopyAction, files, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    for kind in (QDragEnterEvent, QDropEvent):
        QApplication.sendEvent(window.windowHandle(), kind(QPoint(600, 300), *how))
    qtbot.waitUntil(lambda: window.workspace.project == tee())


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

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QMimeData, QPoint, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from mineplanner.bundled import examples
from mineplanner.files.project_file import load_project, save_project
from mineplanner.gui.saving.recent import recent_files
from mineplanner.gui.settings import home_folder
from mineplanner.model.problems import Item
from tests.gui.hands import click_button, editor, press, settle, type_into
from tests.mines import ROOT, instance, tee, with_heading

Button = QMessageBox.StandardButton
EDITED = with_heading(tee(), "East", name="Gate")
THEIRS = replace(tee(), name="Theirs")

CRASH = """
import os, sys
from mineplanner.gui.saving.drafts import Draft, Label
from mineplanner.gui.saving.origin import origin_of
from tests.mines import Path, tee, with_heading
draft = Draft()
draft.claim()
draft.write(with_heading(tee(), "East", name="Gate"), Label("tee.mineplan", origin_of(Path(sys.argv[1]))))
os._exit(9)
"""


@pytest.fixture
def path(tmp_path):
    save_project(tee(), tmp_path / "tee.mineplan")
    return tmp_path / "tee.mineplan"


@pytest.fixture
def edited(window, path):
    window.files.open(path)
    window.workspace.document.edit("Name it", EDITED)
    return window


def drafts():
    return list((home_folder() / "autosave").glob("*.mineplan"))


def mine_in(path):
    """The project in a file, without the plan that is stored with it."""
    return replace(load_project(path), plans=())


def notice(window, topic):
    settle(window)
    return window.findChild(QWidget, f"notice:{topic}")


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
    window.planner.change_by_hand(lambda hand: hand.stepped(last, -1))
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


def test_two_windows_keep_their_own_drafts_and_notice_each_other(edited, new_window, path, dialogs, qtbot):
    edited.autosave.save_now()
    other = new_window()
    other.autosave.offer_recovery()
    assert notice(other, "recovery") is None
    other.files.open(path)
    other.workspace.document.edit("Rename", THEIRS)
    press("Ctrl+S")
    assert [mine_in(draft) for draft in drafts()] == [EDITED]
    edited.activateWindow()
    qtbot.waitUntil(lambda: notice(edited, "changed") is not None)
    dialogs.answers.append(Button.Yes)
    click_button(edited, "Load their version")
    assert edited.workspace.project == THEIRS


def test_an_edit_is_autosaved_by_itself_until_it_is_saved(edited, qtbot):
    qtbot.waitUntil(lambda: bool(drafts()), timeout=10_000)
    assert mine_in(drafts()[0]) == EDITED
    press("Ctrl+S")
    assert list((home_folder() / "autosave").iterdir()) == []


def test_work_is_recovered_after_a_kill(window, path):
    assert subprocess.run([sys.executable, "-c", CRASH, path], cwd=ROOT, check=False).returncode == 9
    window.autosave.offer_recovery()
    assert notice(window, "recovery")
    assert QApplication.activeModalWidget() is None
    click_button(window, "Recover")
    assert (window.workspace.project, window.isWindowModified(), len(drafts())) == (EDITED, True, 1)
    press("Ctrl+S")
    assert (mine_in(path), drafts()) == (EDITED, [])


def test_a_damaged_draft_says_so_and_can_be_discarded(window, dialogs):
    (folder := home_folder() / "autosave").mkdir()
    for name in ("a.mineplan", "a.json"):
        (folder / name).write_bytes(b"\xff{\0")
    window.autosave.offer_recovery()
    settle(window)
    click_button(window, "Recover")
    assert "a.mineplan" in dialogs.messages[0]
    settle(window)
    click_button(window, "Discard")
    assert (list(folder.iterdir()), notice(window, "recovery")) == ([], None)


@pytest.mark.filterwarnings("ignore:.*QDragEnterEvent:DeprecationWarning")  # older Qt has no other constructor
def test_a_dropped_file_is_opened(window, path, qtbot):
    files = QMimeData()
    files.setUrls([QUrl.fromLocalFile(str(path))])
    how = (Qt.DropAction.CopyAction, files, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    for kind in (QDragEnterEvent, QDropEvent):
        QApplication.sendEvent(window.windowHandle(), kind(QPoint(600, 300), *how))
    qtbot.waitUntil(lambda: window.workspace.project == tee())

import subprocess
import sys

from PySide6.QtWidgets import QApplication

from mineplanner.gui.settings import home_folder
from tests.gui.events import click_button, press, settle
from tests.gui.saving.samples import EDITED, THEIRS, Button, drafts, mine_in, notice
from tests.mines import ROOT

CRASH = """
import os, sys
from mineplanner.gui.saving.autosave import Draft, DraftInfo
from mineplanner.gui.saving.project_files import origin_of
from tests.mines import Path, tee, with_heading
draft = Draft()
draft.lock()
draft.write(with_heading(tee(), "East", name="Gate"), DraftInfo("tee.mineplan", origin_of(Path(sys.argv[1]))))
os._exit(9)
"""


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

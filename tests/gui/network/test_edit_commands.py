from msgspec.structs import replace
from PySide6.QtWidgets import QApplication

from mineplanner.model import edits
from mineplanner.model.jobs import Job
from tests.gui.network.map_user import CONTROL, Key
from tests.gui.network.samples import (
    job_pixel,
    place_of,
)
from tests.mines import tee


def test_deleting_a_crossing_is_one_step_and_comes_back_whole(user):
    user.open(tee())
    user.click("A")
    user.key(Key.Key_Delete)
    assert (user.project.headings, user.steps) == ((), ["Delete crossing"])
    user.history.undo()
    assert user.project == tee()


def test_copy_pastes_at_the_pointer_and_into_another_project(user):
    user.open(tee())
    user.click((150, 0))
    user.key(Key.Key_C, CONTROL)
    user.move((180, -120))
    user.key(Key.Key_V, CONTROL)
    assert user.selected == ["X1", "X2", "H1"]
    assert (place_of(user, "X1"), user.project.heading_by_id["H1"].due) == ((80, -120), 25)
    user.key(Key.Key_X, CONTROL)
    assert user.project == tee()
    user.open(edits.new_project())
    user.key(Key.Key_V, CONTROL)
    assert user.project.lengths == {"H1": 200}
    QApplication.clipboard().clear()


def test_pasting_text_says_why_nothing_happens(user, qtbot):
    user.open(tee())
    QApplication.clipboard().setText("a letter")
    with qtbot.waitSignal(user.workspace.message) as said:
        user.key(Key.Key_V, CONTROL)
    assert "nothing to paste" in said.args[0]
    QApplication.clipboard().clear()


def test_duplicates_never_hide_each_other(user):
    user.open(tee())
    for _ in range(2):
        user.click((150, 0))
        user.key(Key.Key_D, CONTROL)
    assert [place_of(user, name) for name in ("X1", "X3")] == [(70, -20), (90, -40)]


def test_the_context_menu_acts_on_what_was_clicked(user):
    user.open(tee())
    user.choose(user.right_click((150, 0)), "Pin to machine", "DB-1")
    user.choose(user.right_click((50, 40)), "Driven already")
    user.choose(user.right_click("D"), "Access")
    user.choose(user.right_click((200, 0)), "Split here")
    project = user.project
    assert (project.heading_by_id["East.2"].machine, project.heading_by_id["North"].driven) == ("DB-1", True)
    assert project.crossing_by_id["D"].access
    user.choose(user.right_click((200, 100)), "Select all")
    assert len(user.selected) == 11


def test_a_job_alone_is_duplicated_at_its_crossing_and_pasted_at_the_one_under_the_pointer(user, qtbot):
    user.open(replace(tee(), jobs=(Job("Stope 1", 5.0, at="C"),)))
    user.click(job_pixel(user, "Stope 1"))
    user.key(Key.Key_D, CONTROL)
    user.key(Key.Key_C, CONTROL)
    user.move("B")
    user.key(Key.Key_V, CONTROL)
    user.move((200, 80))
    with qtbot.waitSignal(user.workspace.message) as said:
        user.key(Key.Key_V, CONTROL)
    assert [job.at for job in user.project.jobs] == ["C", "C", "B", None]
    assert said.args[0].startswith("Added 'Stope 4' at no crossing")
    QApplication.clipboard().clear()

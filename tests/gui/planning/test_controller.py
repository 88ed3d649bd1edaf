from msgspec.structs import replace
from PySide6.QtCore import Qt

from mineplanner.model.plan import Step
from mineplanner.model.progress import Progress
from mineplanner.search.retiming import retime
from tests.mines import tee, tee_schedule, with_heading


def test_f5_on_a_half_drawn_mine_says_why(ui, qtbot):
    ui.open(replace(tee(), crossings=tuple(replace(each, access=False) for each in tee().crossings)))
    with qtbot.waitSignal(ui.planner.tab_requested):
        ui.press(Qt.Key.Key_F5)
    assert not ui.planner.is_searching
    assert "mark a crossing as an access" in ui.summary_text("kind")
    assert ui.messages[-1].startswith("Cannot optimise: there is nowhere to start")


def test_adopting_another_projects_plan_is_one_step(tee_ui):
    other = with_heading(tee(), "South", due=None)
    schedule = replace(tee_schedule(), origin="improved")
    tee_ui.planner.adopt(other, schedule, "Adopt")
    tee_ui.settle()
    assert (tee_ui.workspace.project, tee_ui.plan.schedule) == (other, schedule)
    tee_ui.undo()
    assert (tee_ui.workspace.project, tee_ui.plan.schedule) == (tee(), tee_schedule())
    tee_ui.document.undo_stack.redo()
    tee_ui.settle()
    assert tee_ui.plan.schedule == schedule


def test_taking_another_plan_leaves_the_record_of_progress(ui):
    ui.open(tee(), tee_schedule())
    ui.edit(replace(tee(), progress=Progress(10.0)))
    record = [task for task in ui.plan.schedule.tasks if task.start < 10]
    swapped = [Step("Main", "DB-1"), Step("South", "DB-1"), Step("North", "RH-1"), Step("East", "RH-1")]
    ui.planner.take(retime(tee(), swapped), "Take")
    assert [task for task in ui.plan.schedule.tasks if task.start < 10] == record
    assert [ui.plan.schedule.drives[name].machine for name in ("North", "South")] == ["DB-1", "DB-1"]

"""There is one plan. Every edit re-times it, and undo and the file bring it back exactly."""

import random
from contextlib import suppress

import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt

from mineplanner.gui.planning import current_plan
from mineplanner.model import edits
from mineplanner.model.figures import assess
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.problems import InputError, Item
from mineplanner.model.progress import HeadingProgress, MachineProgress, Progress
from mineplanner.model.schedule import SavedPlan
from mineplanner.search import warmup
from tests.mines import assert_valid, random_project, tee, tee_schedule, with_heading


@pytest.mark.parametrize("item", [Item("heading", "East"), Item("machine", "RH-1"), Item("crossing", "A")])
def test_the_plan_follows_a_new_id(tee_ui, item):
    tee_ui.edit(edits.rename(tee(), item, "New"))
    assert [task.start for task in tee_ui.plan.schedule.tasks] == [task.start for task in tee_schedule().tasks]
    assert not tee_ui.workspace.moved
    tee_ui.undo()
    assert (tee_ui.plan.schedule, tee_ui.workspace.moved) == (tee_schedule(), frozenset())


def test_the_plan_outlasts_a_half_drawn_mine(tee_ui):
    far = (Crossing("X", 900, 0), Crossing("Y", 950, 0))
    apart = replace(tee(), crossings=(*tee().crossings, *far), headings=(*tee().headings, Heading("Far", "X", "Y")))
    tee_ui.edit(apart)
    assert (tee_ui.plan, tee_ui.summary_text("cost")) == (None, "No plan")
    assert tee_ui.summary_text("kind").startswith("Cannot plan: heading 'Far'")
    tee_ui.edit(edits.delete(apart, [Item("crossing", "X")]))
    assert tee_ui.plan.schedule.tasks == tee_schedule().tasks


@pytest.mark.parametrize("quick_headings", [60, 0])
def test_a_drag_that_comes_back_leaves_no_trace(tee_ui, monkeypatch, quick_headings):
    monkeypatch.setattr(current_plan, "SMALL_MINE_HEADINGS", quick_headings)
    gesture = object()
    for length in (300.0, 2000.0):
        tee_ui.document.edit("Drag", with_heading(tee(), "East", length=length), gesture)
    tee_ui.settle()
    assert tee_ui.plan.schedule.drives["East"].end == 205
    tee_ui.document.edit("Drag", tee(), gesture)
    assert (tee_ui.plan.schedule, tee_ui.document.undo_stack.count()) == (tee_schedule(), 0)


def random_step(ui, rng):
    project, plan = ui.workspace.project, ui.plan
    heading, machine = rng.choice(project.headings), rng.choice(project.machines).id
    time = rng.uniform(0, plan.schedule.makespan if plan else 10)
    start, end = project.line(heading)[:2]
    middle = tuple((one + other) / 2 for one, other in zip(start, end, strict=True))
    changes = [
        lambda: with_heading(project, heading.id, length=rng.uniform(5, 300)),
        lambda: with_heading(project, heading.id, not_before=time),
        lambda: edits.split_heading(project, heading.id, 0, middle)[0],
        lambda: edits.add_heading(project, *rng.choices(list(project.crossing_by_id), k=2))[0],
        lambda: edits.delete(project, [Item("heading", heading.id)] * (len(project.headings) > 2)),
        lambda: edits.add_downtime(project, [machine], [edits.downtime_of(project, time, 3)]),
        lambda: edits.rename(project, Item("heading", heading.id), f"N{rng.random()}"),
    ]
    by_hand = [
        lambda scheduler: scheduler.move(heading.id, time, machine),
        lambda scheduler: scheduler.reverse(heading.id),
        lambda scheduler: scheduler.hold([heading.id], time),
    ]
    if rng.random() < 0.4:
        ui.planner.change_by_hand(rng.choice(by_hand))
    else:
        with suppress(InputError):
            ui.document.edit("Edit", rng.choice(changes)())


@pytest.mark.parametrize("seed", range(8))
def test_random_edits_keep_a_valid_plan_and_undo_brings_each_back(ui, seed):
    rng, history = random.Random(seed), ui.document.undo_stack
    ui.open(random_project(seed, format_2=seed % 2 == 1))
    states = {0: (ui.workspace.project, ui.plan.schedule.tasks)}
    for _ in range(25):
        random_step(ui, rng)
        if ui.plan is None:
            assert ui.summary_text("kind").startswith("Cannot plan: ")
            history.undo()
        assert_valid(ui.workspace.project, ui.plan.schedule)
        states[history.index()] = (ui.workspace.project, ui.plan.schedule.tasks)
    assert history.index() > 5
    while history.canUndo():
        history.undo()
        assert (ui.workspace.project, ui.plan.schedule.tasks) == states[history.index()]


def test_progress_is_part_of_the_plan_and_outlasts_edits_sliders_and_optimise(tee_ui, qtbot):
    progress = Progress(10.0, {"East": HeadingProgress(metres=20.0)}, {"DB-1": MachineProgress(down_until=14.0)})
    tee_ui.edit(replace(tee(), progress=progress))
    assert tee_ui.summary_text("status") == "Status date 16 Jan 2026"
    assert [tee_ui.plan.schedule.drives[name].end for name in ("East", "North")] == [28, 29]
    assert tee_ui.gantt.chart.is_downtime.sum() == 1
    record = [task for task in tee_ui.plan.schedule.tasks if task.start < 10]
    tee_ui.edit(with_heading(tee_ui.workspace.project, "South", length=90.0))
    qtbot.keyClick(tee_ui.slider("prefer_cheap"), Qt.Key.Key_End)
    tee_ui.optimise()
    assert [task for task in tee_ui.plan.schedule.tasks if task.start < 10] == record
    assert_valid(tee_ui.plan.rest.remainder, tee_ui.plan.rest.plan)


def test_a_saved_plan_is_shown_as_it_is_before_the_search_has_loaded(ui, monkeypatch):
    monkeypatch.setattr(warmup, "load_all", pytest.fail)
    waiting = assess(tee(), [replace(task, start=task.start + 1, end=task.end + 1) for task in tee_schedule().tasks])
    ui.document.open(replace(tee(), plans=(SavedPlan("Last kept plan", waiting),)))
    assert (ui.plan.schedule, ui.plan.floats) == (waiting, {})

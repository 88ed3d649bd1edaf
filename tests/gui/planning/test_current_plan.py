"""There is one plan. Every edit re-times it, and undo and the file bring it back exactly."""

import json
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
from tests.gui.hands import press
from tests.mines import assert_valid, random_project, tee, tee_schedule, with_heading


def test_the_summary_has_the_schedules_figures(tee_desk):
    assert [tee_desk.says(name) for name in ("cost", "end", "punctuality", "transports", "change", "status")] == [
        *("€1,031,600", "ends 24 Feb 2026", "all on time", "1 transport", "", "")
    ]


def test_an_edit_is_priced_and_what_moved_is_marked(tee_desk):
    tee_desk.edit(with_heading(tee(), "South", length=101.0))
    assert (tee_desk.says("kind"), tee_desk.says("change")) == ("Edit", "+€2,680, ends 0.1 days later · 1 moved")
    chart = tee_desk.gantt.chart
    assert tee_desk.workspace.moved == {chart.work_ids[bar] for bar in chart.is_moved.nonzero()[0]} == {"South"}
    tee_desk.undo()
    assert (tee_desk.plan.schedule, tee_desk.says("change")[:7]) == (tee_schedule(), "−€2,680")


def test_an_edit_that_breaks_nothing_changes_nothing(tee_desk):
    tee_desk.edit(with_heading(tee(), "Main", due=900.0))
    assert (tee_desk.plan.schedule.tasks, tee_desk.says("change")) == (tee_schedule().tasks, "the plan is unchanged")
    tee_desk.edit(with_heading(tee_desk.workspace.project, "East", name="Belt road"))
    assert (tee_desk.plan.project.heading_by_id["East"].label, tee_desk.says("change")) == ("Belt road", "")


@pytest.mark.parametrize("item", [Item("heading", "East"), Item("machine", "RH-1"), Item("crossing", "A")])
def test_the_plan_follows_a_new_id(tee_desk, item):
    tee_desk.edit(edits.rename(tee(), item, "New"))
    assert [task.start for task in tee_desk.plan.schedule.tasks] == [task.start for task in tee_schedule().tasks]
    assert not tee_desk.workspace.moved
    tee_desk.undo()
    assert (tee_desk.plan.schedule, tee_desk.workspace.moved) == (tee_schedule(), frozenset())


def test_the_plan_outlasts_a_half_drawn_mine(tee_desk):
    far = (Crossing("X", 900, 0), Crossing("Y", 950, 0))
    apart = replace(tee(), crossings=(*tee().crossings, *far), headings=(*tee().headings, Heading("Far", "X", "Y")))
    tee_desk.edit(apart)
    assert (tee_desk.plan, tee_desk.says("cost")) == (None, "No plan")
    assert tee_desk.says("kind").startswith("Cannot plan: heading 'Far'")
    tee_desk.edit(edits.delete(apart, [Item("crossing", "X")]))
    assert tee_desk.plan.schedule.tasks == tee_schedule().tasks


@pytest.mark.parametrize("quick_headings", [60, 0])
def test_a_drag_that_comes_back_leaves_no_trace(tee_desk, monkeypatch, quick_headings):
    monkeypatch.setattr(current_plan, "QUICK_HEADINGS", quick_headings)
    gesture = object()
    for length in (300.0, 2000.0):
        tee_desk.document.edit("Drag", with_heading(tee(), "East", length=length), gesture)
    tee_desk.settle()
    assert tee_desk.plan.schedule.drives["East"].end == 205
    tee_desk.document.edit("Drag", tee(), gesture)
    assert (tee_desk.plan.schedule, tee_desk.document.undo_stack.count()) == (tee_schedule(), 0)


def random_step(desk, chance):
    project, plan = desk.workspace.project, desk.plan
    heading, machine = chance.choice(project.headings), chance.choice(project.machines).id
    time = chance.uniform(0, plan.schedule.makespan if plan else 10)
    start, end = project.line(heading)[:2]
    middle = tuple((one + other) / 2 for one, other in zip(start, end, strict=True))
    changes = [
        lambda: with_heading(project, heading.id, length=chance.uniform(5, 300)),
        lambda: with_heading(project, heading.id, not_before=time),
        lambda: edits.split_heading(project, heading.id, 0, middle)[0],
        lambda: edits.add_heading(project, *chance.choices(list(project.crossing_by_id), k=2))[0],
        lambda: edits.delete(project, [Item("heading", heading.id)] * (len(project.headings) > 2)),
        lambda: edits.add_downtime(project, [machine], [edits.downtime_of(project, time, 3)]),
        lambda: edits.rename(project, Item("heading", heading.id), f"N{chance.random()}"),
    ]
    by_hand = [
        lambda hand: hand.moved(heading.id, time, machine),
        lambda hand: hand.reversed(heading.id),
        lambda hand: hand.held([heading.id], time),
    ]
    if chance.random() < 0.4:
        desk.controller.change_by_hand(chance.choice(by_hand))
    else:
        with suppress(InputError):
            desk.document.edit("Edit", chance.choice(changes)())


@pytest.mark.parametrize("seed", range(8))
def test_random_edits_keep_a_valid_plan_and_undo_brings_each_back(desk, seed):
    chance, history = random.Random(seed), desk.document.undo_stack
    desk.open(random_project(seed, format_2=seed % 2 == 1))
    states = {0: (desk.workspace.project, desk.plan.schedule.tasks)}
    for _ in range(25):
        random_step(desk, chance)
        if desk.plan is None:
            assert desk.says("kind").startswith("Cannot plan: ")
            history.undo()
        assert_valid(desk.workspace.project, desk.plan.schedule)
        states[history.index()] = (desk.workspace.project, desk.plan.schedule.tasks)
    assert history.index() > 5
    while history.canUndo():
        history.undo()
        assert (desk.workspace.project, desk.plan.schedule.tasks) == states[history.index()]


def test_progress_is_part_of_the_plan_and_outlasts_edits_sliders_and_optimise(tee_desk, qtbot):
    progress = Progress(10.0, {"East": HeadingProgress(metres=20.0)}, {"DB-1": MachineProgress(down_until=14.0)})
    tee_desk.edit(replace(tee(), progress=progress))
    assert tee_desk.says("status") == "Status date 16 Jan 2026"
    assert [tee_desk.plan.schedule.drives[name].end for name in ("East", "North")] == [28, 29]
    assert tee_desk.gantt.chart.is_downtime.sum() == 1
    record = [task for task in tee_desk.plan.schedule.tasks if task.start < 10]
    tee_desk.edit(with_heading(tee_desk.workspace.project, "South", length=90.0))
    qtbot.keyClick(tee_desk.slider("prefer_cheap"), Qt.Key.Key_End)
    tee_desk.optimise()
    assert [task for task in tee_desk.plan.schedule.tasks if task.start < 10] == record
    assert_valid(tee_desk.plan.rest.remainder, tee_desk.plan.rest.plan)


def test_a_saved_plan_is_shown_as_it_is_before_the_search_has_loaded(desk, monkeypatch):
    monkeypatch.setattr(warmup, "load_all", pytest.fail)
    waiting = assess(tee(), [replace(task, start=task.start + 1, end=task.end + 1) for task in tee_schedule().tasks])
    desk.document.open(replace(tee(), plans=(SavedPlan("Last kept plan", waiting),)))
    assert (desk.plan.schedule, desk.plan.floats) == (waiting, {})


@pytest.mark.parametrize("progress", [None, Progress(10.0)])
def test_a_plan_made_by_hand_is_saved_in_version_1_and_opens_again(window, qtbot, dialogs, tmp_path, progress):
    window.workspace.document.open(
        replace(tee(), progress=progress, plans=(SavedPlan("Last kept plan", tee_schedule()),))
    )
    with qtbot.waitSignal(window.planner.kernels.changed, timeout=60_000):
        window.planner.kernels.prepare()
    qtbot.waitUntil(lambda: window.planner.kernels.is_ready, timeout=60_000)
    window.planner.change_by_hand(lambda hand: hand.moved("South", 30, "DB-1"))
    tasks = window.workspace.plan.schedule.tasks
    assert window.isWindowModified()
    dialogs.files.append(path := tmp_path / "tee.mineplan")
    press("Ctrl+S")
    stored = json.loads(path.read_text(encoding="utf-8"))
    assert (stored["version"], [plan["name"] for plan in stored["plans"]]) == (1, ["As last saved"])
    window.files.open(path)
    assert (window.workspace.plan.schedule.tasks, window.isWindowModified()) == (tasks, False)

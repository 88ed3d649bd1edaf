import subprocess
import sys

import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt

from mineplanner.model.edits import update
from mineplanner.model.schedule import SavedPlan
from mineplanner.search import warmup
from tests.mines import assert_valid, tee, tee_schedule, with_heading


@pytest.fixture
def first_start(ui, monkeypatch):
    """The cache is cold, and the child that fills it never ends."""
    children, start = [], subprocess.Popen
    monkeypatch.setattr(warmup, "is_compiled", lambda *parts: False)
    monkeypatch.setattr(warmup, "CHILD_CODE", "import time; time.sleep(600)")
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: children.append(start(*a, **k)) or children[-1])
    return children


def test_the_first_compile_is_announced_and_can_be_left(first_start, ui):
    ui.document.open(tee())
    ui.wait(lambda: first_start and ui.summary_text("kind").startswith("Compiling"))
    ui.press(Qt.Key.Key_F5)
    assert ui.planner.is_searching
    ui.press(Qt.Key.Key_Escape)
    assert not ui.planner.is_searching
    ui.planner.shutdown()
    assert all(child.returncode is not None for child in first_start)


def test_a_mine_is_planned_and_edited_while_the_search_is_still_compiled(first_start, ui, monkeypatch):
    monkeypatch.setattr(warmup, "is_compiled", lambda *parts: parts == (warmup.TIMING,))
    for name in ("preview.run_trajectory", "learning.learn", "improvement.anneal"):
        monkeypatch.setattr(f"mineplanner.search.{name}", pytest.fail)
    ui.document.open(tee())
    ui.wait(lambda: ui.workspace.plan)
    assert_valid(tee(), ui.plan.schedule)
    assert ui.plan.floats

    longer = replace(tee(), headings=tuple(replace(heading, length=500.0) for heading in tee().headings))
    ui.document.edit("Lengthen", longer)
    assert_valid(longer, ui.plan.schedule)
    ui.press(Qt.Key.Key_F5)
    assert ui.summary_text("kind").startswith("Compiling the search")
    assert (ui.planner.is_searching, ui.planner.search.state) == (True, None)
    ui.planner.shutdown()


def test_a_search_asked_for_early_starts_though_the_child_fails(first_start, ui, monkeypatch):
    monkeypatch.setattr(sys, "executable", "no such program")
    ui.document.open(tee())
    ui.optimise()
    assert_valid(tee(), ui.plan.schedule)


def test_an_edit_that_needs_the_search_waits_for_it_and_compiles_nothing_in_the_window(first_start, ui, monkeypatch):
    monkeypatch.setattr(warmup, "is_compiled", lambda *parts: parts == (warmup.TIMING,))
    ui.document.open(replace(tee(), plans=(SavedPlan("Plan", tee_schedule()),)))
    ui.planner.kernels.prepare()
    ui.wait(lambda: ui.plan.can_time)
    # RH-1 now leaves before it gets to South, which only it may drive: the order has to change.
    leaving = with_heading(update(tee(), "machine", ["RH-1"], available_until=26.0), "South", machine="RH-1")
    ui.document.edit("Leave early", leaving)
    assert (ui.plan, ui.planner.current.obstacle) == (None, "")
    assert "This plan needs it" in ui.summary_text("kind")
    for child in first_start:
        child.kill()
    ui.settle()
    assert_valid(leaving, ui.plan.schedule)

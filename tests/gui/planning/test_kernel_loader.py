import subprocess
import sys

import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt

from mineplanner.search import warmup
from tests.mines import assert_valid, tee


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

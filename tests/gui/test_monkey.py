"""For a long run: MONKEY_ACTIONS=10000 MONKEY_SEED=1 python -m pytest -s tests/gui/test_monkey.py"""

import gc
import os
from collections import Counter

import pytest
from msgspec.structs import replace
from PySide6.QtGui import QDesktopServices

import mineplanner as mp
from mineplanner.bundled import examples
from mineplanner.files.project_file import validated
from mineplanner.gui.panels.timetables import CapacityDialog, DowntimeDialog
from mineplanner.gui.theme import apply_theme
from mineplanner.model import edits
from mineplanner.search.options import SearchOptions
from mineplanner.search.warmup import compile_kernels
from tests.gui.monkey import Monkey
from tests.mines import random_project, tee

ACTIONS = int(os.environ.get("MONKEY_ACTIONS", 150))
SEED = int(os.environ.get("MONKEY_SEED", 0))


def write_projects(folder):
    """Return the paths of small mines that have every kind of rule between them, and of one with progress."""
    under_way = mp.load(examples()[0].path)
    under_way = replace(under_way, progress=mp.Progress(at=under_way.plans[-1].schedule.makespan // 3))
    mines = [mp.load(examples()[number].path) for number in (0, -2, -1)]
    mines += [tee(), under_way, *(random_project(SEED + number, format_2=True) for number in range(3))]
    paths = [folder / f"{number}.mineplan" for number in range(len(mines))]
    for mine, path in zip(mines, paths, strict=True):
        mp.save(mine, path)
    return paths


def write_imports(folder):
    """Return the paths of drawings and tables to import."""
    paths = [folder / f"mine.{suffix}" for suffix in ("dxf", "geojson", "xlsx", "csv")]
    for path in paths:
        mp.export(mp.load(examples()[0].path), None, path)
    return paths


def assert_sound(workspace):
    assert validated(workspace.project) == workspace.project
    if workspace.plan:
        assert mp.check(workspace.plan.project, workspace.plan.schedule) == []


def test_random_use_raises_nothing_and_keeps_the_project_and_its_plan_valid(window, dialogs, tmp_path, monkeypatch):
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda _link: True)
    compile_kernels()
    monkey = Monkey(window, dialogs, SEED, tmp_path, write_projects(tmp_path), write_imports(tmp_path))
    gc.freeze()  # so that collecting is quick
    window.files.open(monkey.projects[0])
    window.planner.search.options = SearchOptions(iterations=300, workers=1)
    steps, history = Counter(), window.workspace.document.undo_stack
    history.undoTextChanged.connect(lambda name: steps.update([" ".join(name.split()[:2])]))
    monkey.optimise()
    for number in range(ACTIONS):
        monkey.act()
        assert_sound(window.workspace)
        if number % 100 == 99:
            gc.collect()
    gc.unfreeze()
    apply_theme("light")
    print(dict(monkey.counts.most_common()), dict(steps.most_common()))
    assert any("in a search" in action for action in monkey.counts)


@pytest.mark.parametrize(("dialog", "item"), [(DowntimeDialog, "RH-1"), (CapacityDialog, "Resource 1")])
def test_random_use_of_a_timetable_edits_it_and_undoes_without_a_trace(window, dialogs, tmp_path, dialog, item):
    compile_kernels()
    workspace, (project, _) = window.workspace, edits.add_resource(tee())
    workspace.document.open(project)
    monkey, history = Monkey(window, dialogs, SEED, tmp_path), workspace.document.undo_stack
    for _ in range(ACTIONS):
        if not any(each.isVisible() for each in window.findChildren(dialog)):
            dialog(window, workspace, [item]).open()
        monkey.act()
        assert validated(workspace.project) == workspace.project
    assert history.count() > 0
    history.setIndex(0)
    assert workspace.project == project

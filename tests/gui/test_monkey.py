"""For a long run: MONKEY_ACTIONS=10000 MONKEY_SEED=1 python -m pytest -s tests/gui/test_monkey.py"""

import gc
import os
from collections import Counter

import pytest
from PySide6.QtGui import QDesktopServices

from mineplanner.bundled import examples
from mineplanner.files.project_file import load_project, save_project, validated
from mineplanner.gui.panels.timetables import CapacityDialog, DowntimeDialog
from mineplanner.gui.theme import apply_theme
from mineplanner.model import edits
from mineplanner.search.options import SearchOptions
from mineplanner.search.warmup import compile_kernels
from tests.gui.monkey import Monkey
from tests.mines import random_project, tee

ACTIONS = int(os.environ.get("MONKEY_ACTIONS", 150))
SEED = int(os.environ.get("MONKEY_SEED", 0))


def test_random_use_raises_nothing_and_leaves_a_project_that_saves(window, dialogs, tmp_path, monkeypatch):
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda _link: True)
    compile_kernels()
    gc.freeze()  # so that collecting is quick
    mines = [tee(), random_project(SEED, format_2=True), *(load_project(examples()[n].path) for n in (-2, 0, -1))]
    paths = [tmp_path / f"{number}.mineplan" for number in range(len(mines))]
    for mine, path in zip(mines, paths, strict=True):
        save_project(mine, path)
    window.files.open(paths[2])
    window.planner.search.options = SearchOptions(iterations=300, workers=1)
    monkey = Monkey(window, dialogs, SEED, paths, tmp_path)
    steps, history = Counter(), window.workspace.document.undo_stack
    history.undoTextChanged.connect(lambda name: steps.update([name.partition(" of ")[0]]))
    monkey.optimise()
    for number in range(ACTIONS):
        monkey.act()
        assert validated(window.workspace.project) == window.workspace.project
        if number % 100 == 99:
            gc.collect()
            print(f"{number + 1:,} actions", flush=True)
    gc.unfreeze()
    apply_theme("light")
    print(dict(monkey.done.most_common()), dict(steps.most_common()))
    assert any("in a search" in habit for habit in monkey.done)


@pytest.mark.parametrize(("dialog", "item"), [(DowntimeDialog, "RH-1"), (CapacityDialog, "Resource 1")])
def test_random_use_of_a_timetable_edits_it_and_undoes_without_a_trace(window, dialogs, tmp_path, dialog, item):
    compile_kernels()
    workspace, (project, _) = window.workspace, edits.add_resource(tee())
    workspace.document.open(project)
    monkey, history = Monkey(window, dialogs, SEED, [], tmp_path), workspace.document.undo_stack
    for _ in range(ACTIONS):
        if not any(each.isVisible() for each in window.findChildren(dialog)):
            dialog(window, workspace, [item]).open()
        monkey.act()
        assert validated(workspace.project) == workspace.project
    assert history.count() > 0
    history.setIndex(0)
    assert workspace.project == project

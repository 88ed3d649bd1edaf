import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt

from mineplanner.gui.controls import diagnosis_bar
from mineplanner.gui.controls.diagnosis_bar import DiagnosisBar
from mineplanner.gui.planning.controller import PlanController
from mineplanner.model.figures import assess
from mineplanner.model.schedule import Drive
from mineplanner.search.options import SearchOptions
from mineplanner.search.warmup import compile_kernels
from tests.mines import assert_valid, with_heading
from tests.search.small_mines import FAST, mine, way

TIMEOUT_MS = 30_000


CROWDED = mine([way("SA", due=15), way("SB", due=15)], FAST)


LATE = assess(CROWDED, [Drive("M1", "SA", "S", "A", 0, 10), Drive("M1", "SB", "S", "B", 10, 20)])


@pytest.fixture
def planner(workspace, monkeypatch):
    compile_kernels()
    monkeypatch.setattr(diagnosis_bar, "diagnosis_options", lambda _plan: SearchOptions(iterations=10, workers=1))
    planner = PlanController(workspace)
    yield planner
    planner.shutdown()


@pytest.fixture
def bar(qtbot, planner):
    bar = DiagnosisBar(planner)
    qtbot.addWidget(bar)
    planner.workspace.document.open(CROWDED)
    planner.adopt(CROWDED, LATE)
    wait_for_diagnosis(qtbot, bar)
    return bar


def wait_for_diagnosis(qtbot, bar):
    qtbot.waitUntil(lambda: bar.isVisible() and not bar.status.isVisible(), timeout=TIMEOUT_MS)


def click(qtbot, rows, words):
    [row] = [row for row in rows.rows if words in row.note.text()]
    qtbot.mouseClick(row.button, Qt.MouseButton.LeftButton)


def test_it_says_why_and_shows_the_headings(qtbot, bar, workspace):
    assert bar.verdict.text().startswith("Impossible")
    click(qtbot, bar.reasons, "at least 200 m")
    assert set(workspace.selection.ids("heading")) == {"SA", "SB"}


@pytest.mark.parametrize("words", ["Add one machine of type 'fast'", "Move the date of 'SB' from day 15 to day 20"])
def test_a_remedy_is_one_click_and_one_undo_step(qtbot, bar, planner, workspace, words):
    click(qtbot, bar.remedies, words)
    stack = workspace.document.undo_stack
    assert (stack.count(), stack.undoText(), bar.isVisible()) == (2, words, False)
    assert workspace.plan.schedule.admissible
    assert_valid(workspace.project, workspace.plan.schedule)

    stack.undo()
    wait_for_diagnosis(qtbot, bar)
    assert (workspace.project, workspace.plan.schedule) == (CROWDED, LATE)


def test_a_remedy_keeps_the_notes_typed_since(qtbot, bar, workspace):
    workspace.document.edit("Edit notes", with_heading(CROWDED, "SB", notes="wet"))
    click(qtbot, bar.remedies, "Move the date of 'SB'")
    assert workspace.project == with_heading(CROWDED, "SB", notes="wet", due=20.0)


def test_it_goes_when_the_mine_changes(bar, workspace):
    workspace.document.edit("Edit length", with_heading(CROWDED, "SB", length=90.0))
    assert not bar.isVisible()


def test_the_first_preview_is_not_diagnosed(qtbot, bar, planner, workspace):
    workspace.document.open(replace(CROWDED, name="Another"))
    qtbot.waitUntil(lambda: workspace.plan is not None, timeout=TIMEOUT_MS)
    assert not workspace.plan.schedule.admissible
    assert (bar.isVisible(), bar._worker) == (False, None)


def test_the_details_fold_away_by_keyboard(qtbot, bar):
    qtbot.keyClick(bar.fold, Qt.Key.Key_Space)
    assert (bar.verdict.isVisible(), bar.reasons.isVisible(), bar.remedies.isVisible()) == (True, False, False)

from PySide6.QtCore import Qt

from mineplanner.gui.controls.plan_dialogs import GivenPlanDialog, SearchSettingsDialog
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.workspace import Workspace
from mineplanner.search.options import SearchOptions
from tests.gui.planner_ui import slow_schedule


def test_settings_reach_the_search(tee_ui, qtbot):
    dialog = SearchSettingsDialog(tee_ui.planner, tee_ui)
    qtbot.keyClick(dialog.method, Qt.Key.Key_End)
    qtbot.keyClick(dialog.seed, Qt.Key.Key_Up)
    dialog.accept()
    assert tee_ui.planner.search.options == SearchOptions(method="greedy", iterations=40, seed=1, workers=1)
    tee_ui.optimise()
    assert tee_ui.planner.search.history.trajectory_count <= 1
    assert PlanController(Workspace(tee_ui)).search.options == tee_ui.planner.search.options


def test_a_plan_from_a_table_is_judged_taken_and_compared_with_the_optimised_one(tee_ui, dialogs, tmp_path):
    (table := tmp_path / "week.csv").write_text(
        "heading,machine,start\nMain,RH-1,0\nEast,RH-1,5\nNorth,DB-1,2\nSouth,DB-1,25\n", encoding="utf-8"
    )
    dialogs.files.append(table)
    tee_ui.plan_actions.take_from_file.trigger()
    tee_ui.wait(lambda: tee_ui.findChild(GivenPlanDialog))
    dialog = tee_ui.findChild(GivenPlanDialog)
    assert dialog.verdict.text() == "week.csv breaks 1 rule. Mended, it costs €920,000 (10 days late)."
    assert tee_ui.cells(dialog.problems) == [
        ["heading 'North': cannot start on 7 Jan 2026: it has to wait for Main to open A"]
    ]
    assert set(tee_ui.plan.schedule.tasks) == set(slow_schedule().tasks)
    tee_ui.click(dialog.optimise)
    assert dialog.saving.text().endswith("more, and is 10 days less late.")
    tee_ui.undo()
    assert set(tee_ui.plan.schedule.tasks) == set(slow_schedule().tasks)

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint

from mineplanner.gui.gantt.frame import Hit
from mineplanner.gui.gantt.rows import Arrangement
from mineplanner.gui.gantt.tooltips import tooltip_text
from mineplanner.gui.planning.comparison import PREVIOUS
from mineplanner.model.progress import Progress
from tests.gui.gantt.events import DB, RH, point_at, tip
from tests.mines import random_project


def test_tooltips_have_the_schedules_figures(tee_ui):
    gantt = tee_ui.gantt
    assert tip(gantt, point_at(gantt, DB, 12)).splitlines() == [
        "North, driven by DB-1, from A to C",
        "12 Jan 2026 to 6 Feb 2026 (20 working days)",
        "80 m · €96,000",
        "Due 13 Feb 2026: 5 days to spare",
        "Float: 5 days",
    ]
    assert "200 m · €12,000" in tip(gantt, point_at(gantt, RH, 26))
    assert tip(gantt, point_at(gantt, DB, 33)).endswith("(12 working days)\nIdle cost: €9,600")
    assert "3 headings · 350 m" in tip(gantt, QPoint(30, point_at(gantt, RH, 0).y()))


@pytest.mark.parametrize("seed", range(6))
def test_every_place_of_a_mine_with_all_rules_can_be_painted_and_asked_about(ui, seed):
    ui.open(random_project(seed, format_2=True))
    ui.planner.reference.choose(PREVIOUS)
    ui.edit(replace(ui.workspace.project, progress=Progress(ui.plan.schedule.makespan / 2)))
    for by_machine in (True, False):
        ui.gantt.arrange(Arrangement(by_machine))
        ui.grab()
        chart = ui.gantt.chart
        assert set(chart.tasks) == set(ui.plan.schedule.tasks) or not by_machine
        lists = {"bar": chart.tasks, "wait": chart.waits, "absence": chart.absences, "ghost": chart.ghost_tasks}
        for kind, things in {**lists, "due": chart.due_work, "name": chart.rows.at_line}.items():
            tips = [tooltip_text(chart, Hit(kind, number)) for number in range(len(things))]
            assert all(tips) or kind == "name"

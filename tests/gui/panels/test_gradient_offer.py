from PySide6.QtWidgets import QPushButton

from mineplanner.gui.panels.gradient_offer import GradientOffer
from mineplanner.gui.widgets.notices import Notices
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model import edits
from mineplanner.model.edits.limits import types_in_shafts
from mineplanner.model.readiness import find_problems
from tests.gui.events import click_button, shown
from tests.mines import tee, tee_schedule, with_heading


def test_a_roadheader_in_a_shaft_is_offered_a_limit_and_starts_at_the_foot(qtbot, workspace):
    notices = shown(qtbot, Notices(), (900, 60))
    GradientOffer(workspace, notices)
    shaft = edits.update(with_heading(tee(), "Main", length=50.0), "crossing", ["Shaft"], x=50.0, z=50.0)
    workspace.document.open(shaft)
    workspace.show_plan(ShownPlan(shaft, tee_schedule()))
    qtbot.waitUntil(lambda: bool(notices.findChildren(QPushButton)))
    click_button(notices, "Limit it to 30%")
    assert (workspace.project.machine_types[0].max_gradient, workspace.project.machines[0].start) == (30, "A")
    assert find_problems(workspace.project) == []
    assert types_in_shafts(with_heading(shaft, "Main", machine="RH-1"), tee_schedule()) == {}
    assert types_in_shafts(tee(), tee_schedule()) == {}

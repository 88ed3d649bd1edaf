from msgspec.structs import replace
from PySide6.QtWidgets import QApplication

from mineplanner.gui.widgets.fields import Field
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model.figures import assess
from mineplanner.model.problems import Item
from mineplanner.model.schedule import JobTask
from tests.gui.events import editor, press, settle, type_into
from tests.gui.panels.samples import STOPE, with_stope
from tests.mines import tee, tee_schedule


def test_a_job_is_edited_and_tells_its_float(inspector, workspace):
    workspace.select([Item("job", "Stope 1")])
    workspace.show_plan(
        ShownPlan(with_stope(), assess(with_stope(), [*tee_schedule().tasks, JobTask("Stope 1", 30, 40)]))
    )
    assert inspector.facts.text().splitlines()[1:] == ["5 days to spare", "Development float: 5 days after East"]
    type_into(editor(inspector, "job:at"), "b")
    editor(inspector, "job:after").setFocus()
    press("Alt+Up")
    lags = QApplication.activePopupWidget()
    type_into(lags.findChild(Field), "28")
    lags.close()
    assert workspace.project.jobs == (replace(STOPE, at="B", lags={"East": 28.0}),)


def test_a_renamed_crossing_stays_selected_and_referred_to(inspector, workspace):
    workspace.select([Item("crossing", "Shaft")])
    type_into(editor(inspector, "crossing:id"), "Portal")
    assert workspace.selection.items == (Item("crossing", "Portal"),)
    assert workspace.project.headings[0].source == workspace.project.machines[0].start == "Portal"


def test_it_tells_what_the_plan_does_with_the_heading(inspector, workspace):
    workspace.show_plan(ShownPlan(tee(), tee_schedule()))
    settle(inspector)
    assert inspector.facts.text() == "RH-1: 12 Jan 2026 – 6 Feb 2026\n€520,000 · 0 days to spare"

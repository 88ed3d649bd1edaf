"""Setting up jobs, lags, limits, downtime and the rest of format 2, as a planner does."""

import datetime as dt

import pytest
from msgspec.structs import replace
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QPushButton

from mineplanner.gui.panels.fleet import FleetPanel
from mineplanner.gui.panels.gradient_offer import GradientOffer
from mineplanner.gui.panels.inspector import Inspector
from mineplanner.gui.widgets.fields import Field
from mineplanner.gui.widgets.notices import Notices
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model import edits
from mineplanner.model.edits.limits import types_in_shafts
from mineplanner.model.figures import assess
from mineplanner.model.fleet import Downtime, Sharing
from mineplanner.model.jobs import CapacityChange, Job, Resource
from mineplanner.model.problems import Item
from mineplanner.model.readiness import find_problems
from mineplanner.model.schedule import JobTask
from tests.gui.hands import choose, click, click_button, click_row, editor, press, settle, shown, tick, type_into
from tests.mines import tee, tee_schedule, with_heading

STOPE = Job("Stope 1", 10.0, after=("East",), due=45.0)


def mine():
    return replace(
        tee(), jobs=(STOPE,), resources=(Resource("Air", "m³/s", 40.0), Resource("Hoist", "t", per_day=True))
    )


@pytest.fixture
def inspector(qtbot, workspace):
    workspace.document.open(mine())
    workspace.select([Item("heading", "East")])
    return shown(qtbot, Inspector(workspace), (300, 700))


@pytest.fixture
def fleet(qtbot, workspace):
    workspace.document.open(mine())
    return shown(qtbot, FleetPanel(workspace), (300, 600))


def dialog_of(parent):
    [dialog] = [each for each in parent.findChildren(QDialog) if each.isVisible()]
    dialog.activateWindow()
    QApplication.processEvents()
    return dialog


def back_to(widget):
    widget.activateWindow()
    QApplication.processEvents()


def visible_keys(form):
    settle(form.window())
    return {key for key, each in form.editors.items() if each.isVisible()}


def test_a_field_is_out_of_sight_until_it_is_used_or_asked_for(inspector, workspace):
    form = inspector.forms["heading"]
    assert visible_keys(form).isdisjoint({"late_cost", "closed_to", "roadway", "uses.Air"})
    choose(form.more, "Cost if late")
    QTest.keyClicks(QApplication.focusWidget(), "5000\r")
    assert workspace.project.targets == {"East": 5000}
    workspace.document.open(with_heading(mine(), "North", closed_to=("roadheader",)))
    workspace.select([Item("heading", "North")])
    assert visible_keys(form) & {"late_cost", "closed_to"} == {"closed_to"}


def test_one_use_goes_to_all_and_leaves_their_other_uses(inspector, workspace):
    workspace.document.open(with_heading(mine(), "East", uses={"Hoist": 900.0}))
    workspace.select([Item("heading", "East"), Item("heading", "North")])
    choose(inspector.forms["heading"].more, "Air")
    air = editor(inspector, "heading:uses.Air")
    type_into(air, "12")
    assert air.notation.unit == "m³/s"
    assert [each.uses for each in workspace.project.headings] == [{}, {"Hoist": 900, "Air": 12}, {"Air": 12}, {}]
    type_into(air, "")
    assert [each.uses for each in workspace.project.headings] == [{}, {"Hoist": 900}, {}, {}]


def test_a_new_attribute_gets_its_own_field(inspector, workspace):
    choose(inspector.forms["heading"].more, "New attribute…")
    type_into(dialog_of(inspector).name, "level")
    back_to(inspector)
    type_into(editor(inspector, "heading:attributes.level"), "100")
    assert workspace.project.heading_by_id["East"].attributes == {"level": "100"}


@pytest.mark.parametrize("text", ["North; Stope 1+2.5d", "north, stope 1 + 2,5 days", "North; Stope 1FS+2.5d"])
def test_a_lag_is_typed_with_its_link(inspector, workspace, text):
    workspace.select([Item("heading", "South")])
    type_into(after := editor(inspector, "heading:after"), text)
    south = workspace.project.heading_by_id["South"]
    assert (south.after, south.lags) == (("North", "Stope 1"), {"Stope 1": 2.5})
    assert after.edit.text() == "North; Stope 1+2.5d"


def test_a_job_is_edited_and_tells_its_float(inspector, workspace):
    workspace.select([Item("job", "Stope 1")])
    workspace.show_plan(ShownPlan(mine(), assess(mine(), [*tee_schedule().tasks, JobTask("Stope 1", 30, 40)])))
    assert inspector.facts.text().splitlines()[1:] == ["5 days to spare", "Development float: 5 days after East"]
    type_into(editor(inspector, "job:at"), "b")
    editor(inspector, "job:after").setFocus()
    press("Alt+Up")
    lags = QApplication.activePopupWidget()
    type_into(lags.findChild(Field), "28")
    lags.close()
    assert workspace.project.jobs == (replace(STOPE, at="B", lags={"East": 28.0}),)


def test_a_date_or_a_link_holds_for_the_whole_roadway_unless_told(inspector, workspace):
    workspace.document.open(edits.split_heading(with_heading(mine(), "East", name="Gate"), "East", 0, (100, 0, 0))[0])
    workspace.select([Item("heading", "East.2")])
    type_into(editor(inspector, "heading:due"), "30")
    assert "One of 2 pieces, 200 m in all" in inspector.facts.text()
    tick(inspector.forms["heading"].whole_roadway)
    type_into(editor(inspector, "heading:rate_factor"), "0.5")
    pieces = [workspace.project.heading_by_id[name] for name in ("East", "East.2")]
    assert [(each.due, each.rate_factor) for each in pieces] == [(30, 1), (30, 0.5)]
    for follower, text in (("North", "gate"), ("South", "East")):
        workspace.select([Item("heading", follower)])
        type_into(editor(inspector, "heading:after"), text)
        assert workspace.project.heading_by_id[follower].after == ("East", "East.2")


def test_a_type_shares_faces_or_is_transported(fleet, workspace):
    workspace.select([Item("machine type", "drill-and-blast")])
    choose(fleet.forms["machine type"].more, "Can share faces")
    type_into(faces := editor(fleet, "machine type:sharing.faces"), "2.5")
    assert "whole number" in faces.refusal.text()
    type_into(faces, "3")
    assert workspace.project.machine_types[1].sharing == Sharing(3, 2.8)
    tick(editor(fleet, "machine type:transport"))
    assert workspace.project.machine_types[1].sharing is None


def test_downtime_is_repeated_changed_and_removed_in_undo_steps(fleet, workspace):
    workspace.select([Item("machine", "RH-1")])
    click(editor(fleet, "machine:downtime"))
    dialog = dialog_of(fleet)
    click_button(dialog, "&Add")
    assert dialog.start.refusal.text()
    tick(dialog.repeats)
    type_into(dialog.until, "2026-02-28", enter=False)
    type_into(dialog.start, "2026-01-12")
    days = [dt.date(2026, 1, 12), dt.date(2026, 1, 13), dt.date(2026, 2, 9), dt.date(2026, 2, 10)]
    assert workspace.project.machines[0].downtime == (Downtime(*days[:2]), Downtime(*days[2:]))
    for text in ("2026-01-01", "2026-01-16"):
        click_row(dialog.table, dialog.table.model().index(0, 1))
        press("F2")
        QTest.keyClicks(QApplication.focusWidget(), text)
        click(dialog.days.edit)
        assert ("end before it starts" in dialog.refusal.text()) == (text == "2026-01-01")
    assert dialog.table.item(0, 2).text() == "5"
    click_row(dialog.table, dialog.table.model().index(0, 0))
    press("Delete")
    assert workspace.project.machines[0].downtime == (Downtime(*days[2:]),)
    press("Ctrl+Z")
    assert (dialog.table.rowCount(), workspace.document.undo_stack.index()) == (2, 2)


def test_downtime_is_set_up_by_keyboard_alone(fleet, workspace):
    fleet.rules.downtime.trigger()
    dialog_of(fleet)
    for text in ("10\t", "1.5\t", " \t", "1\t", "16\r"):
        for key in text:
            QTest.keyClick(QApplication.focusWidget(), key)
    assert workspace.project.machines[0].downtime == (Downtime(10, 11.5), Downtime(15, 16.5))


def test_a_capacity_changes_for_a_while(fleet, workspace):
    workspace.select([Item("resource", "Air")])
    assert editor(fleet, "resource:capacity").notation.unit == "m³/s"
    click(editor(fleet, "resource:changes"))
    dialog = dialog_of(fleet)
    type_into(dialog.start, "2026-02-02", enter=False)
    type_into(dialog.until, "2026-02-06", enter=False)
    type_into(dialog.capacity, "0")
    changes = (CapacityChange(dt.date(2026, 2, 2), 0), CapacityChange(dt.date(2026, 2, 7), 40))
    assert workspace.project.resources[0].changes == changes


def test_faces_on_each_level_take_one_dialog(fleet, workspace):
    levels = {"East": {"attributes": {"level": "1"}}, "North": {"attributes": {"level": "2"}}}
    workspace.document.open(edits.update_each(tee(), "heading", levels))
    choose(fleet.limits, "Limit the faces…")
    dialog = dialog_of(fleet)
    assert "No limit for 2 headings with no level" in dialog.outcome.text()
    press("Return")
    assert workspace.project.resources == tuple(Resource(f"Faces on level {n}", "faces", 3) for n in (1, 2))
    assert workspace.document.undo_stack.count() == 1


def test_with_no_attribute_the_levels_are_found_by_elevation(fleet, workspace):
    workspace.document.open(edits.paste(tee(), edits.copy_fragment(tee(), [Item("heading", "East")]), (0, 0, -30))[0])
    choose(fleet.limits, "Limit the faces…")
    assert dialog_of(fleet).place.currentText() == "on each level, by elevation"
    press("Return")
    assert [list(each.uses) for each in workspace.project.headings[-2:]] == [
        ["Faces on level 0"],
        ["Faces on level -30"],
    ]


def test_tonnes_come_from_a_cross_section_and_a_density(fleet, workspace):
    workspace.select([Item("heading", "East")])
    choose(fleet.limits, "Limit the tonnes…")
    dialog = dialog_of(fleet)
    type_into(dialog.section, "5 x 4", enter=False)
    type_into(dialog.capacity, "600")
    assert workspace.project.resource_by_id["Hoist"].capacity == 600
    assert [each.uses for each in workspace.project.headings] == [{}, {"Hoist": 200 * 20 * 2.7}, {}, {}]


def test_a_new_job_comes_after_the_selection(fleet, workspace):
    workspace.select([Item("heading", "North"), Item("crossing", "C")])
    fleet.rules.job.trigger()
    assert workspace.project.jobs[1] == Job("Stope 2", 10.0, at="C", after=("North",))
    assert workspace.selection.items == (Item("job", "Stope 2"),)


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

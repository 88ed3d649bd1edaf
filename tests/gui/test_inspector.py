import datetime as dt

import pytest
from msgspec.structs import fields
from PySide6.QtWidgets import QApplication

from mineplanner.gui.panels.fleet import FleetPanel
from mineplanner.gui.panels.inspector import Inspector
from mineplanner.gui.panels.properties import RECORDS
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model.fields import FIELDS
from mineplanner.model.fleet import Machine
from mineplanner.model.problems import Item
from tests.gui.hands import click_button, click_row, editor, press, settle, shown, tick, type_into
from tests.mines import tee, tee_schedule, with_heading


@pytest.fixture
def inspector(qtbot, workspace):
    workspace.document.open(tee())
    workspace.select([Item("heading", "East")])
    return shown(qtbot, Inspector(workspace), (280, 700))


@pytest.fixture
def fleet(qtbot, workspace):
    workspace.document.open(tee())
    return shown(qtbot, FleetPanel(workspace), (260, 500))


@pytest.mark.parametrize(("kind", "record"), RECORDS.items())
def test_every_field_of_the_model_has_an_editor(kind, record):
    assert {spec.key for spec in FIELDS[kind]} | {"lags"} >= {field.name for field in fields(record)}


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("length", "12,5", 12.5),
        ("due", "14 Mar 2027", dt.date(2027, 3, 14)),
        ("due", "", None),
        ("not_before", "7", 7.0),
        ("after", "north; South", ("North", "South")),
        ("rate_factor", "roadheader=0,5", {"roadheader": 0.5}),
        ("name", "<b>East</b>", "<b>East</b>"),
    ],
)
def test_a_typed_value_is_one_undo_step(inspector, workspace, key, text, value):
    type_into(editor(inspector, f"heading:{key}"), text)
    assert workspace.project == with_heading(tee(), "East", **{key: value})
    workspace.document.undo_stack.undo()
    assert workspace.project == tee()


@pytest.mark.parametrize(
    ("key", "text", "reason"),
    [("length", "-3", "above 0"), ("id", "Main", "already"), ("after", "Nort", "did you mean 'North'")],
)
def test_a_refused_value_is_explained_in_place_until_escape(inspector, workspace, key, text, reason):
    field = editor(inspector, f"heading:{key}")
    before = field.value()
    type_into(field, text)
    assert reason in field.refusal.text()
    assert field.refusal.isVisible()
    assert (workspace.project, field.edit.text()) == (tee(), text)
    press("Escape")
    assert (field.refusal.isVisible(), field.value()) == (False, before)


def test_passing_through_a_field_does_not_round_its_value(inspector, workspace):
    workspace.document.open(with_heading(tee(), "East", length=1234.56789))
    workspace.select([Item("heading", "East")])
    field = editor(inspector, "heading:length")
    assert field.edit.text() == "1,234.57"
    field.setFocus()
    assert field.edit.text() == "1234.56789"
    press("Tab")
    assert workspace.document.undo_stack.count() == 0


def test_many_items_take_one_value_or_lose_theirs(inspector, workspace):
    workspace.select(Item("heading", name) for name in ("East", "North"))
    due = editor(inspector, "heading:due")
    assert due.edit.placeholderText() == "several values"
    type_into(due, "", enter=False)
    assert list(workspace.project.due_times) == ["South"]
    tick(editor(inspector, "heading:driven"))
    assert [heading.id for heading in workspace.project.to_drive] == ["Main", "South"]


def test_a_renamed_crossing_stays_selected_and_referred_to(inspector, workspace):
    workspace.select([Item("crossing", "Shaft")])
    type_into(editor(inspector, "crossing:id"), "Portal")
    assert workspace.selection.items == (Item("crossing", "Portal"),)
    assert workspace.project.headings[0].source == workspace.project.machines[0].start == "Portal"


def test_predecessors_are_picked(inspector, workspace):
    workspace.pick_requested.connect(lambda _prompt, picked: picked("North"))
    editor(inspector, "heading:after").setFocus()
    press("Alt+Down")
    assert workspace.project.heading_by_id["East"].after == ("North",)


def test_a_factor_for_each_type_is_typed_in_its_own_field(inspector, workspace):
    editor(inspector, "heading:cost_factor").setFocus()
    press("Alt+Down")
    sheet = QApplication.activePopupWidget()
    type_into(sheet.findChildren(type(inspector.forms["heading"].editors["name"]))[0], "2")
    sheet.close()
    assert workspace.project.heading_by_id["East"].cost_factor == {"roadheader": 2, "drill-and-blast": 1}


def test_it_tells_what_the_plan_does_with_the_heading(inspector, workspace):
    workspace.show_plan(ShownPlan(tee(), tee_schedule()))
    settle(inspector)
    assert inspector.facts.text() == "RH-1: 12 Jan 2026 – 6 Feb 2026\n€520,000 · 0 days to spare"


def test_a_type_is_edited_in_the_fleet_panel(fleet, workspace):
    type_into(editor(fleet, "machine type:transport.speed"), "80,5")
    assert workspace.project.machine_types[0].transport.speed == 80.5
    tick(editor(fleet, "machine type:transport"))
    settle(fleet)
    assert workspace.project.machine_types[0].transport is None
    assert not fleet.forms["machine type"].editors["transport.speed"].isVisible()


def test_machines_are_added_chosen_and_removed(fleet, workspace):
    click_button(fleet, "Machine")
    assert workspace.project.machine_by_id["RH-2"] == Machine("RH-2", "roadheader", "Shaft")
    editor(fleet, "machine:type").setFocus()
    press("Down")
    assert workspace.project.machine_by_id["RH-2"].type == "drill-and-blast"
    settle(fleet)
    click_row(fleet.tree, fleet.tree.model().index(1, 0))
    assert workspace.selection.items == (Item("machine type", "drill-and-blast"),)
    press("Delete")
    assert list(workspace.project.machine_by_id) == ["RH-1"]

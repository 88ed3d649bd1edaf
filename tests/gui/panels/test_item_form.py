import datetime as dt

import pytest

from mineplanner.model.problems import Item
from tests.gui.events import choose, editor, press, tick, type_into
from tests.gui.panels.samples import with_stope
from tests.mines import with_heading


def test_one_use_goes_to_all_and_leaves_their_other_uses(inspector, workspace):
    workspace.document.open(with_heading(with_stope(), "East", uses={"Hoist": 900.0}))
    workspace.select([Item("heading", "East"), Item("heading", "North")])
    choose(inspector.forms["heading"].more, "Air")
    air = editor(inspector, "heading:uses.Air")
    type_into(air, "12")
    assert air.notation.unit == "m³/s"
    assert [each.uses for each in workspace.project.headings] == [{}, {"Hoist": 900, "Air": 12}, {"Air": 12}, {}]
    type_into(air, "")
    assert [each.uses for each in workspace.project.headings] == [{}, {"Hoist": 900}, {}, {}]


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
    assert workspace.project == with_heading(with_stope(), "East", **{key: value})
    workspace.document.undo_stack.undo()
    assert workspace.project == with_stope()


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
    assert (workspace.project, field.edit.text()) == (with_stope(), text)
    press("Escape")
    assert (field.refusal.isVisible(), field.value()) == (False, before)


def test_passing_through_a_field_does_not_round_its_value(inspector, workspace):
    workspace.document.open(with_heading(with_stope(), "East", length=1234.56789))
    workspace.select([Item("heading", "East")])
    field = editor(inspector, "heading:length")
    assert field.edit.text() == "1,234.57"
    field.setFocus()
    assert field.edit.text() == "1234.56789"
    press("Tab")
    assert workspace.document.undo_stack.count() == 0


def test_the_undo_step_calls_the_heading_by_its_name(inspector, workspace):
    type_into(editor(inspector, "heading:name"), "Face 2")
    type_into(editor(inspector, "heading:due"), "30")
    assert workspace.document.undo_stack.undoText() == "Set due of Face 2"


def test_many_items_take_one_value_or_lose_theirs(inspector, workspace):
    workspace.select(Item("heading", name) for name in ("East", "North"))
    due = editor(inspector, "heading:due")
    assert due.edit.placeholderText() == "several values"
    type_into(due, "", enter=False)
    assert list(workspace.project.due_times) == ["South", "Stope 1"]
    tick(editor(inspector, "heading:driven"))
    assert [heading.id for heading in workspace.project.to_drive] == ["Main", "South"]


def test_predecessors_are_picked(inspector, workspace):
    workspace.pick_requested.connect(lambda _prompt, picked: picked("North"))
    editor(inspector, "heading:after").setFocus()
    press("Alt+Down")
    assert workspace.project.heading_by_id["East"].after == ("North",)

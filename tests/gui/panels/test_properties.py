import pytest
from msgspec.structs import fields

from mineplanner.gui.panels.properties import RECORDS
from mineplanner.model import edits
from mineplanner.model.fields import FIELDS
from mineplanner.model.problems import Item
from tests.gui.events import editor, tick, type_into
from tests.gui.panels.samples import with_stope
from tests.mines import with_heading


@pytest.mark.parametrize("text", ["North; Stope 1+2.5d", "north, stope 1 + 2,5 days", "North; Stope 1FS+2.5d"])
def test_a_lag_is_typed_with_its_link(inspector, workspace, text):
    workspace.select([Item("heading", "South")])
    type_into(after := editor(inspector, "heading:after"), text)
    south = workspace.project.heading_by_id["South"]
    assert (south.after, south.lags) == (("North", "Stope 1"), {"Stope 1": 2.5})
    assert after.edit.text() == "North; Stope 1+2.5d"


def test_a_date_or_a_link_holds_for_the_whole_roadway_unless_told(inspector, workspace):
    workspace.document.open(
        edits.split_heading(with_heading(with_stope(), "East", name="Gate"), "East", 0, (100, 0, 0))[0]
    )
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


@pytest.mark.parametrize(("kind", "record"), RECORDS.items())
def test_every_field_of_the_model_has_an_editor(kind, record):
    assert {spec.key for spec in FIELDS[kind]} | {"lags"} >= {field.name for field in fields(record)}

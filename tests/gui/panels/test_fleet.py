from mineplanner.model.fleet import Machine, Sharing
from mineplanner.model.problems import Item
from tests.gui.events import choose, click_button, click_row, editor, press, settle, tick, type_into


def test_a_type_shares_faces_or_is_transported(fleet, workspace):
    workspace.select([Item("machine type", "drill-and-blast")])
    choose(fleet.forms["machine type"].more, "Can share faces")
    type_into(faces := editor(fleet, "machine type:sharing.faces"), "2.5")
    assert "whole number" in faces.refusal.text()
    type_into(faces, "3")
    assert workspace.project.machine_types[1].sharing == Sharing(3, 2.8)
    tick(editor(fleet, "machine type:transport"))
    assert workspace.project.machine_types[1].sharing is None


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
    assert workspace.selection.items == ()
    editor(fleet, "machine:type").setFocus()
    press("Down")
    assert workspace.project.machine_by_id["RH-2"].type == "drill-and-blast"
    settle(fleet)
    click_row(fleet.tree, fleet.tree.model().index(1, 0))
    assert workspace.selection.items == (Item("machine type", "drill-and-blast"),)
    press("Delete")
    assert list(workspace.project.machine_by_id) == ["RH-1"]

from mineplanner.model import edits
from mineplanner.model.jobs import Job, Resource
from mineplanner.model.problems import Item
from tests.gui.events import choose, press, type_into
from tests.gui.panels.samples import open_dialog_of
from tests.mines import tee


def test_faces_on_each_level_take_one_dialog(fleet, workspace):
    levels = {"East": {"attributes": {"level": "1"}}, "North": {"attributes": {"level": "2"}}}
    workspace.document.open(edits.update_each(tee(), "heading", levels))
    choose(fleet.limits, "Limit the faces…")
    dialog = open_dialog_of(fleet)
    assert "That leaves 2 headings with no level and no limit" in dialog.outcome.text()
    press("Return")
    assert workspace.project.resources == tuple(Resource(f"Faces on level {n}", "faces", 3) for n in (1, 2))
    assert workspace.document.undo_stack.count() == 1


def test_with_no_attribute_the_levels_are_found_by_elevation(fleet, workspace):
    workspace.document.open(edits.paste(tee(), edits.copy_fragment(tee(), [Item("heading", "East")]), (0, 0, -30))[0])
    choose(fleet.limits, "Limit the faces…")
    assert open_dialog_of(fleet).place.currentText() == "on each level, by elevation"
    press("Return")
    assert [list(each.uses) for each in workspace.project.headings[-2:]] == [
        ["Faces on level 0"],
        ["Faces on level -30"],
    ]


def test_tonnes_come_from_a_cross_section_and_a_density(fleet, workspace):
    workspace.select([Item("heading", "East")])
    choose(fleet.limits, "Limit the tonnes…")
    dialog = open_dialog_of(fleet)
    type_into(dialog.section, "5 x 4", enter=False)
    type_into(dialog.capacity, "600")
    assert workspace.project.resource_by_id["Hoist"].capacity == 600
    assert [each.uses for each in workspace.project.headings] == [{}, {"Hoist": 200 * 20 * 2.7}, {}, {}]


def test_a_new_job_comes_after_the_selection(fleet, workspace):
    workspace.select([Item("heading", "North"), Item("crossing", "C")])
    fleet.rules.job.trigger()
    assert workspace.project.jobs[1] == Job("Stope 2", 10.0, at="C", after=("North",))
    assert workspace.selection.items == (Item("job", "Stope 2"),)

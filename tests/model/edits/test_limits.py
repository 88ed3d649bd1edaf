from mineplanner.model import edits
from mineplanner.model.jobs import Resource
from tests.mines import tee


def test_faces_are_limited_for_each_value_of_an_attribute_and_follow_a_change_of_it():
    levels = {"East": "100", "North": "100", "South": "Level 2"}
    project = edits.update_each(tee(), "heading", {name: {"attributes": {"level": v}} for name, v in levels.items()})
    project, names = edits.limit_faces(project, "level", 3)
    assert project.resources == (Resource("Faces on level 100", "faces", 3), Resource("Faces on Level 2", "faces", 3))
    assert [list(each.uses) for each in project.headings] == [[], names[:1], names[:1], names[1:]]
    project, _ = edits.limit_faces(
        edits.update(project, "heading", ["North"], attributes={"level": "Level 2"}), "level", 1
    )
    assert [each.capacity for each in project.resources] == [1, 1]
    assert project.heading_by_id["North"].uses == {"Faces on Level 2": 1}
    emptied = edits.update(project, "heading", ["East"], attributes={})
    assert edits.limit_faces(emptied, "level", 1)[0].heading_by_id["East"].uses == {}


def test_tonnes_are_length_times_section_times_density():
    project = edits.limit_tonnes(tee(), "Hoist", 900.0, {"East": 25.0}, 2.8)
    assert project.resources == (Resource("Hoist", "t", 900.0, per_day=True),)
    assert project.heading_by_id["East"].uses == {"Hoist": 200 * 25 * 2.8}

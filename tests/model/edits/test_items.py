import pytest

from mineplanner.model import edits
from mineplanner.model.jobs import Job
from mineplanner.model.problems import InputError
from mineplanner.model.readiness import find_problems
from tests.mines import tee
from tests.model.edits.samples import with_stope


def test_a_new_project_can_be_planned_after_its_first_heading():
    project, first = edits.add_crossing(edits.new_project(), (0, 0, 0))
    project, second = edits.add_crossing(project, (100, 0, 0))
    project, _ = edits.add_heading(project, first, second)
    assert [crossing.access for crossing in project.crossings] == [True, False]
    assert [machine.start for machine in project.machines] == [first, None]
    assert find_problems(project) == []


def test_new_machines_continue_their_series():
    project, name = edits.add_machine(tee(), "roadheader")
    assert (name, project.machine_by_id[name].start) == ("RH-2", "Shaft")
    project, kind = edits.add_machine_type(project)
    assert kind == "roadheader-1"
    assert find_problems(edits.add_machine(project, kind)[0]) == []


def test_a_predecessor_toggles_and_is_never_the_heading_itself():
    linked = edits.toggle_predecessor(tee(), ["East", "North"], "North")
    assert [heading.after for heading in linked.headings] == [(), ("North",), (), ()]
    assert edits.toggle_predecessor(linked, ["East"], "North") == tee()
    with pytest.raises(InputError, match="itself"):
        edits.toggle_predecessor(tee(), ["East"], "East")


def test_a_lag_goes_with_its_link_and_a_late_cost_with_its_date():
    assert edits.toggle_predecessor(with_stope(), ["Fill"], "Stope 1").jobs[1] == Job("Fill", 0.0)
    target = edits.update(tee(), "heading", ["East"], late_cost=100.0)
    assert edits.update(target, "heading", ["East"], due=None).heading_by_id["East"].late_cost is None

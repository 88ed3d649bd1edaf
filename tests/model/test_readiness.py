import datetime as dt

import pytest
from msgspec.structs import replace

from mineplanner.files.project_file import load_project, save_project
from mineplanner.model.fleet import Downtime, Machine, Sharing
from mineplanner.model.jobs import CapacityChange
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.readiness import find_problems, require_plannable
from tests.mines import tee, with_heading
from tests.model.variants import with_air, with_crew, with_job, with_steep_east


def extended(*headings, access=False):
    """The tee, and a crossing far from it with these headings."""
    far = (Crossing("Far", 900, 0, access=access), Crossing("Farther", 990, 0))
    return replace(tee(), crossings=(*tee().crossings, *far), headings=(*tee().headings, *headings))


ROADHEADER, CREW = tee().machines
UNPLANNABLE = {
    "there is nowhere to start": replace(
        tee(), crossings=tuple(replace(each, access=False) for each in tee().crossings)
    ),
    "there are no machines": replace(tee(), machines=()),
    "machine 'RH-1': has no start": replace(tee(), machines=(Machine("RH-1", "roadheader"),)),
    "heading 'Main': is unreachable: no machine that may drive it can be transported": replace(
        tee(), machines=(replace(ROADHEADER, start="B"),)
    ),
    "heading 'Island': is unreachable: no line of headings": extended(Heading("Island", "Far", "Farther")),
    "heading 'Island': is unreachable: no machine that may drive it can be transported": extended(
        Heading("Island", "Far", "Farther", machine="RH-1"), access=True
    ),
    "heading 'East': is unreachable: it is 'one_way' from 'B'": with_heading(
        tee(), "East", source="B", target="A", one_way=True
    ),
    "'after' forms a cycle through 'East', 'North'": with_heading(
        with_heading(tee(), "East", after=("North",)), "North", after=("East",)
    ),
    "heading 'East': 'after' forms a cycle through 'East';": with_heading(tee(), "East", after=("East",)),
    "heading 'Main': is in a deadlock: it comes 'after' 'East'": with_heading(tee(), "Main", after=("East",)),
    "heading 'East': no machine may drive it: it allows only 'roadheader'": replace(
        with_heading(tee(), "East", machine_types=("roadheader",)), machines=(CREW,)
    ),
    "heading 'East': no machine may drive it: it is pinned to 'DB-1'": with_heading(
        tee(), "East", machine_types=("roadheader",), machine="DB-1"
    ),
    "heading 'East': has no length": with_heading(tee(), "East", target="A"),
    "heading 'East': takes more than 1,000,000 working days": with_heading(tee(), "East", rate_factor=1e-6),
}


WARNED = {
    "crossing 'Far': has no heading": extended(),
    "heading 'Old': is driven, but no driven heading links it": extended(Heading("Old", "Far", "Farther", driven=True)),
    "heading 'East': 'due' is 2025-12-01, before the calendar's start": with_heading(
        tee(), "East", due=dt.date(2025, 12, 1)
    ),
}


@pytest.mark.parametrize("cause", UNPLANNABLE)
def test_a_half_drawn_project_saves_and_opens_but_is_not_planned(cause, tmp_path):
    save_project(UNPLANNABLE[cause], tmp_path / "draft.mineplan")
    with pytest.raises(InputError) as refusal:
        require_plannable(load_project(tmp_path / "draft.mineplan"), "draft.mineplan")
    assert cause in str(refusal.value).splitlines()[0]
    assert all(line.startswith("draft.mineplan: ") for line in str(refusal.value).splitlines())


@pytest.mark.parametrize("cause", WARNED)
def test_a_warning_does_not_prevent_planning(cause):
    problems = find_problems(WARNED[cause])
    assert {problem.severity for problem in problems} == {"warning"}
    assert any(str(problem).startswith(cause) for problem in problems)


@pytest.mark.parametrize(
    "project",
    [
        tee(),
        Project(),
        replace(tee(), machines=(CREW,)),
        replace(tee(), machines=(ROADHEADER,)),
        with_heading(tee(), "East", rate_factor={"roadheader": 1e-6}),
        replace(tee(), headings=(*tee().headings, Heading("Loop", "B", "B", length=40), Heading("Twin", "B", "A"))),
    ],
)
def test_sound_projects_have_no_problems(project):
    assert find_problems(project) == []


def test_too_many_after_links_are_an_error_before_any_search(monkeypatch):
    monkeypatch.setattr("mineplanner.model.readiness.MAX_AFTER_LINKS", 2)
    within = with_heading(tee(), "South", after=("East", "North", "North"))
    assert find_problems(within) == []
    [problem] = find_problems(with_heading(within, "East", after=("Main",)))
    assert (str(problem), problem.severity) == ("3 'after' links are more than the limit of 2", "error")


CONTRADICTORY = {
    "'uses' names an unknown resource, 'airr'; did you mean 'air'?": with_heading(
        with_air(60.0), "Main", uses={"airr": 1}
    ),
    "needs at least 30 m³/s of 'air', whose capacity is never above 25": with_air(20.0, CapacityChange(9.0, 25.0)),
    "its downtime from 12.0 to 10.0 ends before it starts": with_crew(downtime=(Downtime(12.0, 10.0),)),
    "leaves before it arrives": with_crew(available_from=9.0, available_until=8.0),
    "no machine that may drive it stays long enough": with_heading(
        with_crew(available_until=15.0), "North", machine="DB-1"
    ),
    "cycle through 'East', 'Stope'": with_heading(with_job(after=("East",)), "East", after=("Stope",)),
    "has a lag behind 'Main', which is not in its 'after'": with_job(lags={"Main": 3.0}),
    "has the id of a heading": with_job(id="Main"),
    "its gradient is 30.0%, which is above": with_heading(with_steep_east(), "East", machine="RH-1"),
    "has both 'sharing' and 'transport'": replace(
        tee(), machine_types=(replace(tee().machine_types[0], sharing=Sharing(2, 4.0)), tee().machine_types[1])
    ),
}


@pytest.mark.parametrize("cause", CONTRADICTORY)
def test_contradictory_input_is_named(cause):
    problem = find_problems(CONTRADICTORY[cause])[0]
    assert (problem.severity, cause in str(problem)) == ("error", True)


def test_a_machine_that_can_reach_no_work_gets_a_warning():
    project = with_heading(with_heading(tee(), "Main", driven=True), "Main", closed_to=("roadheader",))
    assert [(each.severity, each.item.id) for each in find_problems(project)] == [("warning", "RH-1")]

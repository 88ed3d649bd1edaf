import datetime as dt
import random

import pytest
from msgspec.structs import replace

from mineplanner.files.project_file import load_project, save_project
from mineplanner.model.fleet import Machine
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.reachability import Reach
from mineplanner.model.readiness import find_problems, require_plannable
from tests.mines import random_draft, tee, with_heading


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


def drivable_by_plain_search(project):
    finished = {heading.id for heading in project.headings if heading.driven}

    def can_get_to(machine):
        moves = project.type_of(machine.id).transport
        places = {machine.start} if moves else set(project.open_at_start)
        for _ in project.headings:
            for heading in (project.heading_by_id[name] for name in finished):
                if not moves or places & {heading.source, heading.target}:
                    places |= {heading.source, heading.target}
        return places

    for _ in project.headings:
        for machine in project.machines:
            places = can_get_to(machine)
            for heading in project.to_drive:
                if machine.may_drive(heading) and finished >= set(heading.after) and places & {*heading.starting_ends}:
                    finished.add(heading.id)
    return finished


def test_reach_agrees_with_a_plain_search():
    rng, stuck = random.Random(7), 0
    for _ in range(300):
        project = random_draft(rng, 10, 3)
        project = replace(project, headings=tuple(rng.sample(project.headings, len(project.headings))))
        if rng.random() < 0.5:
            turned = rng.choice(project.headings)
            project = with_heading(project, turned.id, source=turned.target, target=turned.source, one_way=True)
        finished = drivable_by_plain_search(project)
        assert Reach(project).finished == finished
        stuck += len(finished) < len(project.headings)
    assert stuck > 30


def test_too_many_after_links_are_an_error_before_any_search(monkeypatch):
    monkeypatch.setattr("mineplanner.model.readiness.MAX_AFTER_LINKS", 2)
    within = with_heading(tee(), "South", after=("East", "North", "North"))
    assert find_problems(within) == []
    [problem] = find_problems(with_heading(within, "East", after=("Main",)))
    assert (str(problem), problem.severity) == ("3 'after' links are more than the limit of 2", "error")

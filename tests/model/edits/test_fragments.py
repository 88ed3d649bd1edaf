import datetime as dt

import pytest
from msgspec.structs import replace

from mineplanner.files.project_file import validated
from mineplanner.model import edits
from mineplanner.model.edits.times import with_calendar
from mineplanner.model.jobs import Job
from mineplanner.model.network import Heading
from mineplanner.model.problems import Item
from tests.mines import random_project, with_heading
from tests.model.edits.samples import with_references, with_stope


def test_a_pasted_copy_has_fresh_ids_and_its_own_links():
    fragment = validated(edits.copy_fragment(with_references(), [Item("heading", "East"), Item("heading", "South")]))
    project, items = edits.paste(with_references(), fragment, (0, 500, 0))
    assert [item.id for item in items] == ["X1", "X2", "X3", "H1", "H2"]
    assert project.crossing_by_id["X1"].point == (50, 500, 0)
    assert (project.heading_by_id["H2"].after, project.heading_by_id["H2"].machine) == (("H1",), "RH-1")


def test_pasting_into_another_project_drops_what_it_lacks():
    source = with_heading(with_references(), "South", due=dt.date(2026, 1, 9))
    bare = replace(edits.new_project(), calendar=None, machine_types=(), machines=())
    project, _ = edits.paste(bare, edits.copy_fragment(source, [Item("heading", "South")]), (0, 0, 0))
    assert project.headings == (Heading("H1", "X1", "X2", due=5.0),)
    assert project.crossings[0].access


def test_a_copy_takes_its_jobs_lags_and_resources_and_is_a_roadway_of_its_own():
    source, _ = edits.split_heading(with_stope(), "East", 0, (100, 0, 0))
    items = [Item("heading", "East"), Item("heading", "East.2"), Item("job", "Stope 1")]
    fragment = validated(edits.copy_fragment(source, items))
    project, _ = edits.paste(source, fragment, (0, 0, -25))
    copy = project.job_by_id["Stope 2"]
    assert (copy.lags, project.crossing_by_id[copy.at].point) == ({"H1": 2, "H2": 2}, (250, 0, -25))
    assert edits.pieces_by_roadway(project) == {"East": ["East", "East.2"], "H1": ["H1", "H2"]}
    elsewhere, _ = edits.paste(edits.new_project(), fragment, (0, 0, 0))
    assert (elsewhere.resources, elsewhere.jobs[0].id) == (source.resources, "Stope 1")
    assert edits.copy_fragment(source, items[2:]).jobs == (Job("Stope 1", 10.0, uses={"Hoist": 500.0}),)


@pytest.mark.parametrize("seed", range(20))
def test_any_mine_can_be_copied_into_itself_and_lose_its_calendar(seed):
    project = random_project(seed, format_2=True)
    fragment = validated(edits.copy_fragment(project, map(project.item_of, project.work_by_id)))
    doubled = validated(with_calendar(edits.paste(project, fragment, (0, 0, -50))[0], None))
    assert sorted(doubled.due_times.values()) == sorted(2 * list(project.due_times.values()))
    assert sum(len(each.lags) for each in doubled.to_do) == 2 * sum(len(each.lags) for each in project.to_do)

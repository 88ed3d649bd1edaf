import pytest
from msgspec.structs import replace

from mineplanner.model.edits.levels import copy_level, find_levels
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.problems import InputError
from mineplanner.model.project import attribute_values
from mineplanner.model.readiness import find_problems
from tests.mines import tee


def one_level(shaft_depth):
    """A level at -50 m, on a shaft that goes on beneath it."""
    crossings = [
        ("Top", 0, 0, 0, True),
        ("S", 0, 0, -50),
        ("Sump", 0, 0, -shaft_depth),
        ("A", 90, 0, -50),
        ("B", 90, 40, -50),
    ]
    headings = (
        Heading("Upper", "Top", "S"),
        Heading("Lower", "S", "Sump"),
        Heading("Access", "S", "A", driven=True, attributes={"Level": "-50", "class": "capital"}),
        Heading("Drive", "A", "B", due=30.0, after=("Access",), rate_factor=0.8),
    )
    machines = tuple(replace(each, start=each.start and "Top") for each in tee().machines)
    return replace(tee(), crossings=tuple(Crossing(*each) for each in crossings), headings=headings, machines=machines)


def test_copies_join_the_shaft_and_are_new_work_on_levels_of_their_own():
    project, new_ids = copy_level(one_level(200), ["Access", "Drive"], 50, 3)
    assert [problem.item for problem in find_problems(project)] == [("heading", "Access")]
    access, drive = (project.heading_by_id[name] for name in new_ids[-2:])
    assert (access.source, access.driven) == ("Sump", False)
    assert (project.line(drive)[-1], drive.due, drive.after, drive.rate_factor) == (
        (90, 40, -200),
        None,
        (access.id,),
        0.8,
    )
    assert attribute_values(project) == {"class": ["capital"], "Level": ["-50", "-100", "-150", "-200"]}
    assert sum(project.lengths.values()) == 200 + 4 * 130


def test_a_level_copied_with_its_piece_of_shaft_carries_the_shaft_on_without_doubling_it():
    project, new_ids = copy_level(one_level(100), ["Upper", "Access", "Drive"], 50, 2)
    assert (len(new_ids), sum(project.lengths.values())) == (5, 150 + 3 * 130)
    assert [crossing.id for crossing in project.crossings if crossing.access] == ["Top"]


def test_a_copy_that_adds_nothing_or_too_much_is_refused():
    with pytest.raises(InputError, match="there already"):
        copy_level(one_level(100), ["Drive"], 0)
    with pytest.raises(InputError, match="limit of 10,000"):
        copy_level(one_level(100), ["Access", "Drive"], 5, 5000)


def test_levels_are_the_clusters_of_flat_headings_from_the_top_down():
    project, new_ids = copy_level(one_level(200), ["Drive"], 30)
    assert find_levels(project) == [(-50, -50, ("Access", "Drive")), (-80, -80, tuple(new_ids))]

"""Flaws, their repair, and the accesses that depend on them."""

import random

import pytest
from msgspec.structs import replace

from mineplanner.files.importing.flaws import find_flaws
from mineplanner.files.importing.import_report import ImportReport
from mineplanner.files.importing.repairs import repaired
from mineplanner.files.importing.topology import parts_of
from mineplanner.model.plausibility import standing_warnings
from tests.files.importing.samples import geojson, imported, lengths, notes_text, preview, total_length

SHAFT, HAULAGE = [(1000, 1000, 0), (1000, 1000, -600)], [(1000, 1000, -600), (1500, 1000, -600)]
GATE = [(1502, 1000, -600), (2000, 1000, -600)]


@pytest.fixture
def broken(tmp_path):
    return geojson(tmp_path / "m.geojson", SHAFT, HAULAGE, GATE, names=("Shaft", "Haulage", "Gate"))


@pytest.fixture
def untidy(tmp_path):
    """A main drift with a branch that falls short, one that overshoots, one that passes above, and a stray line."""
    lines = [(0, 0, 0), (900, 0, 0)], [(200, 3, 0), (200, 200, 0)], [(400, -2, 0), (400, 200, 0)]
    return geojson(tmp_path / "m.geojson", *lines, [(600, -90, 2), (600, 90, 2)], [(700, 20, 0), (700, 30, 0)])


def accesses(project):
    return [each.id for each in project.crossings if each.access]


def test_a_named_access_is_the_only_one_and_the_gap_is_named(broken):
    result = preview(broken, access=("X1",))
    assert (accesses(result.ready_project), standing_warnings(result.project)) == (["X1"], [])
    assert "1 gap still open: 'Haulage' ends at 'X3', short of 'Gate': 2 m (gap:X3)" in notes_text(result, "warning")
    assert len(parts_of(preview(broken, close_gaps=1.9).project)) == 2
    assert lengths(imported(broken, access=("X1",), close_gaps=2)) == [498, 502, 600]


def test_a_guessed_access_stays_a_warning_and_goes_once_its_part_is_joined(broken):
    project = imported(broken)
    assert "2 accesses are only guessed" in standing_warnings(project)[0].cause
    project = repaired(project, [each for each in find_flaws(project, ImportReport()) if each.kind == "gap"], "join")
    assert accesses(project) == list(project.provenance.guessed_accesses) == ["X1"]


def test_each_flaw_is_listed_with_its_size(untidy):
    flaws = [(flaw.kind, round(flaw.size)) for flaw in preview(untidy).flaws if flaw.kind != "end" or flaw.size < 5]
    assert flaws == [
        ("gap", 3),
        ("stray", 10),
        ("stray", 180),
        ("stray", 197),
        ("crossing", 2),
        ("end", 2),
        ("junction", 0),
    ]


def test_flaws_are_joined_dropped_or_kept_one_by_one_or_by_kind(untidy):
    whisker = next(flaw for flaw in preview(untidy).flaws if flaw.kind == "end")
    project = imported(untidy, repairs={"gap": "join", "crossing": "join", whisker.key: "drop", "stray": "drop"})
    assert (len(parts_of(project)), round(total_length(project))) == (1, 900 + 200 + 200 + 180)
    project = imported(untidy, repairs={"stray": "join"})
    assert (len(parts_of(project)), round(total_length(project))) == (1, 900 + 200 + 202 + 180 + 10 + 20)
    result = preview(untidy, repairs={"gap": "keep"})
    assert "gap" not in notes_text(result, "warning")
    assert "gap" not in {flaw.kind for flaw in find_flaws(result.project, ImportReport())}


@pytest.mark.parametrize(
    ("repairs", "cause"),
    [
        ({"gap:X99": "join"}, "no flaw 'gap:X99'"),
        ({"gap": "drop"}, "choose join or keep"),
        ({"gap": "fix"}, "not 'fix'"),
    ],
)
def test_a_repair_that_cannot_be_made_is_refused(untidy, repairs, cause):
    assert cause in notes_text(preview(untidy, repairs=repairs), "error")


def test_a_heading_that_a_repair_splits_keeps_its_date(untidy):
    project = imported(untidy)
    project = replace(project, headings=(replace(project.headings[0], due=40.0), *project.headings[1:]))
    project = repaired(project, [each for each in find_flaws(project, ImportReport()) if each.kind == "gap"], "join")
    assert [project.lengths[each.id] for each in project.headings if each.due == 40] == [200, 200]


@pytest.mark.parametrize("seed", range(3))
def test_a_grid_whose_lines_all_fall_short_becomes_whole(tmp_path, seed):
    rng = random.Random(seed)

    def loose(start, end):
        near, far = (rng.uniform(0.6, 2) / 100 for _ in range(2))
        return [[a + share * (b - a) for a, b in zip(start, end, strict=True)] for share in (near, 1 - far)]

    corners = [(x, y) for x in range(0, 500, 100) for y in range(0, 500, 100)]
    lines = [loose((x, y), far) for x, y in corners for far in ((x + 100, y), (x, y + 100)) if far in corners]
    project = imported(geojson(tmp_path / "m.geojson", *lines), close_gaps=5)
    assert (len(parts_of(project)), len(project.crossings)) == (1, 25)
    assert total_length(project) == pytest.approx(4000, rel=0.01)

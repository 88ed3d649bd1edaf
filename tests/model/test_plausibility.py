import datetime as dt

import pytest
from msgspec.structs import replace

from mineplanner.model.plausibility import dismissed, find_doubts, standing_warnings, with_warnings
from mineplanner.model.project import ImportDoubt, Provenance
from tests.mines import tee, with_heading


def scaled(factor):
    crossings = tuple(replace(each, x=each.x * factor, y=each.y * factor) for each in tee().crossings)
    return replace(tee(), crossings=crossings)


def with_types(**values):
    return replace(tee(), machine_types=tuple(replace(each, **values) for each in tee().machine_types))


def with_all(**values):
    return replace(tee(), headings=tuple(replace(each, **values) for each in tee().headings))


def in_feet():
    return replace(tee(), headings=tuple(replace(h, length=tee().lengths[h.id] / 0.3048) for h in tee().headings))


@pytest.mark.parametrize(
    ("project", "kind", "words"),
    [
        (scaled(0.4), "size", "only 100 m across; the file's unit"),
        (scaled(1e-5), "size", "degrees or kilometres"),
        (scaled(1000), "size", "250 km across"),
        (in_feet(), "lengths", "3.28 times those between the crossings; the lengths are probably in feet"),
        (with_types(drive_rate=300), "rates", "for a week or a month"),
        (with_all(rate_factor=80), "rates", "factors in per cent"),
        (with_types(drive_cost=2.5), "costs", "in thousands"),
        (with_all(length=60_000), "duration", "years or more; the lengths"),
        (with_heading(tee(), "East", not_before=dt.date(2076, 1, 5)), "duration", "50 years or more; the year"),
        (with_all(due=dt.date(2025, 3, 1)), "dates", "the calendar's start, 5 Jan 2026, is probably too late"),
        (with_all(due=0), "dates", "formulas with no result"),
    ],
)
def test_each_doubt_names_its_likely_cause(project, kind, words):
    assert words in {doubt.kind: doubt.text for doubt in find_doubts(project)}[kind]
    assert standing_warnings(project) == []  # only an import raises them


def test_a_large_fleet_does_not_hide_a_way_of_fifty_years():
    fleet = tuple(replace(tee().machines[1], id=f"DB-{number}") for number in range(20))
    project = replace(with_heading(tee(), "Main", length=52_000), machines=fleet)
    assert "50 years or more" in {doubt.kind: doubt.text for doubt in find_doubts(project)}["duration"]


def test_a_sound_mine_raises_no_doubt_and_remembers_nothing():
    assert with_warnings(tee(), find_doubts(tee())) == tee()


def test_a_warning_stands_until_it_is_mended_or_dismissed():
    project = with_types(drive_rate=300)
    project = with_warnings(project, [*find_doubts(project), ImportDoubt("hidden", "row 4 is hidden")])
    rates, hidden = standing_warnings(project)
    assert standing_warnings(replace(project, machine_types=tee().machine_types)) == [hidden]
    assert standing_warnings(dismissed(project, hidden)) == [rates]
    assert dismissed(dismissed(project, hidden), rates).provenance is None


def test_a_guessed_access_stands_until_it_is_confirmed_or_unmarked():
    project = replace(tee(), provenance=Provenance(guessed_accesses=("Shaft", "B", "Gone")))
    (warning,) = standing_warnings(project)
    assert warning.item.id == "Shaft"
    assert dismissed(project, warning) == tee()

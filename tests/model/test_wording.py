import datetime as dt

import pytest
from msgspec.structs import replace

from mineplanner.model import wording
from mineplanner.model.project import Project
from tests.mines import tee, tee_schedule, with_heading


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (wording.money(9_681_480.4, "EUR"), "€9,681,480"),
        (wording.money(-1200, "PLN"), "-1,200 PLN"),
        (wording.money(-0.2, ""), "0"),
        (wording.number(1200.04), "1,200"),
        (wording.number(0.004), "0.004"),
        (wording.number(-1e-9), "0"),
        (wording.counted(1, "day"), "1 day"),
        (wording.counted(1.5, "day"), "1.5 days"),
        (wording.end_text(tee(), 5), "9 Jan 2026"),
        (wording.start_text(Project(), 5), "day 6"),
        (wording.due_text(with_heading(tee(), "East", due=dt.date(2026, 2, 1)), "East"), "1 Feb 2026"),
        (
            wording.punctuality(with_heading(tee(), "East", due=22.5), tee_schedule()),
            "LATE: 1 date missed by 2.5 days",
        ),
        (
            wording.punctuality(tee().with_dues({"East": 24, "North": 23}), tee_schedule()),
            "LATE: 2 dates missed by 3 days in total",
        ),
    ],
)
def test_wording(text, expected):
    assert text == expected


def test_the_certificate_rounds_up_and_is_given_only_on_time():
    bounded = replace(tee_schedule(), lower_bound=1_031_600 / 1.0221)
    assert wording.certificate(bounded) == "at most 2.3% above the best possible"
    assert wording.certificate(replace(bounded, admissible=False)) == ""

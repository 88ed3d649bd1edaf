import datetime as dt
from itertools import pairwise

import pytest
from msgspec.structs import replace

from mineplanner.charts.time_axis import TimeAxis
from tests.mines import tee, with_heading


def test_the_time_axis_puts_days_off_between_an_end_and_the_next_start():
    axis = TimeAxis(with_heading(tee(), "East", due=dt.date(2026, 1, 10)), 12)
    assert (axis.end(5), axis.start(5), axis.end(5.25), axis.due("East")) == (5, 7, 7.25, 6)
    assert axis.days_off() == [5, 6, 12, 13]
    assert axis.ticks(3)[:2] == [(0, "5", "Jan 2026"), (7, "12", "")]


@pytest.mark.parametrize("calendar", [tee().calendar, None])
@pytest.mark.parametrize("days", [0.01, 1, 9, 40, 300, 4000, 1e6, 1e12])
def test_ticks_suit_any_length_of_plan(calendar, days):
    axis = TimeAxis(replace(tee(), calendar=calendar), days)
    places = [tick.position for tick in axis.ticks(20)]
    assert 1 <= len(places) <= 29
    assert all(0 <= before < after <= axis.length for before, after in pairwise(places))

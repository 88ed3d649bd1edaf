import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mineplanner.model.calendar import WEEK, Calendar, ending_day, starting_day

MONDAY = dt.date(2026, 1, 5)
OFFICE = Calendar(MONDAY, WEEK[:5])

near = st.integers(-20, 120).map(lambda days: MONDAY + dt.timedelta(days))
calendars = st.builds(
    Calendar,
    near,
    st.lists(st.sampled_from(WEEK), min_size=1, max_size=9).map(tuple),
    st.lists(near, max_size=30).map(tuple),
)


def counted_workdays(calendar, days):
    dates = (calendar.start + dt.timedelta(offset) for offset in range(days))
    return [day for day in dates if WEEK[day.weekday()] in calendar.workdays and day not in calendar.holidays]


@given(calendars, near)
def test_dates_become_the_times_that_counting_day_by_day_gives(calendar, day):
    workdays = counted_workdays(calendar, 200)
    assert calendar.time_at_start_of(day) == sum(each < day for each in workdays)
    assert calendar.time_at_end_of(day) == sum(each <= day for each in workdays)
    assert day < calendar.start or calendar.is_workday(day) == (day in workdays)


@given(calendars, st.integers(0, 25))
def test_times_become_the_dates_that_counting_day_by_day_gives(calendar, index):
    day = counted_workdays(calendar, 400)[index]
    assert calendar.start_date(index) == calendar.start_date(index + 0.9) == day
    assert calendar.end_date(index + 0.1) == calendar.end_date(index + 1) == day


def test_five_days_from_monday_end_on_friday_and_the_next_work_starts_on_monday():
    assert OFFICE.end_date(5.0) == dt.date(2026, 1, 9)
    assert OFFICE.start_date(5.0) == dt.date(2026, 1, 12)


@pytest.mark.parametrize("noise", [-1e-9, 0, 1e-9])
def test_rounding_noise_does_not_move_a_day(noise):
    assert (ending_day(5 + noise), starting_day(5 + noise)) == (5, 6)


def test_time_zero_is_on_the_first_working_day():
    from_saturday = Calendar(dt.date(2026, 1, 3), WEEK[:5])
    assert from_saturday.start_date(0) == from_saturday.end_date(0) == MONDAY


@pytest.mark.parametrize("calendar", [OFFICE, Calendar(dt.date.max), Calendar(dt.date.min, ("sun",))])
def test_a_time_beyond_all_dates_is_the_last_date(calendar):
    assert calendar.end_date(1e300) == dt.date.max

import datetime as dt

from msgspec.structs import replace

from mineplanner.model.calendar import WEEK, Calendar
from mineplanner.model.reporting.periods import UNITS, periods_until, weeks_from
from tests.mines import tee


def test_periods_follow_the_calendar_and_weeks_the_standard():
    project = replace(tee(), calendar=Calendar(dt.date(2026, 12, 30), WEEK[:5], (dt.date(2027, 1, 1),)))
    found = {unit: [(each.key, each.start) for each in periods_until(project, 3, unit).each] for unit in UNITS}
    assert found == {
        "week": [("2026-W53", 0), ("2027-W01", 2)],
        "month": [("2026-12", 0), ("2027-01", 2)],
        "quarter": [("2026-Q4", 0), ("2027-Q1", 2)],
        "year": [("2026", 0), ("2027", 2)],
    }
    assert len(periods_until(project, 2, "year").each) == 1


def test_a_longer_period_stands_in_where_there_would_be_too_many():
    assert [periods_until(tee(), days, "month", 12).unit for days in (250, 300, 900, 4000)] == [*UNITS[1:], "period"]


def test_a_week_that_has_begun_does_not_count_among_the_weeks_ahead():
    assert [weeks_from(tee(), start, 2).edges for start in (5, 7.5)] == [[5, 10, 15], [7, 10, 15, 20]]

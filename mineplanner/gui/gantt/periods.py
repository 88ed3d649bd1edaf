"""The two tiers of the time axis, chosen by the zoom: from decades and years down to months and days."""

import datetime as dt
from collections.abc import Callable, Iterator
from typing import NamedTuple

from mineplanner.charts.time_axis import round_step
from mineplanner.model.calendar import WEEK, Calendar
from mineplanner.model.wording import MONTHS, number

LAST_DAY = dt.date.max.toordinal()


class Period(NamedTuple):
    left: float
    right: float
    label: str


class _Unit(NamedTuple):
    """A length of so many months, or else of so many days. `letters` is the room that its label needs."""

    months: int
    days: float
    letters: float
    label: Callable[[dt.date], str]


def _months(count: int, letters: float, label: Callable[[dt.date], str]) -> _Unit:
    return _Unit(count, count * 30, letters, label)


def _years(count: int) -> _Unit:
    return _months(12 * count, 6, lambda day: str(day.year))


_MONTH = _months(1, 9, lambda day: f"{MONTHS[day.month - 1]} {day.year}")
_TIERS = (
    (_MONTH, _Unit(0, 1, 8, lambda day: f"{WEEK[day.weekday()].title()} {day.day}")),
    (_MONTH, _Unit(0, 1, 3, lambda day: str(day.day))),
    (_MONTH, _Unit(0, 7, 4, lambda day: str(day.day))),
    (_years(1), _months(1, 4.3, lambda day: MONTHS[day.month - 1])),
    (_years(1), _months(3, 4, lambda day: f"Q{(day.month + 2) // 3}")),
    (_months(120, 6, lambda day: f"{day.year}s"), _years(1)),
    (_years(100), _years(10)),
    (_years(1000), _years(100)),
    (_years(10_000), _years(1000)),
)


def tiers(calendar: Calendar | None, left: float, right: float, days_per_letter: float) -> list[list[Period]]:
    """The upper and the lower tier between two positions."""
    if calendar is None:
        return [[Period(left, right, "Working day")], _working_days(left, right, days_per_letter)]
    units = next((pair for pair in _TIERS if pair[1].days >= pair[1].letters * days_per_letter), _TIERS[-1])
    return [list(_periods(calendar.start.toordinal(), unit, left, right)) for unit in units]


def _working_days(left: float, right: float, days_per_letter: float) -> list[Period]:
    """Each is named for its first day; day 1 runs from time 0 to 1, and a longer period starts on a round day."""
    step = max(1.0, round_step((len(number(right, 0)) + 3) * days_per_letter))
    days = (count * step for count in range(int(max(0, left + 1) / step), int((right + 1) / step) + 1))
    return [Period(max(0, day - 1), day + step - 1, number(max(1, day), 0)) for day in days]


def _periods(origin: int, unit: _Unit, left: float, right: float) -> Iterator[Period]:
    ordinal = min(origin + int(max(0, left)), LAST_DAY)
    if unit.months:
        day = dt.date.fromordinal(ordinal)
        ordinal = _first_of_month((day.year * 12 + day.month - 1) // unit.months * unit.months)
    else:
        ordinal -= (ordinal - 1) % int(unit.days)  # ordinal 1 is a Monday
    while ordinal - origin < right and ordinal <= LAST_DAY:
        day = dt.date.fromordinal(ordinal)
        month = (day.year * 12 + day.month - 1) // unit.months * unit.months if unit.months else 0
        following = _first_of_month(month + unit.months) if unit.months else ordinal + int(unit.days)
        yield Period(ordinal - origin, following - origin, unit.label(day))
        ordinal = following


def _first_of_month(months: int) -> int:
    year, month = divmod(max(12, months), 12)
    return dt.date(year, month + 1, 1).toordinal() if year <= dt.MAXYEAR else LAST_DAY + 1

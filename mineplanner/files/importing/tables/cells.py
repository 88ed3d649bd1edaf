"""Converts cells to the values of fields. Each reader raises `ValueError` with a clause that says what is wrong."""

import datetime as dt
import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, get_args

import msgspec

from mineplanner.files.decoding import expectation
from mineplanner.files.importing.encoding import clean_text
from mineplanner.files.importing.options import DateOrder, DecimalSign, TableOptions
from mineplanner.files.importing.tables.parsing import (
    EXCEL_DAYS,
    date_readings,
    excel_date,
    lacks_a_part,
    number_readings,
    split_unit,
)
from mineplanner.files.importing.tables.sheets import Cell, Measure, as_text
from mineplanner.files.importing.tables.units import TIME, DaysIn, Quantity, Term, Unit, parse_unit
from mineplanner.files.importing.vocabulary import NO, YES, folded
from mineplanner.model.calendar import WEEK, Weekday
from mineplanner.model.jobs import CapacityChange
from mineplanner.model.problems import InputError, quoted
from mineplanner.model.project import IdleRule, Provenance
from mineplanner.model.values import (
    MAX_ID_LENGTH,
    Amount,
    Coordinate,
    Days,
    Faces,
    Factor,
    Id,
    Percent,
    Point,
    Positive,
)

YEARS = range(1900, 2200)
# Beyond some 55 years of work, a number in place of a date is something else.
MAX_PLAUSIBLE_DAYS = 20_000
_PLAIN_NUMBERS = {"point": re.compile(r"-?[0-9]{1,15}(\.[0-9]+)?"), "comma": re.compile(r"-?[0-9]{1,15}(,[0-9]+)?")}

_LINK = re.compile(r"(?P<work>.+?)\s*(?:(?P<sign>[+-])\s*(?P<lag>\d[\d.,]*\s*[^\W\d]*\.?\s*%?))?", re.DOTALL)
# The first of each is English; the others are those of MS Project in German, Spanish and Polish.
_FINISH_TO_START = ("FS", "EA", "FC", "ZR")
_OTHER_TYPES = ("SS", "FF", "SF", "AA", "EE", "AE", "CC", "CF", "RR", "ZZ", "RZ")


def _refuse_other_periods(period: str) -> float:
    raise ValueError(f"is in {period}s, and only working days will do here")


@dataclass
class CellReader:
    """Reads the cells of one column. With `verbatim`, as for our own export, text and numbers stay as they are."""

    quantity: Quantity | None = None
    unit: Unit = field(default_factory=Unit)
    days_in: DaysIn = _refuse_other_periods
    # Raises `ValueError` for a currency that is not the project's.
    accept_currency: Callable[[str], None] = lambda currency: None
    decimal: DecimalSign = "point"
    order: DateOrder | None = None
    verbatim: bool = False
    # Whether the column is one of dates, so that 2028 and 15.03 are parts of dates rather than working days.
    is_of_dates: bool = False
    # What to add to a workbook's day number to get the one in the usual 1900 system.
    epoch: int = 0
    read_excel_days: bool = False

    def text(self, cell: Cell) -> str:
        return as_text(cell) if self.verbatim else clean_text(as_text(cell))

    def id(self, cell: Cell) -> str:
        if isinstance(cell, dt.date):
            raise ValueError("is a date, as a spreadsheet makes of an id such as 1-2; format the column as text")
        if not 0 < len(text := self.text(cell)) <= MAX_ID_LENGTH:
            raise ValueError(f"is not an id of 1 to {MAX_ID_LENGTH} characters")
        return text

    def ids(self, cell: Cell) -> Any:
        return _checked(self._list(cell), tuple[Id, ...], "is not a list of ids, such as H1; H2")

    def flag(self, cell: Cell) -> bool:
        word = "yes" if cell in ("✓", "✔", "√") else folded(as_text(cell))
        if word not in YES | NO or as_text(cell).rstrip().endswith(("?", "%")):
            raise ValueError("is neither yes nor no")
        return word in YES

    def number(self, cell: Cell) -> float:
        """Return the number in the project's units: metres, working days and money."""
        value, unit = self.measure(cell)
        if unit.currency:
            self.accept_currency(unit.currency)
        return unit.convert(value, self.days_in)

    def measure(self, cell: Cell) -> tuple[float, Unit]:
        """Return the number as it stands, and its unit: the cell's own, or else the column's."""
        if isinstance(cell, str) and _PLAIN_NUMBERS[self.decimal].fullmatch(cell):  # as most are, so it is done quickly
            return float(cell.replace(",", ".")), self.unit
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            value, stated = float(cell), cell.unit if isinstance(cell, Measure) else ""
        elif isinstance(cell, str) and (readings := number_readings((parts := split_unit(cell))[0])):
            value, stated = readings.get(self.decimal, next(iter(readings.values()))), parts[1]
        else:
            raise ValueError("is not a number")
        if not stated:
            return value, self.unit
        unit = parse_unit(stated)
        if unit is None or self.quantity is None or not (unit.fits(self.quantity) or self._is_slope(unit)):
            usual = f", with or without a unit such as {self.quantity.usual[0]}" if self.quantity else ""
            raise ValueError(f"is not a number{usual}")
        return value, unit.over(self.unit)

    def bounded(self, cell: Cell, bounds: Any) -> Any:
        """Return a number of one of the types in `model.values`."""
        return _within(self.number(cell), bounds)

    def coordinate(self, cell: Cell) -> Any:
        return self.bounded(cell, Coordinate)

    def length(self, cell: Cell) -> Any:
        """Return a length in metres. 0 is accepted, since ventilation programs give it to fans and doors."""
        return _within(length, Positive) if (length := self.number(cell)) else 0.0

    def days(self, cell: Cell) -> Any:
        return self.bounded(cell, Days)

    def faces(self, cell: Cell) -> Any:
        """Return the number of shared faces, or None for 1, which is no sharing."""
        return None if (count := self.count(cell)) == 1 else _checked(count, Faces)

    def count(self, cell: Cell) -> int:
        if not (number := self.number(cell)).is_integer() or number < 0:
            raise ValueError("is not a whole number, 0 or more")
        return int(number)

    def factor(self, cell: Cell) -> Any:
        if isinstance(cell, str) and cell.lstrip().startswith("{"):
            return _checked(_json(cell), Factor, 'is not a factor for each type, such as {"roadheader": 0.8}')
        return self.bounded(cell, Positive)

    def percent(self, cell: Cell) -> Any:
        """Return per cent. A gradient may also be given in degrees, or as 1:7."""
        if isinstance(cell, dt.time) and cell.hour and cell.minute:  # what Excel makes of 1:7
            cell = f"{cell.hour}:{cell.minute}"
        if isinstance(cell, str) and (ratio := re.fullmatch(r"\s*1\s*(?::|/|in)\s*([\d.,]+)\s*", cell)):
            run = min(number_readings(ratio[1]).values(), default=0)
            return _checked(100 / run if run else -1, Percent)
        value, unit = self.measure(cell)
        if self._is_slope(unit):
            return _checked(round(100 * math.tan(math.radians(value)), 6) if 0 <= value < 90 else -1, Percent)
        is_percent = unit in (Unit(), Unit(Term("ratio", "%")))
        return _checked(value if is_percent else unit.convert(100 * value, self.days_in), Percent)

    def points(self, cell: Cell) -> Any:
        complaint = "is not a list of points, such as [[10, 20, 0]]"
        return self._in_metres(_checked(_json(as_text(cell)), tuple[Point, ...], complaint))

    def line(self, cell: Cell) -> Any:
        """Return the points of a line in well-known text, as GIS programs write it into a table."""
        match = re.fullmatch(r"\s*(?:MULTI)?LINESTRING\s*(Z?)(M?)\s*\(+([^()]*)\)+\s*", as_text(cell), re.IGNORECASE)
        try:
            width = 2 if match and match[2] and not match[1] else 3  # M alone is a measure, and no height
            points = [[*map(float, each.split()[:width]), 0.0][:3] for each in match[3].split(",")] if match else []
        except ValueError:
            points = []
        if len(points) < 2 or any(len(point) < 3 for point in points):
            raise ValueError("is not one line, such as LINESTRING (0 0, 100 0)")
        return self._in_metres(points)

    def moment(self, cell: Cell) -> Any:
        """Return a date or a number of working days, or None while the order of day and month is unanswered."""
        text = as_text(cell).strip()
        number, stated = split_unit(text)
        if isinstance(cell, dt.date) or date_readings(text) is not None or not number_readings(number):
            return self.date(cell)
        # "01.02" is a date that lacks its year.
        if re.match(r"0\d\.", text) or (stated and parse_unit(stated) is None):
            return self.date(cell)
        if self.verbatim:
            return self.days(cell)
        if self.is_of_dates and (part := lacks_a_part(text)):
            raise ValueError(f"looks like a date without its {part}; give the whole date, or write {number} days")
        if text[0].isalpha() and (parse_unit(stated) or Unit()).amount.name != "day":
            raise ValueError("could be of the year or of the project; give a date, or a time such as 14 weeks")
        value, unit = self.measure(cell)
        if unit.amount.name in ("", "day") and not stated and 0 < value < 1e6 and int(value) + self.epoch in EXCEL_DAYS:
            self.read_excel_days = True
            return excel_date(value + self.epoch)
        if (days := self.days(cell)) > MAX_PLAUSIBLE_DAYS and not stated:
            raise ValueError(f"is no date, and as working days it is {days / 365:,.0f} years or more")
        return days

    def date(self, cell: Cell) -> dt.date | None:
        day = cell.date() if isinstance(cell, dt.datetime) else cell
        if not isinstance(day, dt.date):
            readings = date_readings(as_text(cell))
            if readings is None:
                raise ValueError("is neither a date, such as 2026-01-31, nor a number of working days")
            meanings = {each for order, each in readings.items() if self.order in (None, order)}
            if len(meanings) > 1:
                return None
            if not meanings:
                raise ValueError("is a date that does not exist")
            day = meanings.pop()
        if day.year not in YEARS:
            raise ValueError(f"is a date centuries away, outside the years {YEARS[0]} to {YEARS[-1]}")
        return day

    def dates(self, cell: Cell) -> Any:
        days = [self.date(each) for each in ([cell] if isinstance(cell, dt.date) else self._list(cell))]
        return _checked(days, tuple[dt.date, ...], "is not a list of dates, such as 2026-01-31; 2026-05-01")

    def weekdays(self, cell: Cell) -> Any:
        """Return the days in a list of them, or of ranges such as mon-fri."""
        days: list[str] = []
        for item in self._list(cell):
            first, *others = (day.strip().casefold()[:3] for day in re.split("[-–]| to ", as_text(item)))
            is_range = len(others) == 1 and {first, *others} <= set(WEEK)
            week = (2 * WEEK)[WEEK.index(first) :] if is_range else ()
            days += week[: week.index(others[0]) + 1] if is_range else (first, *others)
        return _checked(days or None, tuple[Weekday, ...], "is not a list of days, such as mon-fri or mon; tue")

    def idle_rule(self, cell: Cell) -> Any:
        return _checked(as_text(cell).strip().casefold(), IdleRule, f"is not {' or '.join(get_args(IdleRule))}")

    def lags(self, cell: Cell) -> Any:
        """Return the days behind each piece of work by its id, or one number for all that the row comes after."""
        if isinstance(cell, str) and cell.lstrip().startswith("{"):
            return _checked(_json(cell), dict[str, Days], 'is not days for each id, such as {"Stope 1": 28}')
        return self.days(cell)

    def uses(self, cell: Cell) -> Any:
        return _checked(_json(as_text(cell)), dict[str, Amount], 'is not an amount of each resource, as {"air": 30}')

    def attributes(self, cell: Cell) -> Any:
        return _checked(_json(as_text(cell)), dict[str, str], 'is not text by name, such as {"level": "700"}')

    def changes(self, cell: Cell) -> Any:
        complaint = 'is not a list of changes, such as [{"from": 200, "capacity": 150}]'
        return _checked(_json(as_text(cell)), tuple[CapacityChange, ...], complaint)

    def provenance(self, cell: Cell) -> Any:
        return _checked(_json(as_text(cell)), Provenance, "is not as it was exported; empty the cell")

    def _in_metres(self, points: list[list[float]]) -> Any:
        scaled = [[self.unit.convert(value, self.days_in) for value in point] for point in points]
        return _checked(scaled, tuple[Point, ...], "lies too far away")

    def _is_slope(self, unit: Unit) -> bool:
        return unit.amount.dimension == "angle" and self.quantity is not None and "degrees" in self.quantity.usual

    def _list(self, cell: Cell) -> list[Any]:
        text = self.text(cell).strip()
        if text.startswith("[") and isinstance(items := _json(text), list):
            return [as_text(item) if isinstance(item, int | float) else item for item in items]
        return [
            item.strip()
            for item in re.split("[;；]" if re.search("[;；]", text) else "[,，、|\n]", text)
            if item.strip()
        ]


def _json(text: str) -> Any:
    with suppress(ValueError, RecursionError):
        return msgspec.json.decode(text)
    return None


def _within(number: float, bounds: Any) -> Any:
    """Check a number as `_checked` does, but quickly: msgspec analyses the type anew for each value."""
    kind, limits = bounds.__origin__, bounds.__metadata__[0]
    is_valid = kind is float and None not in (limits.ge, limits.le) and limits.ge <= number <= limits.le
    return number if is_valid else _checked(number, bounds)


def _checked(value: Any, kind: Any, complaint: str = "") -> Any:
    try:
        return msgspec.convert(value, kind)
    except msgspec.ValidationError:
        raise ValueError(complaint or f"must be {expectation(kind)}") from None


def split_lag(text: str, is_known: Callable[[str], bool], days: CellReader | None = None) -> tuple[str, float]:
    """Return the work that a link names, and its lag in working days. Raise `ValueError` for one that cannot be kept.

    An id may itself look like a link, as L1+2 and CROSS do, so one that is known is never taken apart.
    """
    link = _LINK.fullmatch(text)
    if link is None or is_known(text):
        return text, 0.0
    work, kind = link["work"], "FS"
    if not is_known(work) and work[-2:].upper() in (*_FINISH_TO_START, *_OTHER_TYPES):
        work, kind = work[:-2].rstrip(" :"), work[-2:].upper()
    if not is_known(work):
        return (work if link["sign"] == "+" else text), 0.0
    if kind in _OTHER_TYPES:
        raise ValueError(f"has the link {quoted(text)}, but work can only wait for the finish of other work (FS)")
    try:
        lag = (days or CellReader(TIME)).days(link["lag"]) if link["lag"] else 0.0
    except ValueError as error:
        raise ValueError(f"has the link {quoted(text)}, whose lag {error}") from None
    if lag and link["sign"] == "-":
        raise ValueError(f"has the link {quoted(text)}, but a lag cannot be below 0")
    return work, lag


def split_links(text: str, is_known: Callable[[str], bool]) -> list[str]:
    """Return the ids in "H1 and H2", "H1 H2" or "H1/H2" if all are known, or else the text alone."""
    if not is_known(text):
        for separator in (r"\s+(?:and|und|i|y)\s+|\s*[&/]\s*", r"\s*\+\s*(?!\d)", r"\s+"):
            if len(parts := re.split(separator, text)) > 1 and all(map(is_known, parts)):
                return parts
    return [text]


def chosen_workdays(options: TableOptions) -> tuple[Weekday, ...]:
    try:
        days = CellReader().weekdays(options.workdays) if options.workdays else WEEK
    except ValueError as error:
        raise InputError(f"the working week, {quoted(options.workdays or '')}, {error}") from None
    return tuple(day for day in WEEK if day in days)

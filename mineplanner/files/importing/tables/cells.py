"""Turns cells into the values of fields. Each reader raises `ValueError` with a clause that says what is wrong."""

import datetime as dt
import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, get_args

import msgspec

from mineplanner.files.decoding import expectation
from mineplanner.files.importing.options import UNITS, DateOrder, DecimalSign
from mineplanner.files.importing.tables.dates import EXCEL_DAYS, date_readings, excel_date
from mineplanner.files.importing.tables.numbers import number_readings, split_unit
from mineplanner.files.importing.tables.sheets import Cell, as_text
from mineplanner.files.importing.tables.vocabulary import DAY_UNITS, LENGTH_UNITS, NO, YES, folded
from mineplanner.files.importing.text import tidy
from mineplanner.model.calendar import Weekday
from mineplanner.model.project import IdleRule
from mineplanner.model.values import Coordinate, Days, Factor, Id, Money, Point, Positive

YEARS = range(1900, 2200)


@dataclass
class CellReader:
    """Reads the cells of one column. With `verbatim`, as for our own export, text and numbers stay as they are."""

    decimal: DecimalSign = "point"
    order: DateOrder | None = None
    metres_per_unit: float = 1.0
    verbatim: bool = False
    read_excel_days: bool = False

    def text(self, cell: Cell) -> str:
        return as_text(cell) if self.verbatim else tidy(as_text(cell))

    def id(self, cell: Cell) -> Any:
        return _checked(self.text(cell), Id, "is not an id of 1 to 200 characters")

    def ids(self, cell: Cell) -> Any:
        return _checked(self._list(cell), tuple[Id, ...], "is not a list of ids, such as H1; H2")

    def flag(self, cell: Cell) -> bool:
        word = "yes" if cell in ("✓", "✔", "√") else folded(as_text(cell))
        if word not in YES | NO:
            raise ValueError("is neither yes nor no")
        return word in YES

    def coordinate(self, cell: Cell) -> Any:
        return _checked(self._metres(cell), Coordinate)

    def length(self, cell: Cell) -> Any:
        """0 is let through: ventilation programs give it to fans and doors."""
        length = self._metres(cell)
        return _checked(length, Positive) if length else 0.0

    def rate(self, cell: Cell) -> Any:
        return _checked(self._number(cell), Positive)

    def money(self, cell: Cell) -> Any:
        return _checked(self._number(cell.strip("€$£¥ ") if isinstance(cell, str) else cell), Money)

    def days(self, cell: Cell) -> Any:
        number, unit = split_unit(cell) if isinstance(cell, str) else (cell, "")
        return _checked(self._number(number if folded(unit) in DAY_UNITS else cell), Days)

    def factor(self, cell: Cell) -> Any:
        if isinstance(cell, str) and cell.lstrip().startswith("{"):
            return _checked(_json(cell), Factor, 'is not a factor for each type, such as {"roadheader": 0.8}')
        if isinstance(cell, str) and cell.rstrip().endswith("%"):
            return _checked(self._number(cell.rstrip("% ")) / 100, Positive)
        return self.rate(cell)

    def points(self, cell: Cell) -> Any:
        points = _checked(_json(as_text(cell)), tuple[Point, ...], "is not a list of points, such as [[10, 20, 0]]")
        scaled = [[value * self.metres_per_unit for value in point] for point in points]
        return _checked(scaled, tuple[Point, ...], "lies too far away")

    def moment(self, cell: Cell) -> Any:
        """A date, or a number of working days. None while the order of day and month is still to be answered."""
        text = as_text(cell).strip()
        # "01.02" is a date that lacks its year.
        is_number = not re.match(r"0\d\.", text) and not re.fullmatch(r"(19|20)\d{6}", text)
        if isinstance(cell, dt.date) or not is_number or not number_readings(split_unit(text)[0]):
            return self.date(cell)
        days = self.days(cell)
        if self.verbatim or int(days) not in EXCEL_DAYS:
            return days
        self.read_excel_days = True
        return excel_date(days)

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
        days = [as_text(day).casefold()[:3] for day in self._list(cell)]
        return _checked(days or None, tuple[Weekday, ...], "is not a list of days, such as mon; tue")

    def idle_rule(self, cell: Cell) -> Any:
        return _checked(as_text(cell).strip().casefold(), IdleRule, f"is not {' or '.join(get_args(IdleRule))}")

    def _list(self, cell: Cell) -> list[Any]:
        text = self.text(cell).strip()
        if text.startswith("[") and isinstance(items := _json(text), list):
            return [as_text(item) if isinstance(item, int | float) else item for item in items]
        return [
            item.strip()
            for item in re.split("[;；]" if re.search("[;；]", text) else "[,，、|\n]", text)
            if item.strip()
        ]

    def _metres(self, cell: Cell) -> float:
        number, unit = split_unit(cell) if isinstance(cell, str) else (cell, "")
        if unit in LENGTH_UNITS:
            return self._number(number) * UNITS[LENGTH_UNITS[unit]].metres
        metres = self._number(cell)
        return metres if self.metres_per_unit == 1 else round(metres * self.metres_per_unit, 9)

    def _number(self, cell: Cell) -> float:
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            return float(cell)
        if not isinstance(cell, str) or not (readings := number_readings(cell)):
            raise ValueError("is not a number")
        return readings.get(self.decimal, next(iter(readings.values())))


def _json(text: str) -> Any:
    with suppress(ValueError, RecursionError):
        return msgspec.json.decode(text)
    return None


def _checked(value: Any, kind: Any, complaint: str = "") -> Any:
    try:
        return msgspec.convert(value, kind)
    except msgspec.ValidationError:
        raise ValueError(complaint or f"must be {expectation(kind)}") from None

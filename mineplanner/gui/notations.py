"""How values are typed and shown, the same in fields and in the table. What is refused raises `InputError`."""

import datetime as dt
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import msgspec

from mineplanner.files.decoding import expectation
from mineplanner.files.importing.tables.dates import date_readings
from mineplanner.files.importing.tables.numbers import number_readings
from mineplanner.model import wording
from mineplanner.model.calendar import Calendar
from mineplanner.model.problems import InputError, quoted
from mineplanner.model.values import MAX_YEARS_FROM_START, Days, Moment


@dataclass(frozen=True)
class Notation:
    """`write` gives text that `read` turns back into the same value; `show` is for the eye, and may round."""

    read: Callable[[str], Any]
    write: Callable[[Any], str] = str
    show: Callable[[Any], str] | None = None
    unit: str = ""

    def shown(self, value: Any) -> str:
        return "" if value is None else (self.show or self.write)(value)

    def written(self, value: Any) -> str:
        return "" if value is None else self.write(value)

    def or_blank(self, blank: Any = None) -> "Notation":
        """The same, where no text means `blank`."""
        return Notation(lambda text: self.read(text) if text.strip() else blank, self.write, self.show, self.unit)


def _read_flag(text: str) -> bool:
    word = text.strip().casefold()
    if word not in YES | NO:
        raise InputError(f"{quoted(text, 20)} is neither yes nor no.")
    return word in YES


YES, NO = {"yes", "y", "true", "1", "x"}, {"no", "n", "false", "0", ""}
TEXT = Notation(str.strip)
FLAG = Notation(_read_flag, lambda is_set: "yes" if is_set else "no")


def number_notation(kind: Any, unit: str = "") -> Notation:
    """A number in the range of one of the kinds in `model.values`."""

    def read(text: str) -> float:
        return _in_range(_read_number(text.strip().removesuffix(unit).strip()), kind)

    return Notation(read, _write_number, lambda value: wording.number(value, 2), unit)


def date_notation() -> Notation:
    return Notation(_read_date, wording.date_text)


def moment_notation(calendar: Callable[[], Calendar | None]) -> Notation:
    """A date or a number of working days. The calendar is asked for when it is needed, since it may be edited."""

    def read(text: str) -> Moment:
        if days := re.fullmatch(r"(?:day)?\s*([-+]?[\d ,]*\.?\d*)\s*(?:d|days?)?", text.strip().lower()):
            return _in_range(_read_number(days[1]), Days)
        day, current = _read_date(text), calendar()
        if current is None:
            raise InputError("A date needs a calendar: give working days, or switch it on in Project settings.")
        if abs(day.year - current.start.year) > MAX_YEARS_FROM_START:
            raise InputError(f"Must be within {MAX_YEARS_FROM_START} years of the calendar's start.")
        return day

    def write(moment: Moment) -> str:
        return wording.date_text(moment) if isinstance(moment, dt.date) else _write_number(moment)

    def show(moment: Moment) -> str:
        return write(moment) if isinstance(moment, dt.date) else f"day {wording.number(moment, 2)}"

    return Notation(read, write, show)


def _in_range(value: float, kind: Any) -> float:
    try:
        return float(msgspec.convert(value, kind))
    except msgspec.ValidationError:
        raise InputError(f"Must be {expectation(kind)}.") from None


def _write_number(value: float) -> str:
    return repr(value + 0.0).removesuffix(".0")


def _read_number(text: str) -> float:
    """A point is a decimal point, as everywhere in the window. A comma that may be either kind is asked about."""
    readings = number_readings(text)
    if not readings:
        raise InputError(f"{quoted(text, 20)} is not a number." if text else "Type a number.")
    if "," in text and len(set(readings.values())) > 1:
        raise InputError(f"Is it {' or '.join(map(_write_number, readings.values()))}? Type one of these.")
    return readings.get("point", readings.get("comma", 0.0))


def _read_date(text: str) -> dt.date:
    if (readings := date_readings(text)) is None:
        raise InputError("Type a date such as 2027-03-14 or 14 Mar 2027.")
    if not (days := sorted(set(readings.values()))):
        raise InputError(f"There is no such date as {quoted(text, 20)}.")
    if len(days) > 1:
        raise InputError(f"Is it {' or '.join(map(wording.date_text, days))}? Type one of these.")
    return days[0]

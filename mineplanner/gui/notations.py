"""How values are typed and shown, the same in fields and in the table. What is refused raises `InputError`."""

import datetime as dt
import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import msgspec

from mineplanner.files.decoding import expectation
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
        return _in_range(_read_number(text.strip().removesuffix(unit)), kind)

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
    return f"{Decimal(repr(value + 0.0)).normalize():f}"


def _read_number(text: str) -> float:
    digits = re.sub(r"[\s']", "", text).replace("−", "-")
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", digits):
        raise InputError(f"Is it {digits.replace(',', '')} or {digits.replace(',', '.')}? Type one of these.")
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", digits):
        digits = digits.replace(",", "")
    elif re.fullmatch(r"[-+]?[1-9]\d{0,2}((\.\d{3})+,\d*|(\.\d{3}){2,})", digits):
        digits = digits.replace(".", "")
    digits = digits.replace(",", ".")
    if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", digits):
        raise InputError(f"{quoted(text, 20)} is not a number." if text else "Type a number.")
    return float(digits)


def _read_date(text: str) -> dt.date:
    parts = re.findall(r"\d+|[^\W\d]+", text)
    months = [name.lower() for name in wording.MONTHS]
    named = [months.index(part[:3].lower()) + 1 for part in parts if part[:3].lower() in months]
    numbers = [part for part in parts if part.isdecimal()]
    try:
        if named and len(numbers) == 2 and len(numbers[1]) == 4:
            return dt.date(int(numbers[1]), named[0], int(numbers[0]))
        if len(parts) == 3 and len(parts[0]) == 4:
            return dt.date(*map(int, parts))
    except (ValueError, OverflowError):
        raise InputError(f"There is no such date as {quoted(text, 20)}.") from None
    raise InputError("Type a date such as 2027-03-14 or 14 Mar 2027.")

"""How values are typed and shown in fields and tables: numbers, dates, ids, links, factors and bends.

Text is read by the same rules as in an import. Text that is refused raises `InputError`.
"""

import csv
import datetime as dt
import io
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import msgspec
from PySide6.QtCore import QLocale

from mineplanner.files.decoding import expectation
from mineplanner.files.importing.tables.cells import MAX_PLAUSIBLE_DAYS, CellReader, split_lag
from mineplanner.files.importing.tables.parsing import date_readings, lacks_a_part, number_readings, split_unit
from mineplanner.files.importing.tables.units import (
    TIME,
    WEEKS_IN,
    Dimension,
    Quantity,
    Unit,
    is_same_currency,
    parse_unit,
)
from mineplanner.model import wording
from mineplanner.model.calendar import Calendar
from mineplanner.model.edits.validation import in_range
from mineplanner.model.problems import InputError, ItemKind, did_you_mean, quoted
from mineplanner.model.values import MAX_YEARS_FROM_START, Amount, Coordinate, Days, Factor, Moment, Point, Positive

ItemLookup = Callable[[], Mapping[str, Any]]


@dataclass(frozen=True)
class Notation:
    """How one kind of value is read from text and written as text.

    `write` gives text that `read` turns back into the same value. `show` is for display, and may round.
    """

    read: Callable[[str], Any]
    write: Callable[[Any], str] = str
    show: Callable[[Any], str] | None = None
    unit: str = ""

    def shown(self, value: Any) -> str:
        return "" if value is None else (self.show or self.write)(value)

    def written(self, value: Any) -> str:
        return "" if value is None else self.write(value)

    def or_blank(self, blank: Any = None) -> "Notation":
        """Return a notation like this one, in which empty text means `blank`."""
        return Notation(lambda text: self.read(text) if text.strip() else blank, self.write, self.show, self.unit)


def _read_flag(text: str) -> bool:
    try:
        return bool(text.strip()) and CellReader().flag(text.strip())
    except ValueError as error:
        raise InputError(f"{quoted(text, 20)} {error}.") from None


TEXT = Notation(str.strip)
FLAG = Notation(_read_flag, lambda is_set: "yes" if is_set else "no")


def number_notation(kind: Any, unit: str = "") -> Notation:
    """Return the notation for a number of a `kind` from `model.values`. Other units are converted to `unit`."""

    def read(text: str) -> float:
        number, stated = split_unit(text.strip().removesuffix(f" {unit}"))
        value = _read_number(number.strip())
        if stated not in ("", unit):
            value = _converted(value, stated, unit, is_ratio=kind is Positive and unit in ("", "×"))
        return _in_range(value, kind)

    return Notation(read, _write_number, lambda value: wording.number(value, 2), unit)


def date_notation() -> Notation:
    return Notation(_read_date, wording.date_text)


def moment_notation(calendar: Callable[[], Calendar | None]) -> Notation:
    """Return the notation for a date or working days. `calendar` is a function, since the calendar may be edited."""

    def read(text: str) -> Moment:
        current, number = calendar(), split_unit(text)[0]
        is_date = date_readings(text) is not None or not number_readings(number)
        day = _read_date(text) if is_date else _read_days(text, _read_number(number), current)
        if not isinstance(day, dt.date):
            return day
        if current is None:
            raise InputError("A date needs a calendar: give working days, or switch it on in Project settings.")
        if abs(day.year - current.start.year) > MAX_YEARS_FROM_START:
            raise InputError(f"Must be within {MAX_YEARS_FROM_START} years of the calendar's start.")
        return day

    def write(moment: Moment) -> str:
        if isinstance(moment, dt.date):
            return wording.date_text(moment)
        text = _write_number(moment)
        return f"day {text}" if lacks_a_part(text) or moment > MAX_PLAUSIBLE_DAYS else text

    def show(moment: Moment) -> str:
        return write(moment) if isinstance(moment, dt.date) else f"day {wording.number(moment, 2)}"

    return Notation(read, write, show)


def _in_range(value: float, kind: Any) -> float:
    try:
        return float(msgspec.convert(value, kind))
    except msgspec.ValidationError:
        raise InputError(f"Must be {expectation(kind)}.") from None


def unambiguous(number: str) -> str:
    """Return a number with a 0 added if its decimal sign could be taken for a thousands sign, as in 1,125."""
    return f"{number}0" if len(set(number_readings(number).values())) > 1 else number


def settle_decimal_sign(texts: Sequence[str]) -> list[str]:
    """Return pasted numbers with the ambiguous ones rewritten, if the others prove which sign is the decimal one."""
    parts = [split_unit(text) for text in texts]
    readings = [number_readings(number) for number, _ in parts]
    proved = {sign for each in readings if len(each) == 1 for sign in each}
    if len(proved) != 1:
        return list(texts)
    [sign] = proved
    return [
        f"{_write_number(each[sign])} {unit}".strip() if len(set(each.values())) > 1 else text
        for text, (_, unit), each in zip(texts, parts, readings, strict=True)
    ]


def _write_number(value: float) -> str:
    text = repr(value + 0.0).removesuffix(".0")
    return unambiguous(text) if _groups_by_points() else text


def _groups_by_points() -> bool:
    """Whether this computer's spreadsheets may write a thousand as 1.000."""
    return "," in (QLocale.system().decimalPoint(), QLocale().decimalPoint())


def _read_number(text: str) -> float:
    """Return the number in the text. Raise `InputError` if its point or comma could mean decimals or thousands."""
    readings = number_readings(text)
    if not readings:
        raise InputError(f"{quoted(text, 20)} is not a number." if text else "Type a number.")
    if len(set(readings.values())) > 1 and ("," in text or _groups_by_points()):
        raise InputError(f"Is it {' or '.join(map(_write_number, readings.values()))}? Type one of these.")
    return readings.get("point", readings.get("comma", 0.0))


def _converted(value: float, stated: str, unit: str, *, is_ratio: bool) -> float:
    own, typed = parse_unit("ratio" if is_ratio else unit), parse_unit(stated)
    if own is None or typed is None or not typed.fits(Quantity(_dimension(own, typed), own.per.dimension, ())):
        raise InputError(f"{quoted(stated, 20)} is not understood here. Type a number{f' in {unit}' * bool(unit)}.")
    if not is_same_currency(typed.currency, own.currency):
        raise InputError(f"The project's costs are in {own.currency}. Type the amount in that currency.")

    def days_in(period: str) -> float:
        raise InputError(f"How many working days is a {period}? Type the number in {unit}.")

    return typed.over(own).convert(value, days_in) / own.convert(1, days_in)


def _dimension(own: Unit, typed: Unit) -> Dimension:
    """Return what the field measures. In a project with no currency, costs have no unit and may be typed in any."""
    return own.amount.dimension or ("money" if typed.currency else "")


def _read_days(text: str, value: float, calendar: Calendar | None) -> Moment:
    """Return the working days or the date that a number stands for, by the rules for a table's column of dates."""

    def days_in(period: str) -> float:
        if calendar is None or period not in WEEKS_IN:
            raise ValueError(f"is in {period}s, whose working days are not known; type the days")
        return WEEKS_IN[period] * len(calendar.workdays)

    _in_range(value, Days)
    decimal = next(sign for sign, each in number_readings(split_unit(text)[0]).items() if each == value)
    try:
        moment: Moment = CellReader(TIME, days_in=days_in, decimal=decimal, is_of_dates=bool(calendar)).moment(text)
    except ValueError as error:
        raise InputError(f"{quoted(text.strip(), 20)} {error}.") from None
    return moment


def _read_date(text: str) -> dt.date:
    if (readings := date_readings(text)) is None:
        raise InputError("Type a date such as 2027-03-14 or 14 Mar 2027.")
    if not (days := sorted(set(readings.values()))):
        raise InputError(f"There is no such date as {quoted(text, 20)}.")
    if len(days) > 1:
        raise InputError(f"Is it {' or '.join(map(wording.date_text, days))}? Type one of these.")
    return days[0]


def whole_notation(bounds: Any) -> Notation:
    """Return the notation for a whole number of a kind from `model.values`."""
    number = number_notation(Amount)

    def read(text: str) -> int:
        value = number.read(text)
        return int(in_range(int(value) if value.is_integer() else value, bounds, "It"))

    return Notation(read)


def id_notation(kind: ItemKind, known: ItemLookup) -> Notation:
    return Notation(lambda text: _resolve(text, kind, known()))


def ids_notation(kind: ItemKind, known: ItemLookup) -> Notation:
    def read(text: str) -> tuple[str, ...]:
        items = known()
        return tuple(dict.fromkeys(_resolve(name, kind, items) for name in _list_names(text, items)))

    return Notation(read, _join_list)


def links_notation(work: ItemLookup) -> Notation:
    """Return the notation for predecessors with lags, "H1; Stope 1+28d". A roadway's name means all its pieces."""
    days = number_notation(Days, "days")

    def read(text: str) -> dict[str, float]:
        items, links = work(), dict[str, float]()
        for part in _list_names(text, items):
            try:
                name, lag = split_lag(part if part in items else part.strip(), lambda name: bool(_matches(name, items)))
            except ValueError as error:
                raise InputError(f"This {error}.") from None
            links |= dict.fromkeys(_resolve_work(name, items), in_range(lag, Days, "A lag"))
        return links

    def write(links: Mapping[str, float]) -> str:
        return _join_list(f"{name}+{days.write(lag)}d" if lag else name for name, lag in links.items())

    def show(links: Mapping[str, float]) -> str:
        items, alike = work(), dict[tuple[str, float], list[str]]()
        for name, lag in links.items():
            alike.setdefault((getattr(items.get(name), "roadway", "") or name, round(lag, 2)), []).append(name)
        return write(
            {f"{road} ({len(ids)} pieces)" if len(ids) > 1 else ids[0]: lag for (road, lag), ids in alike.items()}
        )

    return Notation(read, write, show)


def factor_notation(types: ItemLookup) -> Notation:
    """Return the notation for one factor, or for one for each type: "roadheader=0.8; drill-and-blast=1.2"."""
    number = number_notation(Positive)

    def read(text: str) -> Factor:
        if "=" not in text:
            return float(number.read(text))
        pairs = (part.rpartition("=") for part in _split_list(text))
        return {_resolve(name, "machine type", types()): number.read(value) for name, _, value in pairs}

    def write(factor: Factor) -> str:
        if isinstance(factor, dict):
            return _join_list(f"{name}={number.write(value)}" for name, value in factor.items())
        return number.write(factor)

    return Notation(read, write).or_blank(1.0)


def bends_notation() -> Notation:
    """Return the notation for a list of points: "x y z; x y z"."""
    number = number_notation(Coordinate)

    def read(text: str) -> tuple[Point, ...]:
        bends = [[word.rstrip(",") for word in part.split()] for part in _split_list(text)]
        if any(len(words) != 3 for words in bends):
            raise InputError("Give each bend as x y z, with ; between bends.")
        return tuple((number.read(x), number.read(y), number.read(z)) for x, y, z in bends)

    return Notation(read, lambda bends: _join_list(" ".join(map(number.write, bend)) for bend in bends))


def _list_names(text: str, items: Mapping[str, Any]) -> list[str]:
    """Return the names in a list. Commas separate names too, except within an id or a lag's number."""
    parts = (name for part in _split_list(text) for name in ([part] if part in items else _comma_parts(part)))
    return [name for name in parts if name.strip()]


def _comma_parts(text: str) -> list[str]:
    return re.findall(r"(?:\+\s*[0-9]+,[0-9]+|[^,])+", text)


def _resolve(text: str, kind: ItemKind, items: Mapping[str, Any]) -> str:
    found = _required_matches(text, kind, items)
    if len(found) > 1:
        raise InputError(f"Several {kind}s are called {quoted(text.strip())}; type the id.")
    return found[0]


def _resolve_work(text: str, work: Mapping[str, Any]) -> list[str]:
    found = _required_matches(text, "heading or job", work)
    if len({getattr(work[name], "roadway", "") or name for name in found}) > 1:
        raise InputError(f"Several headings or jobs are called {quoted(text.strip())}; type the id.")
    return found


def _required_matches(text: str, noun: str, items: Mapping[str, Any]) -> list[str]:
    if found := _matches(text, items):
        return found
    if not (text := text.strip()):
        raise InputError(f"Type the id of a {noun}.")
    raise InputError(f"There is no {noun} {quoted(text)}{did_you_mean(text, items, cutoff=0.75) or '.'}")


def _matches(text: str, items: Mapping[str, Any]) -> list[str]:
    """Return the id itself, or else the items that have the text as id, name or roadway, in any letter case."""
    if text in items or (text := text.strip()) in items:
        return [text]
    wanted, keys = text.casefold(), ("id", "name", "roadway") if text else ()
    return [name for name, item in items.items() if any(getattr(item, key, "").casefold() == wanted for key in keys)]


def _split_list(text: str) -> list[str]:
    rows = csv.reader(text.splitlines(), delimiter=";", skipinitialspace=True)
    try:
        return [part for row in rows for part in row if part.strip()]
    except csv.Error:
        raise InputError("This is too long for a list.") from None


def _join_list(parts: Iterable[str]) -> str:
    return "; ".join(map(_escaped, parts))


def _escaped(part: str) -> str:
    if ";" not in part and '"' not in part:
        return part
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="").writerow([part])
    return text.getvalue()

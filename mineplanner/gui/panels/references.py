"""Notations for an item's fields that are more than a number: ids, links with lags, factors and bends."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from mineplanner.files.importing.tables.links import split_lag
from mineplanner.gui.notations import Notation, number_notation
from mineplanner.model.edits.guards import in_range
from mineplanner.model.problems import InputError, ItemKind, did_you_mean, quoted
from mineplanner.model.values import Amount, Coordinate, Days, Factor, Point, Positive

Known = Callable[[], Mapping[str, Any]]


def whole_notation(bounds: Any) -> Notation:
    """Return the notation for a whole number of a kind from `model.values`."""
    number = number_notation(Amount)

    def read(text: str) -> int:
        value = number.read(text)
        return int(in_range(int(value) if value.is_integer() else value, bounds, "It"))

    return Notation(read)


def id_notation(kind: ItemKind, known: Known) -> Notation:
    return Notation(lambda text: _resolve(text, kind, known()))


def ids_notation(kind: ItemKind, known: Known) -> Notation:
    def read(text: str) -> tuple[str, ...]:
        items = known()
        return tuple(dict.fromkeys(_resolve(name, kind, items) for name in _names(text, items)))

    return Notation(read, _join)


def links_notation(work: Known) -> Notation:
    """Return the notation for predecessors with lags, "H1; Stope 1+28d". A roadway's name means all its pieces."""
    days = number_notation(Days, "days")

    def read(text: str) -> dict[str, float]:
        items, links = work(), dict[str, float]()
        for part in _names(text, items):
            try:
                name, lag = split_lag(part if part in items else part.strip(), lambda name: bool(_matches(name, items)))
            except ValueError as error:
                raise InputError(f"This {error}.") from None
            links |= dict.fromkeys(_resolve_work(name, items), in_range(lag, Days, "A lag"))
        return links

    def write(links: Mapping[str, float]) -> str:
        return _join(f"{name}+{days.write(lag)}d" if lag else name for name, lag in links.items())

    def show(links: Mapping[str, float]) -> str:
        items, alike = work(), dict[tuple[str, float], list[str]]()
        for name, lag in links.items():
            alike.setdefault((getattr(items.get(name), "roadway", "") or name, round(lag, 2)), []).append(name)
        return write(
            {f"{road} ({len(ids)} pieces)" if len(ids) > 1 else ids[0]: lag for (road, lag), ids in alike.items()}
        )

    return Notation(read, write, show)


def factor_notation(types: Known) -> Notation:
    """Return the notation for one factor, or for one for each type: "roadheader=0.8; drill-and-blast=1.2"."""
    number = number_notation(Positive)

    def read(text: str) -> Factor:
        if "=" not in text:
            return float(number.read(text))
        pairs = (part.rpartition("=") for part in _split(text))
        return {_resolve(name, "machine type", types()): number.read(value) for name, _, value in pairs}

    def write(factor: Factor) -> str:
        if isinstance(factor, dict):
            return _join(f"{name}={number.write(value)}" for name, value in factor.items())
        return number.write(factor)

    return Notation(read, write).or_blank(1.0)


def bends_notation() -> Notation:
    """Return the notation for a list of points: "x y z; x y z"."""
    number = number_notation(Coordinate)

    def read(text: str) -> tuple[Point, ...]:
        bends = [[word.rstrip(",") for word in part.split()] for part in _split(text)]
        if any(len(words) != 3 for words in bends):
            raise InputError("Give each bend as x y z, with ; between bends.")
        return tuple((number.read(x), number.read(y), number.read(z)) for x, y, z in bends)

    return Notation(read, lambda bends: _join(" ".join(map(number.write, bend)) for bend in bends))


def _names(text: str, items: Mapping[str, Any]) -> list[str]:
    """Return the names in a list. Commas separate names too, except within an id or a lag's number."""
    parts = (name for part in _split(text) for name in ([part] if part in items else _comma_parts(part)))
    return [name for name in parts if name.strip()]


def _comma_parts(text: str) -> list[str]:
    return re.findall(r"(?:\+\s*[0-9]+,[0-9]+|[^,])+", text)


def _resolve(text: str, kind: ItemKind, items: Mapping[str, Any]) -> str:
    found = _found(text, kind, items)
    if len(found) > 1:
        raise InputError(f"Several {kind}s are called {quoted(text.strip())}; type the id.")
    return found[0]


def _resolve_work(text: str, work: Mapping[str, Any]) -> list[str]:
    found = _found(text, "heading or job", work)
    if len({getattr(work[name], "roadway", "") or name for name in found}) > 1:
        raise InputError(f"Several headings or jobs are called {quoted(text.strip())}; type the id.")
    return found


def _found(text: str, noun: str, items: Mapping[str, Any]) -> list[str]:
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


def _split(text: str) -> list[str]:
    rows = csv.reader(text.splitlines(), delimiter=";", skipinitialspace=True)
    try:
        return [part for row in rows for part in row if part.strip()]
    except csv.Error:
        raise InputError("This is too long for a list.") from None


def _join(parts: Iterable[str]) -> str:
    return "; ".join(map(_escaped, parts))


def _escaped(part: str) -> str:
    if ";" not in part and '"' not in part:
        return part
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="").writerow([part])
    return text.getvalue()

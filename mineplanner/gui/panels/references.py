"""Notations for values that name other items: one id, a list of ids, or a factor for each machine type."""

import csv
import io
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from mineplanner.gui.notations import Notation, number_notation
from mineplanner.model.problems import InputError, ItemKind, did_you_mean, quoted
from mineplanner.model.values import Coordinate, Factor, Point, Positive

Known = Callable[[], Mapping[str, Any]]


def id_notation(kind: ItemKind, known: Known) -> Notation:
    return Notation(lambda text: _resolve(text, kind, known()))


def ids_notation(kind: ItemKind, known: Known) -> Notation:
    def read(text: str) -> tuple[str, ...]:
        items = known()
        parts = (name for part in _split(text) for name in ([part] if part in items else part.split(",")))
        return tuple(dict.fromkeys(_resolve(name, kind, items) for name in parts if name.strip()))

    return Notation(read, _join)


def factor_notation(types: Known) -> Notation:
    """One number, or "roadheader=0.8; drill-and-blast=1.2"."""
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
    """Points as "x y z; x y z"."""
    number = number_notation(Coordinate)

    def read(text: str) -> tuple[Point, ...]:
        bends = [[word.rstrip(",") for word in part.split()] for part in _split(text)]
        if any(len(words) != 3 for words in bends):
            raise InputError("Give each bend as x y z, with ; between bends.")
        return tuple((number.read(x), number.read(y), number.read(z)) for x, y, z in bends)

    return Notation(read, lambda bends: _join(" ".join(map(number.write, bend)) for bend in bends))


def _resolve(text: str, kind: ItemKind, items: Mapping[str, Any]) -> str:
    """The id that the text stands for: itself, or the one item with that id or name in any letter case."""
    if text in items or (text := text.strip()) in items:
        return text
    if not text:
        raise InputError(f"Type the id of a {kind}.")
    wanted = text.casefold()
    found = [name for name, item in items.items() if wanted in (name.casefold(), getattr(item, "name", "").casefold())]
    if len(found) > 1:
        raise InputError(f"Several {kind}s are called {quoted(text)}; type the id.")
    if not found:
        raise InputError(f"There is no {kind} {quoted(text)}{did_you_mean(text, items, cutoff=0.75) or '.'}")
    return found[0]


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

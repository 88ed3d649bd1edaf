"""What is typed while drawing, as in CAD: a length, "<" and a bearing, and a gradient or a height. 120<45 -12%."""

import re
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from mineplanner.gui.network.snapping import Climb
from mineplanner.gui.notations import number_notation
from mineplanner.model.backdrop import Degrees
from mineplanner.model.problems import InputError
from mineplanner.model.values import Coordinate, Positive

IN_PLANE, IN_DEPTH = frozenset("0123456789.,<"), frozenset("+-%:zZ")
LONGEST = 40
SYNTAX = re.compile(
    r"""(?P<length>[0-9.,]++(?![%:]))? \ *
        (?:<(?P<bearing>-?[0-9.,]*+))? \ *
        (?:(?P<per_cent>[+-]?[0-9.,]+)% | (?P<sign>[+-]?)1:(?P<run>[0-9.,]+) | z\ *(?P<height>[+-]?[0-9.,]+))? \ *""",
    re.VERBOSE | re.IGNORECASE,
)


class Entry(NamedTuple):
    length: float | None = None
    bearing: float | None = None
    climb: Climb | None = None


class Typed(NamedTuple):
    """What is typed while drawing, as in CAD: a length, "<" and a bearing, and a gradient or a height: 120<45 -12%."""

    text: str = ""

    def takes(self, event: QKeyEvent, starts: frozenset[str]) -> bool:
        """Return whether the key belongs to the text. Only one of `starts` begins it, since others are shortcuts."""
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            return False
        if not self.text:
            return event.text() in starts
        return event.key() == Qt.Key.Key_Backspace or event.text() in IN_PLANE | IN_DEPTH | {" "}

    def after(self, event: QKeyEvent) -> "Typed":
        """Return the input as it is after this key."""
        return Typed(self.text[:-1] if event.key() == Qt.Key.Key_Backspace else (self.text + event.text())[:LONGEST])

    def read(self) -> Entry:
        try:
            return _read(self.text)
        except InputError as error:
            raise InputError(f"{self.text}: {error}") from None


def _read(text: str) -> Entry:
    parts = SYNTAX.fullmatch(text)
    if parts is None or (parts["bearing"] is not None and not parts["length"]):
        raise InputError("type a length first, as in 120<45; end with a gradient (-12% or -1:7) or a height (z-50)")

    def number(name: str, kind: object) -> float | None:
        return float(number_notation(kind).read(parts[name])) if parts[name] else None

    run, gradient, height = number("run", Positive), number("per_cent", Coordinate), number("height", Coordinate)
    if run:
        gradient = (-100 if parts["sign"] == "-" else 100) / run
    climb = None if gradient is None and height is None else Climb(gradient or 0.0, height)
    return Entry(number("length", Positive), number("bearing", Degrees), climb)

"""A length typed while drawing, with a bearing after "<" as in CAD: 120, or 120<45."""

from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from mineplanner.gui.notations import number_notation
from mineplanner.model.backdrop import Degrees
from mineplanner.model.problems import InputError
from mineplanner.model.values import Positive

CHARACTERS = frozenset("0123456789.,<")
LONGEST = 24


class Typed(NamedTuple):
    text: str = ""

    def takes(self, event: QKeyEvent) -> bool:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            return False
        if self.text and (event.key() == Qt.Key.Key_Backspace or (event.text() == "-" and self.text[-1] == "<")):
            return True
        return event.text() in CHARACTERS

    def after(self, event: QKeyEvent) -> "Typed":
        return Typed(self.text[:-1] if event.key() == Qt.Key.Key_Backspace else (self.text + event.text())[:LONGEST])

    def read(self) -> tuple[float, float | None]:
        length, _, bearing = self.text.partition("<")
        try:
            return number_notation(Positive).read(length), number_notation(Degrees).or_blank().read(bearing)
        except InputError as error:
            raise InputError(f"{self.text}: {error}") from None

    def __str__(self) -> str:
        length, mark, bearing = self.text.partition("<")
        return f"{length} m   {bearing}_°" if mark else f"{length}_ m"

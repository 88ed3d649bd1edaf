"""A small dialog of numbers."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from PySide6.QtWidgets import QComboBox, QSpinBox, QWidget

from mineplanner.gui.fields import NumberField
from mineplanner.gui.panels.dialog import FormDialog


class Row(NamedTuple):
    """A row of a dialog. `kind` is a type from `model.values`, a `range` of whole numbers, or a tuple of words."""

    key: str
    label: str
    kind: Any
    value: float | str
    unit: str = ""


class NumbersDialog(FormDialog):
    """A dialog that calls `on_accept` with the values by key. If that raises `InputError`, it stays open."""

    def __init__(self, parent: QWidget, title: str, about: str, rows: Sequence[Row], take: Callable[..., None]) -> None:
        super().__init__(parent, title, about)
        self._take = take
        self.fields = {row.key: _field(row) for row in rows}
        for row in rows:
            self.form.addRow(row.label, self.fields[row.key])

    def apply(self) -> None:
        self._take(**{key: field.value() for key, field in self.fields.items()})


class _Words(QComboBox):
    def __init__(self, row: Row) -> None:
        super().__init__()
        self.setAccessibleName(row.label)
        self.addItems(row.kind)
        self.setCurrentText(str(row.value))

    def value(self) -> str:
        return self.currentText()


def _field(row: Row) -> NumberField | QSpinBox | _Words:
    if isinstance(row.kind, tuple):
        return _Words(row)
    if not isinstance(row.kind, range):
        return NumberField(row.kind, row.unit, float(row.value), name=row.label)
    box = QSpinBox(minimum=row.kind[0], maximum=row.kind[-1], value=int(row.value))
    box.setAccessibleName(row.label)
    return box

"""A small dialog of numbers."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QSpinBox, QVBoxLayout, QWidget

from mineplanner.gui.fields import NumberField
from mineplanner.gui.labels import Note
from mineplanner.model.problems import InputError


class Row(NamedTuple):
    """`kind` is one of `model.values`, the range of a whole number, or a tuple of words to choose from."""

    key: str
    label: str
    kind: Any
    value: float | str
    unit: str = ""


class NumbersDialog(QDialog):
    """`take` gets the values by key. Where it raises `InputError`, the dialog stays open and says why."""

    def __init__(self, parent: QWidget, title: str, about: str, rows: Sequence[Row], take: Callable[..., None]) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(380)
        self._take = take
        self.fields = {row.key: _field(row) for row in rows}
        self.refusal = Note(role="error")
        form = QFormLayout()
        for row in rows:
            form.addRow(row.label, self.fields[row.key])
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.setSpacing(10)
        layout.addWidget(Note(about))
        layout.addLayout(form)
        layout.addWidget(self.refusal)
        layout.addWidget(buttons)
        self.refusal.say("")

    def values(self) -> dict[str, Any]:
        return {key: field.value() for key, field in self.fields.items()}

    def accept(self) -> None:
        in_order = [field.commit() for field in self.fields.values() if isinstance(field, NumberField)]
        if not all(in_order):
            return
        try:
            self._take(**self.values())
        except InputError as error:
            self.refusal.say(str(error))
        else:
            super().accept()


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

"""Dialogs with a form, which stay open and say why if their values are refused."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QSpinBox, QVBoxLayout, QWidget

from mineplanner.gui.widgets.fields import Field, NumberField, as_sentence
from mineplanner.gui.widgets.labels import Note
from mineplanner.model.problems import InputError

Button = QDialogButtonBox.StandardButton


class FormDialog(QDialog):
    """The base of dialogs with a form. A subclass fills `form`, and makes its edit in `apply`."""

    def __init__(self, parent: QWidget, title: str, about: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.form = QFormLayout()
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.refusal = Note(role="error")
        self.buttons = QDialogButtonBox(Button.Ok | Button.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.column = QVBoxLayout(self)
        self.column.setSpacing(10)
        self.column.addStrut(54 * self.fontMetrics().horizontalAdvance("0"))
        self.column.setSizeConstraint(QVBoxLayout.SizeConstraint.SetMinimumSize)
        if about:
            self.column.addWidget(Note(about))
        self.column.addLayout(self.form)
        self.column.addWidget(self.refusal)
        self.column.addWidget(self.buttons)
        self.refusal.show_text("")

    def apply(self) -> None:
        """Make the edit, or raise `InputError`."""
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        """Set the tab order to follow the layout from top to bottom, and focus the first field."""
        controls = [
            each
            for each in self.findChildren(QWidget)
            if each.focusPolicy() & Qt.FocusPolicy.TabFocus and each.isVisibleTo(self) and not each.focusProxy()
        ]
        controls.sort(key=self._place)
        for first, second in pairwise(controls):
            self.setTabOrder(first, second)
        if self.focusWidget() is None:
            controls[0].setFocus(Qt.FocusReason.TabFocusReason)
        super().showEvent(event)

    def _place(self, widget: QWidget) -> tuple[int, int]:
        corner = widget.mapTo(self, QPoint())
        return corner.y(), corner.x()

    def accept(self) -> None:
        if self.try_to_apply():
            super().accept()

    def try_to_apply(self) -> bool:
        """Commit the fields and make the edit. Return whether it was made; if not, the dialog says why."""
        in_order = [field.commit(strictly=True) for field in self.findChildren(Field) if field.isEnabled()]
        if not all(in_order):
            return False
        try:
            self.apply()
        except InputError as error:
            self.refusal.show_text(as_sentence(error))
            return False
        self.refusal.show_text("")
        return True


class Parameter(NamedTuple):
    """A row of a dialog. `kind` is a type from `model.values`, a `range` of whole numbers, or a tuple of words."""

    key: str
    label: str
    kind: Any
    value: float | str
    unit: str = ""


class ParameterDialog(FormDialog):
    """A dialog that calls `on_accept` with the values by key. If that raises `InputError`, it stays open."""

    def __init__(
        self, parent: QWidget, title: str, about: str, parameters: Sequence[Parameter], on_accept: Callable[..., None]
    ) -> None:
        super().__init__(parent, title, about)
        self._on_accept = on_accept
        self.fields = {parameter.key: _editor_for(parameter) for parameter in parameters}
        for parameter in parameters:
            self.form.addRow(parameter.label, self.fields[parameter.key])

    def apply(self) -> None:
        self._on_accept(**{key: field.value() for key, field in self.fields.items()})


class _WordBox(QComboBox):
    def __init__(self, parameter: Parameter) -> None:
        super().__init__()
        self.setAccessibleName(parameter.label)
        self.addItems(parameter.kind)
        self.setCurrentText(str(parameter.value))

    def value(self) -> str:
        return self.currentText()


def _editor_for(parameter: Parameter) -> NumberField | QSpinBox | _WordBox:
    if isinstance(parameter.kind, tuple):
        return _WordBox(parameter)
    if not isinstance(parameter.kind, range):
        return NumberField(parameter.kind, parameter.unit, float(parameter.value), name=parameter.label)
    box = QSpinBox(minimum=parameter.kind[0], maximum=parameter.kind[-1], value=int(parameter.value))
    box.setAccessibleName(parameter.label)
    return box

"""A dialog of fields, which stays open and says why where its values are refused."""

from itertools import pairwise

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QVBoxLayout, QWidget

from mineplanner.gui.fields import Field, as_sentence
from mineplanner.gui.labels import Note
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
        self.refusal.say("")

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
            self.refusal.say(as_sentence(error))
            return False
        self.refusal.say("")
        return True

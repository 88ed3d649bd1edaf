"""Asks for one date, with a few choices beside it."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QCheckBox, QDialog, QDialogButtonBox, QFormLayout

from mineplanner.gui.fields import MomentField
from mineplanner.gui.labels import Note
from mineplanner.gui.workspace import Workspace
from mineplanner.model.values import Moment


class DateDialog(QDialog):
    """`chosen` gets the start of that day, and the texts of the choices that are ticked. It opens on `time`."""

    def __init__(
        self,
        workspace: Workspace,
        title: str,
        note: str,
        time: float,
        chosen: Callable[[Moment, set[str]], None],
        choices: Mapping[str, bool] | None = None,
    ) -> None:
        super().__init__(QApplication.activeWindow())
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._chosen = chosen
        calendar = workspace.project.calendar
        self.date = MomentField(
            lambda: calendar, calendar.start_date(time) if calendar else float(int(time)), name=title
        )
        self.boxes = {text: QCheckBox(text) for text in choices or ()}
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow(Note(note))
        form.addRow("&Date" if calendar else "Working &days", self.date)
        for text, is_offered in (choices or {}).items():
            self.boxes[text].setEnabled(is_offered)
            form.addRow(self.boxes[text])
        form.addRow(buttons)
        self.date.setFocus()
        self.date.edit.selectAll()

    def accept(self) -> None:
        if not self.date.commit():
            return
        if (moment := self.date.value()) is None:
            self.date.refuse("Type a date, or a number of working days.")
            return
        super().accept()
        self._chosen(moment, {text for text, box in self.boxes.items() if box.isChecked()})

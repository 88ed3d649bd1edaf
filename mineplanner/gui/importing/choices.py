"""The form of choices. It shows only those that matter to the files at hand."""

from collections.abc import Mapping
from typing import Annotated, Any

from msgspec import Meta
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLabel, QWidget

from mineplanner.files.importing.options import DEFAULT_TOLERANCE, DEGREES, MAX_TOLERANCE, UNITS, ImportOptions
from mineplanner.files.importing.report import Report
from mineplanner.files.importing.text import ENCODINGS
from mineplanner.gui.fields import DateField, Field, NumberField
from mineplanner.gui.notations import Notation

Tolerance = Annotated[float, Meta(ge=0, le=MAX_TOLERANCE, description=f"a number from 0 to {MAX_TOLERANCE:g}")]
_IDS = Notation(lambda text: tuple(filter(None, map(str.strip, text.split(";")))), "; ".join)


class ChoicesForm(QWidget):
    """`chosen` carries new values by the fields of `ImportOptions`, and by "merge"."""

    chosen = Signal(object)

    def __init__(self, *, can_merge: bool) -> None:
        super().__init__()
        self.editors: dict[str, Any] = {}
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._add_list("merge", "Import as", {False: "A new project", True: "Part of the open project"})
        self._add_list("same_ids", "Same id", {"update": "Updates the item", "add": "Adds another item"})
        units = {code: unit.name[0].upper() + unit.name[1:] for code, unit in UNITS.items()}
        self._add_list("units", "Unit", {**units, DEGREES: "Longitude and latitude"})
        self._add_field("tolerance", "Snap ends within", NumberField(Tolerance, "m", DEFAULT_TOLERANCE))
        self._add_list("encoding", "Text encoding", ENCODINGS)
        self._add_list("decimal", "Decimal sign", {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"})
        self._add_list("date_order", "Dates are", {"dmy": "Day first: 31/01/2026", "mdy": "Month first: 01/31/2026"})
        self._add_field("start", "Work starts on", DateField())
        self._add_list("bad_rows", "Bad rows", {"skip": "Leave the rows out", "blank": "Leave only bad cells out"})
        self._add_field("access", "Access", Field(_IDS, (), hint="Click a crossing to choose"))
        self._add_box("keep_lines", "Keep each line a heading of its own")
        self._add_box("largest_part", "Leave out unconnected parts")
        self.editors["start"].edit.setPlaceholderText("YYYY-MM-DD")
        self.editors["merge"].setCurrentIndex(0)
        self.editors["merge"].setEnabled(can_merge)
        self.editors["merge"].setToolTip("" if can_merge else "The open project has no mine to add to")
        for option, editor in self.editors.items():
            self._form.setRowVisible(editor, option == "merge")

    def commit(self) -> bool:
        """Takes what is still being typed, and tells whether all is in order."""
        fields = [each for each in self.editors.values() if isinstance(each, Field) and not each.isHidden()]
        return all(field.commit() for field in fields)

    def show_report(self, report: Report, options: ImportOptions, merges: bool) -> None:
        # What the user has set stays in view, so that it can be taken back.
        defaults = vars(ImportOptions())
        values = {name: value for name, value in vars(options).items() if value != defaults[name]}
        values = {**report.choices, **values, "merge": merges}
        asked = {note.option for note in report.of_kind("question")}
        for option, editor in self.editors.items():
            self._form.setRowVisible(editor, option in values)
            if option in values:
                _show_value(editor, values[option])
            if isinstance(label := self._form.labelForField(editor), QLabel):
                font = label.font()
                font.setBold(option in asked)
                label.setFont(font)

    def _add_list(self, option: str, label: str, texts: Mapping[Any, str]) -> None:
        editor = QComboBox(placeholderText="Choose…")
        editor.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        for value, text in texts.items():
            editor.addItem(text, value)
        editor.activated.connect(lambda: self.chosen.emit({option: editor.currentData()}))
        self._add(option, label, editor)

    def _add_field(self, option: str, label: str, editor: Field) -> None:
        editor.committed.connect(lambda value: self.chosen.emit({option: value}))
        self._add(option, label, editor)

    def _add_box(self, option: str, label: str) -> None:
        editor = self.editors[option] = QCheckBox(label)
        editor.clicked.connect(lambda: self.chosen.emit({option: editor.isChecked()}))
        self._form.addRow(editor)

    def _add(self, option: str, label: str, editor: QWidget) -> None:
        self.editors[option] = editor
        editor.setAccessibleName(label)
        self._form.addRow(label, editor)


def _show_value(editor: QComboBox | QCheckBox | Field, value: Any) -> None:
    if isinstance(editor, QComboBox):
        editor.setCurrentIndex(-1 if value is None else editor.findData(value))
    elif isinstance(editor, QCheckBox):
        editor.setChecked(value)
    elif not editor.is_changed:
        editor.set_value(value)

"""The form of import options. It shows only those that matter to the chosen files."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLabel, QWidget

from mineplanner.files.importing.import_report import ImportReport, Offer
from mineplanner.files.importing.options import CHOICES, Choice, ImportOptions
from mineplanner.gui.widgets.fields import DateField, Field, NumberField
from mineplanner.gui.widgets.labels import escape_markup
from mineplanner.gui.widgets.notations import Notation

Editor = QComboBox | QCheckBox | Field

TARGETS = {"new": "A new project", "merge": "Part of the open project", "revise": "A revised design of the project"}
# The choices that change the most come first, and the others follow as they are declared.
LEADING_OPTIONS = ("units", "walls", "widest")
HINTS = {
    "access": "Click a crossing to choose",
    "start": "YYYY-MM-DD",
    "currency": "Such as EUR",
    "crs": "As the file states",
    "close_gaps": "Leave them",
    "widest": "From the drawing",
}
LONGEST_LABEL = 150
_TEXT = Notation(str.strip, str).or_blank()
_IDS = Notation(lambda text: tuple(filter(None, map(str.strip, text.split(";")))), "; ".join)


class OptionsForm(QWidget):
    """`chosen` carries the changed values, keyed by the fields of `ImportOptions` or by "target"."""

    chosen = Signal(object)

    def __init__(self, *, can_merge: bool) -> None:
        super().__init__()
        self.editors: dict[str, Any] = {}
        self.keyed_editors: dict[tuple[str, str], QComboBox] = {}
        self._options = ImportOptions()
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._add("target", "Import as", _combo_box(TARGETS))
        for option, choice in sorted(CHOICES.items(), key=lambda each: each[0] not in LEADING_OPTIONS):
            if choice.label:
                self._add(option, choice.label, _editor_for(choice))
                self.editors[option].setToolTip(escape_markup(choice.help[0].upper() + choice.help[1:]))
        for option, hint in HINTS.items():
            self.editors[option].edit.setPlaceholderText(hint)
        self.editors["target"].setCurrentIndex(0)
        self.editors["target"].setEnabled(can_merge)
        self.editors["target"].setToolTip("" if can_merge else "The open project has no mine to add to")
        for option, editor in self.editors.items():
            self._form.setRowVisible(editor, option == "target")

    def commit(self) -> bool:
        """Commit what is still being typed, and return whether every field is valid."""
        fields = [each for each in self.editors.values() if isinstance(each, Field) and not each.isHidden()]
        return all(field.commit() for field in fields)

    def show_report(self, report: ImportReport, options: ImportOptions, target: str) -> None:
        # What the user has set stays in view, so that it can be reset.
        defaults = vars(ImportOptions())
        values = {name: value for name, value in vars(options).items() if value != defaults[name]}
        values = {**report.choices, **values, "target": target}
        asked = {(note.option, note.key) for note in report.of_kind("question")}
        doubted = {note.option for note in report.of_kind("warning")}
        self._options = options
        self.editors["start"].edit.setPlaceholderText(HINTS["start"] if ("start", "") in asked else "Today")
        for option, editor in self.editors.items():
            # Once repairs have closed the last gap, its row stays, so that the rows below do not jump.
            self._form.setRowVisible(editor, option in values or (bool(options.repairs) and not editor.isHidden()))
            if option in values:
                _show_value(editor, values[option])
            self._emphasise(editor, (option, "") in asked or (option == "walls" and option in doubted))
        for place, editor in self.keyed_editors.items():
            self._form.setRowVisible(editor, place in report.offers)
        for place, offer in report.offers.items():
            editor = self.keyed_editors.get(place) or self._add_keyed(place, offer)
            _fill(editor, offer.values)
            _show_value(editor, offer.value)
            self._emphasise(editor, place in asked)

    def _emphasise(self, editor: QWidget, is_asked: bool) -> None:
        """Make the editor's label bold if the import needs an answer there."""
        label = self._form.labelForField(editor) or editor
        font = label.font()
        font.setBold(is_asked)
        label.setFont(font)

    def _add(self, option: str, label: str, editor: Editor) -> None:
        self.editors[option] = editor
        editor.setAccessibleName(label)
        if isinstance(editor, QCheckBox):
            editor.clicked.connect(lambda: self.chosen.emit({option: editor.isChecked()}))
            self._form.addRow(editor)
            return
        if isinstance(editor, QComboBox):
            editor.activated.connect(lambda: self.chosen.emit({option: editor.currentData()}))
        else:
            editor.committed.connect(lambda value: self.chosen.emit({option: value}))
        self._form.addRow(label, editor)

    def _add_keyed(self, place: tuple[str, str], offer: Offer) -> QComboBox:
        option, key = place
        editor = self.keyed_editors[place] = _combo_box({})
        editor.setAccessibleName(offer.label)

        def choose() -> None:
            answers: Any = {option: {**getattr(self._options, option), key: editor.currentData()}}
            self._options = replace(self._options, **answers)
            self.chosen.emit(answers)

        editor.activated.connect(choose)
        label = QLabel(offer.label, textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        label.setMaximumWidth(LONGEST_LABEL)
        self._form.addRow(label, editor)
        return editor


def _editor_for(choice: Choice) -> Editor:
    if choice.default is False:
        return QCheckBox(choice.label)
    if choice.values:
        return _combo_box(choice.values)
    if choice.kind is dt.date:
        return DateField()
    if choice.kind:
        return NumberField(choice.kind, choice.unit, choice.default, optional=choice.default is None)
    return Field(_IDS if choice.repeated else _TEXT, choice.default)


def _combo_box(texts: Mapping[Any, str]) -> QComboBox:
    editor = QComboBox(placeholderText="Choose…")
    editor.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    _fill(editor, texts)
    return editor


def _fill(editor: QComboBox, texts: Mapping[Any, str]) -> None:
    editor.clear()
    for value, text in texts.items():
        editor.addItem(text, value)


def _show_value(editor: Editor, value: Any) -> None:
    if isinstance(editor, QComboBox):
        editor.setCurrentIndex(-1 if value is None else editor.findData(value))
    elif isinstance(editor, QCheckBox):
        editor.setChecked(value)
    elif not editor.is_changed:
        editor.set_value(value)

"""The sheets of imported tables: what each holds, and which of its columns gives each field."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QFormLayout, QFrame, QScrollArea, QVBoxLayout, QWidget

from mineplanner.files.importing.import_report import SheetUse
from mineplanner.files.importing.options import ImportOptions, TableKind
from mineplanner.files.importing.tables.schema import TABLE_FIELDS
from mineplanner.model.fields import FIELDS
from mineplanner.model.problems import ItemKind
from mineplanner.model.wording import counted

KINDS: dict[TableKind, str] = {
    "headings": "Headings, or their dates",
    "crossings": "Crossings",
    "points": "Strings, one point a row",
    "jobs": "Jobs, such as stopes",
    "resources": "Resources",
    "machine_types": "Machine types",
    "machines": "Machines",
    "downtime": "Machines' downtime",
    "project": "The project's settings",
    "ignore": "Nothing to import",
}
ITEM_KINDS: dict[TableKind, ItemKind] = {
    "headings": "heading",
    "crossings": "crossing",
    "jobs": "job",
    "resources": "resource",
    "machine_types": "machine type",
    "machines": "machine",
}
# The labels of the columns that have no field in the forms.
LABELS = {"line": "Line (WKT)", "lags": "Lag", "order": "Point number", "count": "Machines"}


class SheetsPanel(QWidget):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._sheets: list[SheetUse] = []
        self._options = ImportOptions()
        self._shown: tuple[object, ...] = ()
        self.sheet, self.kind = _ComboBox(), _ComboBox()
        self.fields: dict[str, QComboBox] = {}
        for kind, text in KINDS.items():
            self.kind.addItem(text, kind)
        self.sheet.activated.connect(self._show_sheet)
        self.kind.activated.connect(self._choose_kind)
        self._area = QScrollArea(widgetResizable=True)
        self._area.setFrameShape(QFrame.Shape.NoFrame)
        self._area.viewport().setAutoFillBackground(False)
        top, whole = QFormLayout(), QVBoxLayout(self)
        top.addRow("Sheet", self.sheet)
        top.addRow("Holds", self.kind)
        whole.addLayout(top)
        whole.addWidget(self._area, 1)

    def show_sheets(self, sheets: list[SheetUse], options: ImportOptions) -> None:
        is_new = [each.name for each in sheets] != [each.name for each in self._sheets]
        self._sheets, self._options = sheets, options
        if is_new:
            self.sheet.clear()
            self.sheet.addItems([f"{each.short_name}, {counted(each.rows, 'row')}" for each in sheets])
            self.sheet.setCurrentIndex(next((at for at, each in enumerate(sheets) if each.kind == "headings"), 0))
        if sheets:
            self._show_sheet()

    @property
    def _current(self) -> SheetUse:
        return self._sheets[self.sheet.currentIndex()]

    def _show_sheet(self) -> None:
        sheet = self._current
        self.kind.setCurrentIndex(self.kind.findData(sheet.kind))
        # The combo boxes are rebuilt only for another sheet, so that the focus and the scroll position stay.
        if self._shown != (shown := (sheet.name, sheet.kind, sheet.headers)):
            self._shown = shown
            page = self._make_fields(sheet)
            self._area.setWidget(page)
            page.setAutoFillBackground(False)
        for field, editor in self.fields.items():
            editor.setCurrentIndex(editor.findData(sheet.columns.get(field, "")))

    def _make_fields(self, sheet: SheetUse) -> QWidget:
        page = QWidget()
        form = QFormLayout(page)
        form.setContentsMargins(0, 6, 6, 0)
        self.fields = {}
        for field in _in_order(sheet):
            editor = self.fields[field] = _ComboBox()
            for header in ("", *sheet.headers):
                editor.addItem(_described(header, sheet), header)
            editor.activated.connect(partial(self._choose_column, field))
            form.addRow(_label(sheet.kind, field), editor)
        return page

    def _choose_kind(self) -> None:
        self._options = replace(
            self._options, sheets={**self._options.sheets, self._current.name: self.kind.currentData()}
        )
        self.chosen.emit({"sheets": self._options.sheets, "columns": self._options.columns})

    def _choose_column(self, field: str, _index: int) -> None:
        columns = {**self._options.columns, (self._current.name, field): self.fields[field].currentData()}
        self._options = replace(self._options, columns=columns)
        # This fixes the sheet's kind, which could otherwise be guessed differently from the new columns.
        self._choose_kind()


def _in_order(sheet: SheetUse) -> list[str]:
    """Return the fields of the sheet's kind. The coordinates of ends come last, unless the sheet has them."""
    return sorted(TABLE_FIELDS.get(sheet.kind, ()), key=lambda field: field[-1].isdigit() and "x1" not in sheet.columns)


def _label(kind: TableKind, field: str) -> str:
    """Return what the forms call the field."""
    specs = FIELDS[ITEM_KINDS[kind]] if kind in ITEM_KINDS else ()
    labels = {spec.key: spec.label for spec in specs if "." not in spec.key} | LABELS
    return labels.get(field) or field.replace("_", " ").capitalize()


def _described(header: str, sheet: SheetUse) -> str:
    if not header:
        return "–"
    return f"{header}   ({sample})" if (sample := sheet.samples[sheet.headers.index(header)]) else header


class _ComboBox(QComboBox):
    """A combo box that ignores the wheel, so that scrolling the form does not change the column under the pointer."""

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

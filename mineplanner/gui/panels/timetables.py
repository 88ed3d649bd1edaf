"""Dialogs for the lists with times: a machine's downtime, and a resource's changes of capacity.

Each change is made at once, as its own undo step, so that the plan behind the dialog follows.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QCheckBox, QHeaderView, QSpinBox, QTableWidget, QTableWidgetItem, QWidget

from mineplanner.charts.labels import with_unit
from mineplanner.gui.panels.properties import capacity_notation, items_of
from mineplanner.gui.widgets.actions import make_action
from mineplanner.gui.widgets.fields import Field, MomentField, NumberField, as_sentence, named
from mineplanner.gui.widgets.form_dialog import Button, FormDialog
from mineplanner.gui.widgets.notations import Notation, moment_notation
from mineplanner.gui.workspace import Workspace
from mineplanner.model import edits, wording
from mineplanner.model.fleet import Downtime
from mineplanner.model.problems import InputError, ItemKind, listed
from mineplanner.model.project import Project
from mineplanner.model.values import MAX_DAYS, Moment, Positive

Key = QKeySequence.StandardKey
# Repeats are offered this far beyond the plan's end, since the downtime itself makes the plan longer.
BEYOND_THE_END = 1.25
DAYS_IN_A_YEAR = 365


class TimetableColumn(NamedTuple):
    """A column that edits a `field` of the record, or else shows the read-only result of `value`."""

    title: str
    notation: Notation
    field: str = ""
    value: Callable[[Any], Any] | None = None


class TimetableDialog(FormDialog):
    """A form that adds to the list `field` of some items, above the list itself."""

    kind: ItemKind
    field: str
    noun: str

    def __init__(self, parent: QWidget, workspace: Workspace, ids: Sequence[str], about: str) -> None:
        super().__init__(parent, f"{self.noun.capitalize()} of {listed(ids, most=3)}", about)
        self.setObjectName(self.field)
        self.workspace, self._ids = workspace, ids
        self._rows: list[tuple[str, Any]] = []
        self._columns: list[TimetableColumn] = []
        self.table = named(QTableWidget(), self.noun.capitalize())
        self.table.setTabKeyNavigation(False)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.table.verticalHeader().setVisible(len(ids) > 1)
        self.table.itemChanged.connect(self._change)
        self.column.insertWidget(self.column.indexOf(self.buttons), self.table, stretch=1)
        self.buttons.setStandardButtons(Button.Close)
        self.buttons.addButton("&Add", self.buttons.ButtonRole.AcceptRole).setDefault(True)
        self._remove_button = self.buttons.addButton("&Remove", self.buttons.ButtonRole.ActionRole)
        self._remove_button.setToolTip("Remove the rows that are selected (Delete)")
        self._remove_button.clicked.connect(self._remove)
        self.table.itemSelectionChanged.connect(self._enable_remove)
        history, remove = workspace.document.undo_stack, make_action(self, "Remove", self._remove, keys=Key.Delete)
        remove.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.table.addAction(remove)
        self.addAction(make_action(self, "Undo", history.undo, keys=Key.Undo))
        self.addAction(make_action(self, "Redo", history.redo, keys=(Key.Redo, "Ctrl+Y")))
        workspace.document.changed.connect(self._fill_table)

    @property
    def ids(self) -> list[str]:
        """The ids of the items, without those that an undo has removed."""
        return [name for name in self._ids if name in items_of(self.workspace.project, self.kind)]

    def replaced(self, project: Project, owner: str, old: Any, new: Any) -> Project:
        """Return the project with one of the owner's records replaced, or removed if `new` is None."""
        raise NotImplementedError

    def set_columns(self, *columns: TimetableColumn) -> None:
        self._columns = list(columns)
        self.table.setColumnCount(len(columns))
        self.table.setHorizontalHeaderLabels([column.title for column in columns])
        self._fill_table()

    def moment_field(self, name: str, value: Moment | None = None, required: bool = True) -> MomentField:
        field = MomentField(lambda: self.workspace.project.calendar, value, name=name, required=required)
        field.edit.setPlaceholderText("date or days" if self.workspace.project.calendar else "days")
        return field

    def accept(self) -> None:
        """Add the record, and keep the dialog open for the next one."""
        self.try_to_apply()

    def _fill_table(self) -> None:
        items = items_of(self.workspace.project, self.kind)
        self._rows = [(name, record) for name in self.ids for record in getattr(items[name], self.field)]
        self.table.blockSignals(True)
        self.table.setRowCount(len(self._rows))
        self.table.setVerticalHeaderLabels([name for name, _ in self._rows])
        for row, (_, record) in enumerate(self._rows):
            for number, column in enumerate(self._columns):
                cell = self.table.item(row, number) or self._new_cell(row, number)
                value = column.value(record) if column.value else getattr(record, column.field)
                cell.setText(column.notation.shown(value) if column.value else column.notation.written(value))
        self.table.blockSignals(False)
        self._enable_remove()

    def _new_cell(self, row: int, number: int) -> QTableWidgetItem:
        cell = QTableWidgetItem()
        if not self._columns[number].field:
            cell.setFlags(Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable)
        self.table.setItem(row, number, cell)
        return cell

    def _enable_remove(self) -> None:
        self._remove_button.setEnabled(self.table.selectionModel().hasSelection())

    def _change(self, cell: QTableWidgetItem) -> None:
        (owner, old), column = self._rows[cell.row()], self._columns[cell.column()]
        try:
            new = replace(old, **{column.field: column.notation.read(cell.text())})
            project = self.replaced(self.workspace.project, owner, old, new)
        except InputError as error:
            self.refusal.show_text(as_sentence(error))
        else:
            self.refusal.show_text("")
            self.workspace.document.edit(f"Change {self.noun} of {owner}", project)
        self._fill_table()

    def _remove(self) -> None:
        project = self.workspace.project
        for row in {index.row() for index in self.table.selectedIndexes()}:
            owner, record = self._rows[row]
            project = self.replaced(project, owner, record, None)
        self.table.clearSelection()
        self.workspace.document.edit(f"Change {self.noun}", project)


class DowntimeDialog(TimetableDialog):
    kind, field, noun = "machine", "downtime", "downtime"

    def __init__(self, parent: QWidget, workspace: Workspace, machine_ids: Sequence[str]) -> None:
        about = "A machine's work pauses while it is down, and then goes on. It costs nothing meanwhile."
        super().__init__(parent, workspace, machine_ids, about)
        self.start = self.moment_field("From")
        self.days = NumberField(Positive, "days", 2.0, name="For")
        self.repeats = QCheckBox("Repeat &every")
        self.weeks = named(QSpinBox(minimum=1, maximum=520, value=4, suffix=" weeks"), "Weeks")
        self.until = self.moment_field("Until", _default_repeat_end(workspace))
        for widget in (self.weeks, self.until):
            widget.setEnabled(False)
            self.repeats.toggled.connect(widget.setEnabled)
        self.form.addRow("&From", self.start)
        self.form.addRow("F&or", self.days)
        self.form.addRow(self.repeats, self.weeks)
        self.form.addRow("&Until", self.until)
        moment = moment_notation(lambda: workspace.project.calendar)
        days = TimetableColumn("Working days", Notation(float, wording.number), value=self._days_of)
        self.set_columns(TimetableColumn("From", moment, "start"), TimetableColumn("To", moment, "end"), days)

    def apply(self) -> None:
        project, start, days = self.workspace.project, self.start.value(), self.days.value()
        if project.release(start) + days > MAX_DAYS:
            raise InputError(f"downtime must end within {MAX_DAYS:,} working days")
        if self.repeats.isChecked():
            spans = edits.repeated_downtime(project, start, days, self.weeks.value(), self.until.value())
        else:
            spans = [edits.downtime_of(project, project.release(start), days)]
        self.workspace.document.edit("Add downtime", edits.add_downtime(project, self.ids, spans))

    def replaced(self, project: Project, owner: str, old: Any, new: Any) -> Project:
        return edits.replace_downtime(project, owner, old, new)

    def _days_of(self, span: Downtime) -> float:
        return self.workspace.project.deadline(span.end) - self.workspace.project.release(span.start)


class CapacityDialog(TimetableDialog):
    kind, field, noun = "resource", "changes", "capacity"

    def __init__(self, parent: QWidget, workspace: Workspace, resource_ids: Sequence[str]) -> None:
        about = "A new fan gives more air for good; a hoist that is shut has a capacity of 0 until it works again."
        super().__init__(parent, workspace, resource_ids, about)
        notation = capacity_notation(workspace.project.resource_by_id[resource_ids[0]])
        self.start = self.moment_field("From")
        self.until = self.moment_field("Until", required=False)
        self.until.edit.setPlaceholderText("for good")
        self.capacity = Field(notation, name="Capacity", hint="no limit")
        self.form.addRow("&From", self.start)
        self.form.addRow("&Until", self.until)
        self.form.addRow("Ca&pacity", self.capacity)
        start = TimetableColumn("From", moment_notation(lambda: workspace.project.calendar), "start")
        self.set_columns(start, TimetableColumn(with_unit("Capacity", notation.unit), notation, "capacity"))

    def apply(self) -> None:
        project = self.workspace.project
        for name in self.ids:
            project = edits.change_capacity(
                project, name, self.capacity.value(), self.start.value(), self.until.value()
            )
        self.workspace.document.edit("Change capacity", project)

    def replaced(self, project: Project, owner: str, old: Any, new: Any) -> Project:
        return edits.replace_capacity_change(project, owner, old, new)


def _default_repeat_end(workspace: Workspace) -> Moment:
    """Return the time until which downtime is repeated by default."""
    project, end = workspace.project, workspace.plan.schedule.makespan if workspace.plan else 0.0
    time = float(min(MAX_DAYS, round(BEYOND_THE_END * max((end, *project.due_times.values()))) or DAYS_IN_A_YEAR))
    return project.calendar.end_date(time) if project.calendar else time

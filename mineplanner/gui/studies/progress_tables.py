"""The tables in which progress is corrected. They show the past as it follows from all corrections."""

from collections.abc import Collection, Sequence
from typing import Any, ClassVar

from msgspec.structs import replace
from PySide6.QtCore import QAbstractTableModel, QObject, QSortFilterProxyModel, Qt, Signal
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QComboBox, QLineEdit, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from mineplanner.gui.theme import colours
from mineplanner.gui.widgets.labels import escape_markup
from mineplanner.gui.widgets.notations import moment_notation, number_notation
from mineplanner.gui.widgets.record_table import NO_PARENT, Index, Role, RowTable
from mineplanner.model import wording
from mineplanner.model.past import open_crossings, unchecked_past
from mineplanner.model.problems import InputError
from mineplanner.model.progress import HeadingProgress, JobProgress, MachineProgress, Metres, Progress
from mineplanner.model.project import Project
from mineplanner.model.remainder import metres_split_off
from mineplanner.model.schedule import Drive, Schedule
from mineplanner.model.status import ROUNDING
from mineplanner.model.values import Days
from mineplanner.studies.study_report import work_text

CHOICES, NAME = Role.UserRole, Role.UserRole + 1
AS_PLANNED = "(as planned)"
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
MAX_COLUMN_WIDTH = 190


class ProgressDraft(QObject):
    """The progress while it is being entered. A change that does not fit the mine is refused."""

    changed = Signal()
    refused = Signal(object)

    def __init__(self, project: Project, plan: Schedule, progress: Progress, parent: QObject) -> None:
        super().__init__(parent)
        self.project, self.plan = project, plan
        self._take(progress)

    def rebase(self, project: Project, plan: Schedule, progress: Progress) -> None:
        before = self.project, self.plan
        self.project, self.plan = project, plan
        if not self.set(progress):
            self.project, self.plan = before

    def set(self, progress: Progress) -> bool:
        try:
            self._take(progress)
        except InputError as error:
            self.refused.emit(error)
            return False
        self.changed.emit()
        return True

    def _take(self, progress: Progress) -> None:
        self.past = unchecked_past(self.project, self.plan, progress)
        self.planned = unchecked_past(self.project, self.plan, Progress(progress.at))
        self.progress = progress


class ProgressModel(QAbstractTableModel):
    """Has a row for each of `names`, in bold where it is corrected. `key` names the field of `Progress`."""

    titles: Sequence[str] = ()
    fixed_columns = 1
    check_column = 0
    key = ""
    # For some columns, a text that they must be wide enough for.
    width_samples: ClassVar[dict[int, str]] = {}

    def __init__(self, draft: ProgressDraft) -> None:
        super().__init__(draft)
        self.draft = draft
        self.names = self.row_ids()
        draft.changed.connect(self._on_draft_changed)

    def row_ids(self) -> list[str]:
        raise NotImplementedError

    def cells(self, name: str) -> Sequence[Any]:
        raise NotImplementedError

    def choices(self, name: str, column: int) -> list[str] | None:
        raise NotImplementedError

    def corrected(self, name: str, column: int, value: Any) -> object:
        """Return the row's correction after this entry, or None if the row is then as planned."""
        raise NotImplementedError

    def reset_rows(self, names: Sequence[str]) -> None:
        self._correct(dict.fromkeys(names))

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.names)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.titles)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        return {Role.DisplayRole: self.titles[section], Role.TextAlignmentRole: LEFT}.get(Role(role))

    def flags(self, index: Index) -> Qt.ItemFlag:
        if index.column() < self.fixed_columns:
            return super().flags(index)
        is_check_box = index.column() == self.check_column
        return super().flags(index) | (Qt.ItemFlag.ItemIsUserCheckable if is_check_box else Qt.ItemFlag.ItemIsEditable)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        name, column = self.names[index.row()], index.column()
        is_planned_value = 0 < column < self.fixed_columns
        match role:
            case Role.CheckStateRole if column == self.check_column:
                return Qt.CheckState.Checked if self.cells(name)[column] else Qt.CheckState.Unchecked
            case Role.DisplayRole | Role.EditRole if column != self.check_column:
                return self.cells(name)[column]
            case Role.ToolTipRole if column != self.check_column:
                return escape_markup(self.cells(name)[column])
            case Role.FontRole if not is_planned_value and name in getattr(self.draft.progress, self.key):
                font = QFont()
                font.setBold(True)
                return font
            case Role.ForegroundRole if is_planned_value:
                return QColor(colours().muted)
        if role == CHOICES:
            return self.choices(name, column)
        return name if role == NAME else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        name, column = self.names[index.row()], index.column()
        if role == Role.CheckStateRole:
            value = Qt.CheckState(value) == Qt.CheckState.Checked
        if value == self.cells(name)[column]:
            return False
        try:
            return self._correct({name: self.corrected(name, column, value)})
        except InputError as error:
            self.draft.refused.emit(InputError(f"{name}, {self.titles[column]}: {error}"))
            return False

    def _correct(self, changes: dict[str, Any]) -> bool:
        entries = getattr(self.draft.progress, self.key) | changes
        kept = {name: entry for name, entry in entries.items() if entry is not None}
        return self.draft.set(replace(self.draft.progress, **{self.key: kept}))

    def _on_draft_changed(self) -> None:
        if (names := self.row_ids()) == self.names:
            self.dataChanged.emit(self.index(0, 0), self.index(len(names) - 1, len(self.titles) - 1))
        else:
            self.beginResetModel()
            self.names = names
            self.endResetModel()


class _WorkProgressModel(ProgressModel):
    fixed_columns, check_column = 2, 2
    width_samples: ClassVar = {0: "201-MG2 · LW 201 main gate, leg 2", 1: "1,000.0 of 100.0 m"}
    AMOUNT = 3

    def nearest_first(self, names: Collection[str]) -> list[str]:
        """Return the work that should be under way, then that nearest to the status date."""
        at, tasks = self.draft.past.at, self.draft.plan.work
        planned = (name for name in tasks if name in names)
        return sorted(planned, key=lambda name: max(0.0, tasks[name].start - at, at - tasks[name].end))

    def first_cells(self, name: str, size: str, before: float = 0.0) -> tuple[Any, ...]:
        planned, past = self.draft.planned.work.get(name), self.draft.past
        plan = f"{wording.number(before + (planned.amount if planned else 0))} of {size}"
        done = wording.number(before + self.amount_done(name)).replace(",", "")
        return (work_text(self.draft.project, name), plan, past.has_finished(name), done)

    def amount_done(self, name: str) -> float:
        return done.amount if (done := self.draft.past.work.get(name)) else 0.0

    def is_back_to_plan(self, name: str, finished: bool) -> bool:
        return not finished and name in self.draft.planned.work and not self.draft.planned.has_finished(name)


class HeadingProgressModel(_WorkProgressModel):
    """Shows metres as totals, even where an earlier replan has split off the part driven by then."""

    titles = ("Heading", "Planned", "Finished", "Driven (m)", "Machine", "From")
    key = "headings"
    MACHINE, SOURCE = 4, 5

    def row_ids(self) -> list[str]:
        return self.nearest_first(self.draft.project.heading_by_id)

    def cells(self, name: str) -> Sequence[Any]:
        project, done = self.draft.project, self.draft.past.work.get(name)
        before, entered = metres_split_off(project, name), self.draft.progress.headings.get(name, HeadingProgress())
        drive = done.last if done and isinstance(done.last, Drive) else self.draft.plan.drives[name]
        first = self.first_cells(name, wording.metres(before + project.lengths[name]), before)
        return (*first, entered.machine or drive.machine, entered.source or drive.source)

    def choices(self, name: str, column: int) -> list[str] | None:
        project = self.draft.project
        heading = project.heading_by_id[name]
        return {self.MACHINE: list(project.machine_by_id), self.SOURCE: [heading.source, heading.target]}.get(column)

    def corrected(self, name: str, column: int, value: Any) -> HeadingProgress | None:
        is_finished = self.draft.past.has_finished(name)
        as_shown = HeadingProgress(is_finished, 0.0 if is_finished else self.amount_done(name))
        entered = self.draft.progress.headings.get(name, as_shown)
        if column == self.check_column:
            return None if self.is_back_to_plan(name, value) else replace(entered, finished=value, metres=0.0)
        if column == self.AMOUNT:
            if (total := number_notation(Metres, "m").or_blank().read(value)) is None:
                return None
            if total < (before := metres_split_off(self.draft.project, name)) - ROUNDING:
                raise InputError(f"{wording.metres(before)} were driven before the last replan; give the total")
            return replace(entered, finished=False, metres=max(0.0, total - before))
        return replace(entered, machine=value) if column == self.MACHINE else replace(entered, source=value)


class JobProgressModel(_WorkProgressModel):
    titles = ("Job", "Planned", "Finished", "Days done")
    key = "jobs"

    def row_ids(self) -> list[str]:
        return self.nearest_first(self.draft.project.job_by_id)

    def cells(self, name: str) -> Sequence[Any]:
        return self.first_cells(name, wording.counted(self.draft.project.job_by_id[name].days, "day"))

    def choices(self, name: str, column: int) -> None:
        return None

    def corrected(self, name: str, column: int, value: Any) -> JobProgress | None:
        if column == self.check_column:
            return None if self.is_back_to_plan(name, value) else JobProgress(finished=value)
        days = number_notation(Days, "days").or_blank().read(value)
        return None if days is None else JobProgress(days=days)


class MachineProgressModel(ProgressModel):
    titles = ("Machine", "Stands at", "Down until", "Gone")
    check_column, key = 3, "machines"
    width_samples: ClassVar = {0: "Roadheader 10 W", 1: "the face of a long-named heading", 2: "28 May 2027 WW"}
    PLACE = 1

    def row_ids(self) -> list[str]:
        return list(self.draft.project.machine_by_id)

    def cells(self, name: str) -> Sequence[Any]:
        entered, position = self._entered(name), self.draft.past.positions.get(name)
        if position is None:
            place = ""
        elif position.faces:
            place = f"the face{'s' * (len(position.faces) > 1)} of {', '.join(position.faces)}"
        else:
            place = position.place or ""
        return (name, place, moment_notation(self._calendar).shown(entered.down_until), entered.gone)

    def choices(self, name: str, column: int) -> list[str] | None:
        if column != self.PLACE:
            return None
        opened = open_crossings(self.draft.project, self.draft.past)
        return [AS_PLANNED, *(crossing for crossing in self.draft.project.crossing_by_id if crossing in opened)]

    def corrected(self, name: str, column: int, value: Any) -> MachineProgress | None:
        if column == self.check_column:
            entered = replace(self._entered(name), gone=value)
        elif column == self.PLACE:
            entered = replace(self._entered(name), stands_at=None if value == AS_PLANNED else value)
        else:
            entered = replace(self._entered(name), down_until=moment_notation(self._calendar).or_blank().read(value))
        return None if entered == MachineProgress() else entered

    def _entered(self, name: str) -> MachineProgress:
        return self.draft.progress.machines.get(name, MachineProgress())

    def _calendar(self) -> Any:
        return self.draft.project.calendar


class _ChoiceDelegate(QStyledItemDelegate):
    """Edits a cell with a list if the model has choices for it, and otherwise with a line of text."""

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        if not (choices := index.data(CHOICES)):
            return super().createEditor(parent, option, index)
        box = QComboBox(parent)
        box.addItems(choices)
        box.activated.connect(lambda: self.commitData.emit(box))
        return box


class ProgressTable(RowTable):
    """An editable table of a progress model. A search box filters its rows."""

    def __init__(self, model: ProgressModel, name: str, search_box: QLineEdit | None = None) -> None:
        super().__init__(name, row_padding=8)
        self._source = model
        proxy = QSortFilterProxyModel(self, filterCaseSensitivity=Qt.CaseSensitivity.CaseInsensitive)
        proxy.setSourceModel(model)
        if search_box:
            search_box.textChanged.connect(proxy.setFilterFixedString)
        self.setModel(proxy)
        self.setItemDelegate(_ChoiceDelegate(self))
        self.setEditTriggers(self.editTriggers() | RowTable.EditTrigger.SelectedClicked)
        self.resizeColumnsToContents()
        self.horizontalHeader().setStretchLastSection(True)
        for column in range(len(model.titles) - 1):
            sample = model.width_samples.get(column)
            fitted = min(MAX_COLUMN_WIDTH, self.columnWidth(column))
            self.setColumnWidth(column, self.fontMetrics().horizontalAdvance(sample) if sample else fitted)

    def reset_selected(self) -> None:
        """Remove the corrections in the selected rows."""
        self._source.reset_rows([index.data(NAME) for index in self.selectionModel().selectedRows()])

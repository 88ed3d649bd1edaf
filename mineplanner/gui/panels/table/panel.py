"""The table of headings: sorted, filtered, edited in place, and sharing the selection."""

from itertools import groupby

from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QItemSelectionRange, QModelIndex, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QStyledItemDelegate, QTableView, QVBoxLayout, QWidget

from mineplanner.gui.actions import make_action
from mineplanner.gui.labels import Note, empty_note
from mineplanner.gui.panels.form import wording_of
from mineplanner.gui.panels.table.columns import Sheet
from mineplanner.gui.panels.table.model import HeadingsModel, Index
from mineplanner.gui.panels.table.transfer import Cell, copied, differs, pasted
from mineplanner.gui.refresher import Refresher
from mineplanner.gui.theme import icon
from mineplanner.gui.workspace import Workspace
from mineplanner.model import edits
from mineplanner.model.problems import InputError, Item
from mineplanner.model.wording import counted

Key = QKeySequence.StandardKey
Command = QItemSelectionModel.SelectionFlag
SAMPLED_ROWS, LONGEST_FITTED = 100, 28
COMMAND_MODIFIERS = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier


class _Cells(QStyledItemDelegate):
    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """A plan that arrives meanwhile must not overwrite what is being typed."""
        if not (isinstance(editor, QLineEdit) and editor.isModified()):
            super().setEditorData(editor, index)


class _View(QTableView):
    def event(self, event: QEvent) -> bool:
        """Typing starts to edit the cell, as in a spreadsheet, and does not reach the drawing's one-letter keys."""
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            is_text = event.text().isprintable() and event.text() and not event.modifiers() & COMMAND_MODIFIERS
            if is_text and self.currentIndex().flags() & Qt.ItemFlag.ItemIsEditable:
                event.accept()
                return True
        return super().event(event)


class HeadingsTable(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setObjectName("headings")
        self._workspace = workspace
        self._is_following = False
        self._current: tuple[str, int] | None = None
        self.model = HeadingsModel(workspace, self)
        self.view = self._make_view()
        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.filter.setAccessibleName("Filter headings")
        self.filter.addAction(icon("filter-outline", "muted"), QLineEdit.ActionPosition.LeadingPosition)
        self.refusal = Note(role="error")
        self._count = Note()
        self._empty = empty_note("There are no headings yet. Press H and click to draw, or use File > Import.")
        self._refresher = Refresher(self, self._refresh)
        self._add_actions()
        self._lay_out()
        self._connect()
        self._fit_columns()

    def _make_view(self) -> QTableView:
        view = _View(wordWrap=False)
        view.setAlternatingRowColors(True)
        view.setAccessibleName("Headings")
        view.setModel(self.model)
        view.setItemDelegate(_Cells(view))
        view.setTabKeyNavigation(False)  # or Tab could never leave the table
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        view.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 6)
        header = view.horizontalHeader()
        # With the real selection, painting a title asks every row whether its column is selected.
        header.setSelectionModel(QItemSelectionModel(self.model, header))
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        view.setSortingEnabled(True)
        return view

    def _fit_columns(self) -> None:
        """To a sample of the rows, once for each project, so that columns do not shift under the user's hands."""
        sheet, width_of = Sheet(self._workspace.project), self.view.fontMetrics().horizontalAdvance
        sample = sheet.project.headings[:: 1 + len(sheet.project.headings) // SAMPLED_ROWS]
        for number, column in enumerate(self.model.columns):
            texts = [column.title, "28 May 2028" if column.is_wide else "H1000"]
            texts += [column.text(sheet, heading)[:LONGEST_FITTED] for heading in sample]
            self.view.setColumnWidth(number, max(map(width_of, texts)) + 22)

    def _add_actions(self) -> None:
        for action in (
            make_action(self, "Copy", self._copy, keys=Key.Copy),
            make_action(self, "Copy with titles", lambda: self._copy(with_titles=True), keys="Ctrl+Shift+C"),
            make_action(self, "Paste", self._paste, keys=Key.Paste),
            make_action(self, "Clear cells", self._clear, keys=Key.Delete),
            make_action(self, "Show on the drawing", self._reveal),
            make_action(self, "Delete headings", self._delete),
        ):
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            self.view.addAction(action)

    def _lay_out(self) -> None:
        self.filter.setMaximumWidth(220)
        self._count.setWordWrap(False)
        top = QHBoxLayout()
        top.setContentsMargins(4, 3, 6, 0)
        top.addWidget(self.filter)
        top.addWidget(self.refusal, stretch=1)
        top.addWidget(self._count)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addLayout(top)
        layout.addWidget(self.view, stretch=1)
        layout.addWidget(self._empty, stretch=1)

    def _connect(self) -> None:
        workspace, refresher = self._workspace, self._refresher
        workspace.document.edited_beyond_weights.connect(refresher.request)
        workspace.plan_changed.connect(self._follow_plan)
        workspace.selection_changed.connect(self._follow_selection)
        workspace.document.opened.connect(self.filter.clear)
        workspace.document.opened.connect(self._fit_columns)
        workspace.document.opened.connect(refresher.request_now)
        self.filter.textChanged.connect(self.model.set_filter)
        self.model.refused.connect(self.refusal.setText)
        self.model.modelAboutToBeReset.connect(self._note_current)
        self.model.modelReset.connect(self._restore_current)
        self.model.modelReset.connect(self._tell_count)
        self.view.selectionModel().selectionChanged.connect(self._share_selection)
        self.view.verticalHeader().sectionDoubleClicked.connect(self._reveal)

    def _follow_plan(self) -> None:
        if self._workspace.turn_ms:
            self._refresher.request_later()
        else:
            self._refresher.request_now()

    def _refresh(self) -> None:
        self.model.refresh()
        self._tell_count()
        self._follow_selection()

    def _tell_count(self) -> None:
        shown, total = len(self.model.rows), len(self.model.sheet.project.headings)
        self._count.setText((f"{shown:,} of " if shown < total else "") + counted(total, "heading"))
        self.view.setVisible(total > 0)
        self._empty.setVisible(total == 0)

    def _note_current(self) -> None:
        index = self.view.currentIndex()
        self._current = (self.model.rows[index.row()].id, index.column()) if index.isValid() else None

    def _restore_current(self) -> None:
        self._follow_selection()
        rows = [heading.id for heading in self.model.rows]
        if self._current and self._current[0] in rows:
            index = self.model.index(rows.index(self._current[0]), self._current[1])
            if self._workspace.selection.ids("heading") == [self._current[0]]:
                self._select(QItemSelection(index, index), index)

    def _blocks(self) -> list[QItemSelectionRange]:
        selection = self.view.selectionModel().selection()
        return [selection.at(number) for number in range(selection.count())]

    def _selected_rows(self) -> list[int]:
        return sorted({row for block in self._blocks() for row in range(block.top(), block.bottom() + 1)})

    def _selected_cells(self) -> list[tuple[int, int]]:
        return sorted(
            (row, column)
            for block in self._blocks()
            for row in range(block.top(), block.bottom() + 1)
            for column in range(block.left(), block.right() + 1)
        )

    def _selected_items(self) -> list[Item]:
        existing = self._workspace.project.heading_by_id
        return [Item("heading", name) for row in self._selected_rows() if (name := self.model.rows[row].id) in existing]

    def _share_selection(self) -> None:
        if not self._is_following:
            self._workspace.select(self._selected_items())

    def _follow_selection(self) -> None:
        if not self.isVisible():
            return
        wanted = set(self._workspace.selection.ids("heading"))
        rows = [row for row, heading in enumerate(self.model.rows) if heading.id in wanted]
        if rows == self._selected_rows():
            return
        selection = QItemSelection()
        for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
            block = [row for _, row in run]
            selection.select(self.model.index(block[0], 0), self.model.index(block[-1], len(self.model.columns) - 1))
        self._select(selection, self.model.index(rows[0], max(0, self.view.columnAt(0))) if rows else QModelIndex())

    def _select(self, selection: QItemSelection, current: QModelIndex) -> None:
        self._is_following = True
        self.view.selectionModel().select(selection, Command.ClearAndSelect)
        if self.view.state() != QTableView.State.EditingState:
            self.view.selectionModel().setCurrentIndex(current, Command.NoUpdate)
        self._is_following = False

    def _copy(self, *, with_titles: bool = False) -> None:
        self._refresher.catch_up()
        model, cells = self.model, self._selected_cells()
        headings = [model.rows[row] for row in self._selected_rows()]
        columns = [model.columns[number] for number in sorted({column for _, column in cells})]
        if cells:
            is_whole = len(headings) == len(model.rows) and len(columns) == len(model.columns)
            text = copied(model.sheet, headings, columns, with_titles=with_titles or is_whole)
            QGuiApplication.clipboard().setText(text)

    def _paste(self) -> None:
        self._refresher.catch_up()
        model, text = self.model, QGuiApplication.clipboard().text()
        try:
            cells = pasted(text, model.sheet, model.columns, model.rows, self._selected_cells())
        except InputError as error:
            self.refusal.setText(wording_of(error))
        else:
            model.enter("Paste into the table", (cell for cell in cells if differs(model.sheet, cell)))

    def _clear(self) -> None:
        """With whole rows selected, Delete means the headings themselves, as it does on the drawing."""
        model, cells = self.model, self._selected_cells()
        if len(cells) == len(self._selected_rows()) * len(model.columns):
            self._delete()
        else:
            model.enter("Clear cells", (Cell(model.rows[row].id, model.columns[column], "") for row, column in cells))

    def _delete(self) -> None:
        items = self._selected_items()
        project = edits.delete(self._workspace.project, items)
        self._workspace.document.edit(f"Delete {counted(len(items), 'heading')}", project)

    def _reveal(self) -> None:
        for item in self._selected_items()[:1]:
            self._workspace.reveal_requested.emit(item)

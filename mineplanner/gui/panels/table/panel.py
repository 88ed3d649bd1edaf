"""The table of headings, jobs or resources: sorted, filtered, grouped, edited in place, and sharing the selection."""

from itertools import groupby
from typing import Any

from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QItemSelectionRange, QModelIndex, QPoint, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QLineEdit, QMenu, QStyledItemDelegate, QTableView, QWidget

from mineplanner.gui.panels.properties import items_of
from mineplanner.gui.panels.table.bar import KINDS, TableBar
from mineplanner.gui.panels.table.clipboard import Cell, clipboard_text, is_edited, pasted_cells, with_decimals_settled
from mineplanner.gui.panels.table.columns import Snapshot
from mineplanner.gui.panels.table.items_model import Group, Index, ItemsModel
from mineplanner.gui.widgets.actions import make_action
from mineplanner.gui.widgets.fields import as_sentence
from mineplanner.gui.widgets.labels import Note, placeholder_note
from mineplanner.gui.widgets.layouts import vbox
from mineplanner.gui.widgets.refresher import Refresher
from mineplanner.gui.workspace import Workspace
from mineplanner.model import edits
from mineplanner.model.problems import InputError, Item
from mineplanner.model.wording import counted

Key = QKeySequence.StandardKey
Command = QItemSelectionModel.SelectionFlag
SAMPLED_ROWS, LONGEST_FITTED = 100, 28
COMMAND_MODIFIERS = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier


class _CellDelegate(QStyledItemDelegate):
    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """Fill the editor unless the user has typed in it, since a new plan may arrive meanwhile."""
        if not (isinstance(editor, QLineEdit) and editor.isModified()):
            super().setEditorData(editor, index)


class _TableView(QTableView):
    def event(self, event: QEvent) -> bool:
        """Keep typed letters from the map's one-letter shortcuts, so that they start editing the cell."""
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            is_text = event.text().isprintable() and event.text() and not event.modifiers() & COMMAND_MODIFIERS
            if is_text and self.currentIndex().flags() & Qt.ItemFlag.ItemIsEditable:
                event.accept()
                return True
        return super().event(event)


class ItemTable(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setObjectName("headings")
        self._workspace = workspace
        self._is_following = False
        self._current: tuple[object, int] | None = None
        self._widths: dict[tuple[str, str], int] = {}
        self.bar = TableBar(workspace)
        self.model = ItemsModel(workspace, self.bar.more, self)
        self.view = self._make_view()
        self.refusal = Note(role="error")
        self._empty = placeholder_note("There are no headings yet. Press H and click to draw, or use File > Import.")
        self._refresher = Refresher(self, self._refresh)
        self._add_actions()
        self.refusal.setIndent(6)
        self.setLayout(vbox(self.bar, (self.view, 1), self.refusal, (self._empty, 1), spacing=3))
        self._connect()
        self._reset()

    def _make_view(self) -> QTableView:
        view = _TableView(wordWrap=False)
        view.setAlternatingRowColors(True)
        view.setAccessibleName("Headings")
        view.setModel(self.model)
        view.setItemDelegate(_CellDelegate(view))
        view.setTabKeyNavigation(False)  # otherwise Tab could never leave the table
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        view.customContextMenuRequested.connect(self._show_menu)
        view.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 6)
        header = view.horizontalHeader()
        # With the real selection, painting a title asks every row whether its column is selected.
        header.setSelectionModel(QItemSelectionModel(self.model, header))
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        view.setSortingEnabled(True)
        return view

    def _add_actions(self) -> None:
        for action in (
            make_action(self, "Copy", self._copy, keys=Key.Copy),
            make_action(self, "Copy with titles", lambda: self._copy(with_titles=True), keys="Ctrl+Shift+C"),
            make_action(self, "Paste", self._paste, keys=Key.Paste),
            make_action(self, "Clear cells", self._clear, keys=Key.Delete),
            make_action(self, "Show on the drawing", self._reveal),
            make_action(self, "Delete rows", self._delete),
        ):
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            self.view.addAction(action)

    def _show_menu(self, place: QPoint) -> None:
        menu = QMenu(self, toolTipsVisible=True)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions(self.view.actions())
        menu.addSeparator()
        menu.addActions(self._workspace.plan_actions)
        menu.popup(self.view.viewport().mapToGlobal(place))

    def _connect(self) -> None:
        workspace, refresher, bar, model = self._workspace, self._refresher, self.bar, self.model
        workspace.document.edited_beyond_weights.connect(refresher.request)
        workspace.plan_changed.connect(self._follow_plan)
        workspace.selection_changed.connect(self._show_selection)
        workspace.filter_changed.connect(refresher.request_now)
        workspace.document.opened.connect(self._reset)
        bar.kind_chosen.connect(refresher.request_now)
        bar.grouping_chosen.connect(model.group_by)
        bar.filter.textChanged.connect(model.set_filter)
        bar.more.chosen.connect(self._show_column)
        bar.whole_roadways.toggled.connect(lambda is_on: setattr(model, "whole_roadways", is_on))
        model.refused.connect(self.refusal.show_text)
        model.modelAboutToBeReset.connect(self._save_state)
        model.modelReset.connect(self._restore_state)
        self.view.selectionModel().selectionChanged.connect(self._share_selection)
        self.view.verticalHeader().sectionDoubleClicked.connect(self._reveal)
        self.view.activated.connect(lambda index: model.toggle_folded(index.row()))

    def _reset(self) -> None:
        self.bar.filter.clear()
        self.bar.show_kind("heading")
        self.refusal.show_text("")
        self._refresher.request_now()
        self._widths.clear()
        self._fit_columns()

    def _follow_plan(self) -> None:
        if self._workspace.redraw_delay_ms:
            self._refresher.request_later()
        else:
            self._refresher.request_now()

    def _refresh(self) -> None:
        self.bar.follow_project()
        self.model.refresh()
        self._show_count()
        self._follow_selection()

    def _show_count(self) -> None:
        model = self.model
        shown, total = len(model.items), len(items_of(model.snapshot.project, model.kind))
        self.bar.count.setText((f"{shown:,} of " if shown < total else "") + counted(total, model.kind))
        self.view.setVisible(total > 0)
        self._empty.setVisible(total == 0)

    def _fit_columns(self) -> None:
        """Fit the columns to a sample of rows, once for each project, so that they do not shift during editing."""
        model, width_of = self.model, self.view.fontMetrics().horizontalAdvance
        snapshot, sample = Snapshot(model.snapshot.project), model.items[:: 1 + len(model.items) // SAMPLED_ROWS]
        for number, column in enumerate(model.columns):
            if not (width := self._widths.get((model.kind, column.title))):
                texts = [column.title, "28 May 2028" if column.is_wide else "H1000"]
                width = (
                    max(map(width_of, texts + [column.text(snapshot, each)[:LONGEST_FITTED] for each in sample])) + 22
                )
            self.view.setColumnWidth(number, width)

    def _show_column(self, key: str) -> None:
        self._refresher.request_now()
        for number, column in enumerate(self.model.columns):
            if column.prop and column.prop.key == key:
                self.view.horizontalScrollBar().setValue(self.view.horizontalHeader().sectionPosition(number))

    def _save_state(self) -> None:
        model, index = self.model, self.view.currentIndex()
        self._current = (model.rows[index.row()].id, index.column()) if index.isValid() else None
        if model.snapshot.project.headings or model.snapshot.project.jobs:
            widths = ((column.title, self.view.columnWidth(number)) for number, column in enumerate(model.columns))
            self._widths |= {(model.kind, title): width for title, width in widths}

    def _restore_state(self) -> None:
        model, header = self.model, self.view.horizontalHeader()
        self._fit_columns()
        header.blockSignals(True)
        header.setSortIndicator(model.sorted_column, header.sortIndicatorOrder())
        header.blockSignals(False)
        self.view.clearSpans()
        for row in (row for row, each in enumerate(model.rows) if isinstance(each, Group)):
            self.view.setSpan(row, 0, 1, 2)
        self._show_count()
        self._follow_selection()
        rows = [each.id for each in model.rows]
        if self._current and self._current[0] in rows:
            index = model.index(rows.index(self._current[0]), self._current[1])
            if self._workspace.selection.ids(model.kind) == [self._current[0]]:
                self._select(QItemSelection(index, index), index)
            elif isinstance(model.rows[index.row()], Group):
                self.view.selectionModel().setCurrentIndex(index, Command.NoUpdate)

    def _selected_ranges(self) -> list[QItemSelectionRange]:
        selection = self.view.selectionModel().selection()
        return [selection.at(number) for number in range(selection.count())]

    def _selected_rows(self) -> list[int]:
        return sorted({row for block in self._selected_ranges() for row in range(block.top(), block.bottom() + 1)})

    def _listed(self) -> list[Any]:
        """Return the items that have a row, which is what cells are copied from and pasted into."""
        return [each for each in self.model.rows if not isinstance(each, Group)]

    def _selected_cells(self) -> list[tuple[int, int]]:
        """Return each selected cell's index among the listed items, and its column."""
        rows, places = self.model.rows, {item.id: place for place, item in enumerate(self._listed())}
        return sorted(
            (places[rows[row].id], column)
            for block in self._selected_ranges()
            for row in range(block.top(), block.bottom() + 1)
            if rows[row].id in places
            for column in range(block.left(), block.right() + 1)
        )

    def _selected_items(self) -> list[Item]:
        """Return the selected items. A group's row stands for all its items, unless some of them are selected too."""
        model, existing = self.model, items_of(self._workspace.project, self.model.kind)
        rows = [model.rows[row] for row in self._selected_rows()]
        ids = dict.fromkeys(each.id for each in rows if not isinstance(each, Group))
        for group in (each for each in rows if isinstance(each, Group)):
            if not any(item.id in ids for item in group.items):
                ids |= dict.fromkeys(item.id for item in group.items)
        return [Item(model.kind, name) for name in ids if name in existing]

    def _share_selection(self) -> None:
        if not self._is_following:
            self._workspace.select(self._selected_items())

    def _show_selection(self) -> None:
        """Show the selection, and switch the table to its kind if it has only headings or only jobs."""
        kinds = {item.kind for item in self._workspace.selection.items if item.kind in KINDS}
        if len(kinds) == 1 and self.model.kind not in kinds and kinds != {"resource"}:
            self.bar.show_kind(kinds.pop())
        self._refresher.catch_up()
        self._follow_selection()

    def _follow_selection(self) -> None:
        if not self.isVisible():
            return
        model = self.model
        wanted = set(self._workspace.selection.ids(model.kind))
        if wanted == {item.id for item in self._selected_items()}:
            return
        rows = [row for row, each in enumerate(model.rows) if each.id in wanted]
        if rows == self._selected_rows():
            return
        selection = QItemSelection()
        for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
            block = [row for _, row in run]
            selection.select(model.index(block[0], 0), model.index(block[-1], len(model.columns) - 1))
        self._select(selection, model.index(rows[0], max(0, self.view.columnAt(0))) if rows else QModelIndex())

    def _select(self, selection: QItemSelection, current: QModelIndex) -> None:
        self._is_following = True
        self.view.selectionModel().select(selection, Command.ClearAndSelect)
        if self.view.state() != QTableView.State.EditingState:
            self.view.selectionModel().setCurrentIndex(current, Command.NoUpdate)
        self._is_following = False

    def _copy(self, *, with_titles: bool = False) -> None:
        self._refresher.catch_up()
        model, listed, cells = self.model, self._listed(), self._selected_cells()
        items = [listed[place] for place in sorted({place for place, _ in cells})]
        columns = [model.columns[number] for number in sorted({column for _, column in cells})]
        if cells:
            is_whole = len(items) == len(listed) and len(columns) == len(model.columns)
            text = clipboard_text(model.snapshot, items, columns, with_titles=with_titles or is_whole)
            QGuiApplication.clipboard().setText(text)

    def _paste(self) -> None:
        self._refresher.catch_up()
        model, text = self.model, QGuiApplication.clipboard().text()
        every = items_of(model.snapshot.project, model.kind)
        try:
            cells = with_decimals_settled(
                pasted_cells(text, model.kind, every, model.columns, self._listed(), self._selected_cells())
            )
        except InputError as error:
            self.refusal.show_text(as_sentence(error))
        else:
            model.enter(
                "Paste into the table", (cell for cell in cells if is_edited(model.snapshot, every[cell.id], cell))
            )

    def _clear(self) -> None:
        """Clear the selected cells, or delete the items if whole rows are selected."""
        model, listed, cells = self.model, self._listed(), self._selected_cells()
        if cells and len(cells) == len({place for place, _ in cells}) * len(model.columns):
            self._delete()
        else:
            model.enter("Clear cells", (Cell(listed[place].id, model.columns[column], "") for place, column in cells))

    def _delete(self) -> None:
        items = self._selected_items()
        project = edits.delete(self._workspace.project, items)
        self._workspace.document.edit(f"Delete {counted(len(items), self.model.kind)}", project)

    def _reveal(self) -> None:
        for item in self._selected_items()[:1]:
            self._workspace.reveal_requested.emit(item)

"""Repairing a network: the list of its flaws, and the window that shows it for the open project."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QDialog,
    QHeaderView,
    QPushButton,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from mineplanner.files.importing.flaws import FLAW_NOUNS, FLAW_TITLES, Action, Flaw, FlawKind, find_flaws
from mineplanner.files.importing.import_report import ImportReport
from mineplanner.files.importing.repairs import PAST_TENSE, repaired
from mineplanner.gui.background import Worker
from mineplanner.gui.widgets.labels import Note, escape_markup
from mineplanner.gui.widgets.layouts import hbox, vbox
from mineplanner.gui.workspace import Workspace
from mineplanner.model.problems import InputError, Item
from mineplanner.model.project import Project
from mineplanner.model.wording import counted, metres

TEXT, SIZE = range(2)
MAX_LISTED = 300
# Most roadways end somewhere and most crossings are meant, so these kinds are folded until they are asked for.
FOLDED = ("end", "junction")
ACTIONS: dict[Action, tuple[str, str]] = {
    "join": ("Join", "Make them meet"),
    "separate": ("Separate", "Let the two lines pass without meeting"),
    "drop": ("Drop", "Delete it"),
    "keep": ("Keep", "It is right as it is: take it off the list"),
}
# What the size of a flaw means: for the whole kind, and for one flaw.
SIZE_TEXTS: dict[FlawKind, tuple[str, str]] = {
    "gap": ("The list gives the width of each gap.", "The gap is {} wide."),
    "stray": ("The list gives the length of each part.", "The part is {} long."),
    "crossing": ("The list gives each difference in height.", "They are {} apart in height."),
    "end": ("The list gives the length of each heading.", "Its heading is {} long."),
    "junction": ("These lines crossed at one height.", "They crossed at one height."),
}

# A drag edits the project at every step, and the list waits for its end.
PAUSE_MS = 150


class FlawsPanel(QWidget):
    """A list of flaws by kind. `repair_chosen` carries a flaw's key, or a kind for all its flaws, and the action."""

    flaw_shown = Signal(object)
    repair_chosen = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self._by_kind: dict[FlawKind, list[Flaw]] = {}
        self._is_repairing = False
        self.tree = QTreeWidget(columnCount=2)
        self.tree.setAccessibleName("Flaws of the network")
        self.tree.setHeaderHidden(True)
        self.tree.setUniformRowHeights(True)
        self.tree.setIndentation(14)
        self.tree.header().setStretchLastSection(False)
        self.tree.header().setSectionResizeMode(TEXT, QHeaderView.ResizeMode.Stretch)
        self.tree.header().setSectionResizeMode(SIZE, QHeaderView.ResizeMode.ResizeToContents)
        self.tree.currentItemChanged.connect(self._show_current)
        self.tree.itemClicked.connect(self._show_current)
        self.hint = Note()
        self._row = hbox()
        self.buttons = {
            action: self.add_button(text, tip, partial(self._choose, action)) for action, (text, tip) in ACTIONS.items()
        }
        self._row.addStretch()
        self.setLayout(vbox((self.tree, 1), self.hint, self._row, margins=(0, 4, 0, 0), spacing=6))
        self._update_buttons()

    def add_button(self, text: str, tip: str, pressed: Callable[[], None]) -> QPushButton:
        button = QPushButton(text, autoDefault=False)
        button.setToolTip(tip)
        button.clicked.connect(lambda: pressed())
        self._row.addWidget(button)
        return button

    def show_flaws(self, flaws: Sequence[Flaw]) -> None:
        """List the flaws, with the first one current. After a repair, the next one becomes current and is shown."""
        kind, row = self._current()
        opened = {each: group.isExpanded() for each, group in zip(self._by_kind, self._groups(), strict=True)}
        self._by_kind = {each: its for each in FLAW_TITLES if (its := [flaw for flaw in flaws if flaw.kind == each])}
        if kind not in self._by_kind:
            kind, row = next((each for each in self._by_kind if each not in FOLDED), None), 0
        self.tree.blockSignals(True)
        self.tree.clear()
        bold = self.font()
        bold.setBold(True)
        for each, its_flaws in self._by_kind.items():
            group = QTreeWidgetItem(self.tree, [FLAW_TITLES[each], f"{len(its_flaws):,}"])
            group.setTextAlignment(SIZE, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            group.setFont(TEXT, bold)
            group.addChildren([_item(flaw) for flaw in its_flaws[:MAX_LISTED]])
            group.setExpanded(opened.get(each, each not in FOLDED))
            if each == kind:
                self.tree.setCurrentItem(group.child(min(row, group.childCount() - 1)) or group)
        self.tree.blockSignals(False)
        self._update_buttons()
        if self._is_repairing:
            self._is_repairing = False
            self._show_current()

    def _groups(self) -> list[QTreeWidgetItem]:
        return [item for row in range(self.tree.topLevelItemCount()) if (item := self.tree.topLevelItem(row))]

    def _current(self) -> tuple[FlawKind | None, int]:
        """Return the current row's kind and its index within that kind, which is -1 for the kind's own row."""
        index = self.tree.currentIndex()
        if not index.isValid():
            return None, -1
        group = index.parent()
        return list(self._by_kind)[(group if group.isValid() else index).row()], index.row() if group.isValid() else -1

    def _show_current(self) -> None:
        self._update_buttons()
        kind, row = self._current()
        if kind and row >= 0:
            self.flaw_shown.emit(self._by_kind[kind][row])

    def _update_buttons(self) -> None:
        kind, row = self._current()
        flaws = [] if kind is None else self._by_kind[kind] if row < 0 else [self._by_kind[kind][row]]
        possible = {action for flaw in flaws for action in flaw.actions}
        for action, button in self.buttons.items():
            button.setText(ACTIONS[action][0] + (" all" if kind and row < 0 else ""))
            button.setEnabled(action in possible)
        self.buttons["separate"].setVisible(kind == "junction")
        self.buttons["join"].setVisible(kind != "junction")
        if kind is None:
            self.hint.setText(
                "Click a flaw to see it, or a kind to mend them all." if self._by_kind else "No flaws found."
            )
        elif row >= 0:
            self.hint.setText(f"{flaws[0].text}. {SIZE_TEXTS[kind][1].format(metres(flaws[0].size))}")
        else:
            cut = f" The {MAX_LISTED} smallest are listed." if len(flaws) > MAX_LISTED else ""
            self.hint.setText(SIZE_TEXTS[kind][0] + cut)

    def _choose(self, action: Action) -> None:
        kind, row = self._current()
        if kind:
            self._is_repairing = True
            # Until the list is refreshed, a second click would be about a flaw that is gone.
            self.tree.setFocus()
            for button in self.buttons.values():
                button.setEnabled(False)
            self.repair_chosen.emit(kind if row < 0 else self._by_kind[kind][row].key, action)


def _item(flaw: Flaw) -> QTreeWidgetItem:
    item = QTreeWidgetItem([flaw.text, "" if flaw.kind == "junction" else metres(flaw.size)])
    item.setToolTip(TEXT, escape_markup(f"{flaw.text} ({flaw.key})"))
    item.setTextAlignment(SIZE, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    return item


class RepairWindow(QDialog):
    """The flaws of the open project, beside its map. Each repair is one undo step.

    `place_shown` carries a point of the mine, and how many metres around it should be in view.
    """

    place_shown = Signal(object, float)

    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__(parent, Qt.WindowType.Tool)
        self.setWindowTitle("Repair the network")
        self._workspace = workspace
        self._listed: tuple[Project | None, list[Flaw]] = (None, [])
        self._worker: Worker | None = None
        self._pause = QTimer(self, singleShot=True, interval=PAUSE_MS)
        self._pause.timeout.connect(self._find_flaws)
        self.flaws = FlawsPanel()
        self.flaws.flaw_shown.connect(self._show_flaw)
        self.flaws.repair_chosen.connect(self._repair)
        layout = QVBoxLayout(self)
        layout.addWidget(self.flaws)
        workspace.document.changed.connect(self._follow_project)
        self.resize(340, 420)
        self.move(parent.geometry().right() - self.width() - 12, parent.geometry().top() + 120)

    @property
    def is_up_to_date(self) -> bool:
        listed, project = self._listed[0], self._workspace.project
        keys = ("crossings", "headings", "provenance")
        return listed is not None and all(getattr(listed, key) == getattr(project, key) for key in keys)

    def showEvent(self, event: QShowEvent) -> None:
        self._find_flaws()
        super().showEvent(event)

    def _follow_project(self) -> None:
        if self.isVisible() and not self.is_up_to_date:
            self._pause.start()

    def _find_flaws(self) -> None:
        if self._worker:
            self._worker.abandon()
        project = self._workspace.project
        self._worker = Worker(self, lambda _: (project, find_flaws(project, ImportReport())), done=self._show_flaws)

    def _show_flaws(self, found: tuple[Project, list[Flaw]]) -> None:
        self._listed = found
        self.flaws.show_flaws(found[1])
        self._follow_project()

    def _show_flaw(self, flaw: Flaw) -> None:
        if self.is_up_to_date:
            headings = flaw.headings or [spot.heading for spot in flaw.spots]
            ends = [Item("crossing", flaw.crossing)] if flaw.crossing else []
            self._workspace.select([*ends, *(Item("heading", name) for name in headings)])
            self.place_shown.emit(flaw.place, flaw.span)

    def _repair(self, key: str, action: Action) -> None:
        flaws = [flaw for flaw in self._listed[1] if key in (flaw.key, flaw.kind) and action in flaw.actions]
        if self.is_up_to_date:
            what = counted(len(flaws), FLAW_NOUNS[flaws[0].kind])
            try:
                project = repaired(self._workspace.project, flaws, action)
                self._workspace.document.edit(f"{action.capitalize()} {what}", project)
                self._workspace.message.emit(f"{PAST_TENSE[action].capitalize()} {what}.")
            except InputError as error:
                self._workspace.message.emit(f"Not repaired: {error}")
        self._find_flaws()

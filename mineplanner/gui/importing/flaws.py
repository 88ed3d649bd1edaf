"""The list of a network's flaws, with the buttons that mend one of them or all of a kind."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QPushButton, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from mineplanner.files.importing.flaws import KINDS, Action, Flaw, FlawKind
from mineplanner.gui.labels import Note, plain
from mineplanner.model.wording import metres

TEXT, SIZE = range(2)
MOST_LISTED = 300
# Most roadways end somewhere and most crossings are meant, so these kinds are folded until they are asked for.
FOLDED = ("end", "junction")
ACTIONS: dict[Action, tuple[str, str]] = {
    "join": ("Join", "Make them meet"),
    "separate": ("Separate", "Let the two lines pass without meeting"),
    "drop": ("Drop", "Delete it"),
    "keep": ("Keep", "It is right as it is: take it off the list"),
}
SIZES: dict[FlawKind, str] = {
    "gap": "The size is the width of the gap.",
    "stray": "The size is the length of the part.",
    "crossing": "The size is the difference in height.",
    "end": "The size is the length of the heading.",
    "junction": "These lines crossed at one height.",
}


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
        self._row, whole = QHBoxLayout(), QVBoxLayout(self)
        self.buttons = {
            action: self.add_button(text, tip, partial(self._choose, action)) for action, (text, tip) in ACTIONS.items()
        }
        self._row.addStretch()
        whole.setContentsMargins(0, 4, 0, 0)
        whole.addWidget(self.tree, 1)
        whole.addWidget(self.hint)
        whole.addLayout(self._row)
        self._offer_actions()

    def add_button(self, text: str, tip: str, pressed: Callable[[], None]) -> QPushButton:
        button = QPushButton(text, autoDefault=False)
        button.setToolTip(tip)
        button.clicked.connect(lambda: pressed())
        self._row.addWidget(button)
        return button

    def show_flaws(self, flaws: Sequence[Flaw]) -> None:
        """List the flaws. After a repair, the next flaw of the same kind becomes current and is shown."""
        kind, row = self._current()
        opened = {each: group.isExpanded() for each, group in zip(self._by_kind, self._groups(), strict=True)}
        self._by_kind = {each: its for each in KINDS if (its := [flaw for flaw in flaws if flaw.kind == each])}
        self.tree.blockSignals(True)
        self.tree.clear()
        bold = self.font()
        bold.setBold(True)
        for each, its_flaws in self._by_kind.items():
            group = QTreeWidgetItem(self.tree, [KINDS[each], f"{len(its_flaws):,}"])
            group.setTextAlignment(SIZE, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            group.setFont(TEXT, bold)
            group.addChildren([_item(flaw) for flaw in its_flaws[:MOST_LISTED]])
            group.setExpanded(opened.get(each, each not in FOLDED))
            if each == kind:
                self.tree.setCurrentItem(group.child(min(row, group.childCount() - 1)) or group)
        self.tree.blockSignals(False)
        self._offer_actions()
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
        self._offer_actions()
        kind, row = self._current()
        if kind and row >= 0:
            self.flaw_shown.emit(self._by_kind[kind][row])

    def _offer_actions(self) -> None:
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
            self.hint.setText(f"{flaws[0].text}. {SIZES[kind]}")
        else:
            cut = f" The {MOST_LISTED} smallest are listed." if len(flaws) > MOST_LISTED else ""
            self.hint.setText(SIZES[kind] + cut)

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
    item.setToolTip(TEXT, plain(f"{flaw.text} ({flaw.key})"))
    item.setTextAlignment(SIZE, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    return item

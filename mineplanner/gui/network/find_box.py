"""Finding an item by its id or name."""

from PySide6.QtCore import QEvent, QModelIndex, QStringListModel, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCompleter, QLineEdit

from mineplanner.gui.network.scene.texts import shortened
from mineplanner.gui.network.view import NetworkView
from mineplanner.gui.theme import icon
from mineplanner.model.problems import Item, quoted
from mineplanner.model.project import Project

MAX_SUGGESTIONS = 50


def find_items(project: Project, text: str) -> list[tuple[Item, str]]:
    """Return the matching items with their names: exact matches first, then by prefix, then by substring."""
    wanted = text.strip().casefold()
    candidates = [
        *((Item("heading", each.id), each.name) for each in project.headings),
        *((Item("job", each.id), each.name) for each in project.jobs),
        *((Item("crossing", each.id), each.name) for each in project.crossings),
        *((Item("machine", each.id), "") for each in project.machines),
    ]

    def rank(candidate: tuple[Item, str]) -> tuple[bool, bool]:
        words = (candidate[0].id.casefold(), candidate[1].casefold())
        return wanted not in words, not any(word.startswith(wanted) for word in words)

    found = [(item, name) for item, name in candidates if wanted in item.id.casefold() or wanted in name.casefold()]
    return sorted(found, key=rank) if wanted else []


class FindBox(QLineEdit):
    """The box that finds an item. Enter goes to the best match, and each further Enter to the next."""

    def __init__(self, view: NetworkView) -> None:
        super().__init__(placeholderText="Find id or name", clearButtonEnabled=True)
        self.setAccessibleName("Find by id or name")
        self.addAction(icon("magnify", "muted"), QLineEdit.ActionPosition.LeadingPosition)
        self.setMinimumWidth(90)
        self.setMaximumWidth(170)
        self._view = view
        self._matches: list[Item] = []
        self._next_match = 0
        self._suggestions = QStringListModel(self)
        self._completer = QCompleter(self._suggestions, self)
        self._completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self._completer.setWidget(self)
        self._completer.activated[QModelIndex].connect(self._accept_suggestion)  # type: ignore[index]
        self.textEdited.connect(self._suggest)

    def begin(self) -> None:
        self.setFocus()
        self.selectAll()

    def event(self, event: QEvent) -> bool:
        is_escape = isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape
        if event.type() == QEvent.Type.ShortcutOverride and is_escape and self.text():
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        popup = self._completer.popup()
        is_choosing = popup is not None and popup.isVisible() and popup.selectionModel().hasSelection()
        if event.key() == Qt.Key.Key_Escape:
            self.clear()
            self._suggest("")
            self._view.setFocus()
        elif event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif is_choosing:
            event.ignore()  # the completer takes it
        else:
            self._go_to_next()

    def _suggest(self, text: str) -> None:
        found = find_items(self._view.workspace.project, text)[:MAX_SUGGESTIONS]
        self._matches, self._next_match = [item for item, _ in found], 0
        self._suggestions.setStringList([shortened(f"{item.id}  {name}") + f"  ({item.kind})" for item, name in found])
        if found:
            self._completer.complete(self.rect().adjusted(-110, 0, 0, 0))
        else:
            self._hide_suggestions()

    def _hide_suggestions(self) -> None:
        if popup := self._completer.popup():
            popup.hide()

    def _accept_suggestion(self, index: QModelIndex) -> None:
        self._go_to(self._matches[index.row()])
        self._view.setFocus()

    def _go_to_next(self) -> None:
        self._hide_suggestions()
        workspace = self._view.workspace
        if found := find_items(workspace.project, self.text()):
            number, self._next_match = self._next_match % len(found), self._next_match + 1
            self._go_to(found[number][0])
            workspace.message.emit(f"Found {found[number][0]}, {number + 1:,} of {len(found):,}")
        elif self.text().strip():
            self._view.state.refused.emit(f"No id or name holds {quoted(self.text().strip())}")

    def _go_to(self, item: Item) -> None:
        workspace = self._view.workspace
        if item in (found for found, _ in find_items(workspace.project, item.id)):
            workspace.select([item])
            workspace.reveal_requested.emit(item)

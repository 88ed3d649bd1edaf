"""Typed text counts as soon as a command is given, though keys, menus and tool buttons leave the focus in place."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QAbstractItemView, QLineEdit, QWidget

from mineplanner.gui.fields import Field


def commit_typing(window: QWidget) -> None:
    """Commit the text that is being typed in the window's focused field or table cell."""
    line = window.focusWidget()
    holder = line.parentWidget() if isinstance(line, QLineEdit) else None
    if isinstance(holder, Field):
        holder.commit()
    elif holder and isinstance(view := holder.parentWidget(), QAbstractItemView):
        view.commitData(line)
        view.closeEditor(line, QAbstractItemDelegate.EndEditHint.NoHint)


class TypingCommitter(QObject):
    """An event filter for the window, its menu bar and its tool buttons, which commits typing before a command.

    Qt leaves the focus in the field when a shortcut, a menu or a tool button is used, so the field would not commit.
    """

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        is_click = event.type() == QEvent.Type.MouseButtonPress and watched is not self._window
        if is_click or (event.type() == QEvent.Type.ShortcutOverride and _is_command(event)):
            commit_typing(self._window)
        return False


def _is_command(event: QEvent) -> bool:
    if not isinstance(event, QKeyEvent):
        return False
    is_letter = Qt.Key.Key_A <= event.key() <= Qt.Key.Key_Z
    with_control = event.modifiers() & ~Qt.KeyboardModifier.ShiftModifier == Qt.KeyboardModifier.ControlModifier
    return Qt.Key.Key_F1 <= event.key() <= Qt.Key.Key_F12 or (is_letter and with_control)

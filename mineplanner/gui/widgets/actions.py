"""Actions whose tooltips give their shortcut, and the reason why they are disabled."""

from collections.abc import Callable

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QToolButton

from mineplanner.gui import theme
from mineplanner.gui.widgets.labels import escape_markup

Keys = str | QKeySequence.StandardKey


def make_action(
    parent: QObject,
    text: str,
    triggered: Callable[[], object] | None = None,
    *,
    icon: str = "",
    keys: Keys | tuple[Keys, ...] = (),
    tip: str = "",
    checkable: bool = False,
) -> QAction:
    """Return a new action. `triggered` is called with no arguments, for a checkable action too."""
    action = QAction(text, parent, checkable=checkable)
    if icon:
        action.setIcon(theme.icon(icon))
    action.setShortcuts(_sequences(keys if isinstance(keys, tuple) else (keys,)))
    action.setProperty("tip", tip)
    set_disabled_reason(action, "")
    if triggered:
        action.triggered.connect(lambda: triggered())
    return action


def set_disabled_reason(action: QAction, reason: str) -> None:
    """Disable the action and give the reason in its tooltip and the status bar. An empty reason enables it."""
    keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    name = action.iconText().removesuffix("…") + (f" ({keys})" if keys else "")
    explanation = reason or action.property("tip") or ""
    action.setEnabled(not reason)
    action.setStatusTip(explanation)
    action.setToolTip(escape_markup(f"{name}\n{explanation}".strip()))


def _sequences(keys: tuple[Keys, ...]) -> list[QKeySequence]:
    """Return each key sequence once, because Qt ignores a shortcut that is bound twice."""
    every = (
        sequence
        for key in keys
        for sequence in ([QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key))
    )
    return list({sequence.toString(): sequence for sequence in every if not sequence.isEmpty()}.values())


def tool_button(action: QAction) -> QToolButton:
    """Return a flat button that triggers the action."""
    button = QToolButton(autoRaise=True)
    button.setDefaultAction(action)
    return button

"""Actions that tell their key, and why they are disabled."""

from collections.abc import Callable

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence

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
    """`triggered` takes no arguments; a checkable action's owner reads `isChecked` or connects to `toggled`."""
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
    """Disables the action and says why, in its tooltip and the status bar. With no reason, enables it."""
    keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    name = action.iconText().removesuffix("…") + (f" ({keys})" if keys else "")
    explanation = reason or action.property("tip") or ""
    action.setEnabled(not reason)
    action.setStatusTip(explanation)
    action.setToolTip(escape_markup(f"{name}\n{explanation}".strip()))


def _sequences(keys: tuple[Keys, ...]) -> list[QKeySequence]:
    """Each only once: a key that is bound twice is ambiguous, and then does nothing."""
    every = (
        sequence
        for key in keys
        for sequence in ([QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key))
    )
    return list({sequence.toString(): sequence for sequence in every if not sequence.isEmpty()}.values())

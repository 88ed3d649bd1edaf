from collections import Counter

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction

from mineplanner.gui.shell.tab_widget import TABS
from tests.gui.events import menu_actions


def test_no_key_is_bound_twice_and_a_disabled_action_says_why(window):
    for key in TABS:
        window.tabs.view(key)
    actions = [
        each for each in window.findChildren(QAction) if each.shortcutContext() == Qt.ShortcutContext.WindowShortcut
    ]
    bindings = Counter(keys.toString() for action in actions for keys in action.shortcuts())
    assert [keys for keys, count in bindings.items() if count > 1] == []
    assert {"V", "H", "F", "F5", "Esc"} <= set(bindings)
    disabled = [action for action in menu_actions(window.menuBar()) if not action.isEnabled()]
    assert disabled
    assert [action.text() for action in disabled if action.statusTip() in ("", action.property("tip"))] == []

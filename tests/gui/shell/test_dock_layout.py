"""The room that the window gives to the map and the tabs."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolButton

from mineplanner.bundled import examples
from mineplanner.gui import theme
from mineplanner.gui.settings import home_folder
from mineplanner.gui.shell.tab_widget import TABS
from mineplanner.model.problems import Item
from tests.gui.events import menu_actions, press, settle
from tests.mines import tee


def arrange(window, width, height):
    window.workspace.document.open(tee())
    window.resize(width, height)
    window.dock_layout.reset()
    settle(window)


def in_front(window):
    return {title for title, dock in window.dock_layout.docks.items() if not dock.visibleRegion().isEmpty()}


def test_a_laptop_has_one_column_of_docks_that_follows_the_selection(window):
    arrange(window, 1366, 740)
    assert window.network.view.width() > 1000
    assert window.network.view.height() > 330
    assert in_front(window) == {"Fleet", "Weights"}
    assert [window.dock_layout.docks[title].widget().y() < 5 for title in ("Fleet", "Weights")] == [True, False]
    window.workspace.select([Item("heading", "East")])
    settle(window)
    assert in_front(window) == {"Inspector", "Weights"}
    arrange(window, 1680, 1000)
    assert in_front(window) == set(window.dock_layout.docks)
    assert all(dock.widget().y() > 5 for dock in window.dock_layout.docks.values())


def test_one_key_fills_the_window_and_the_same_key_brings_the_rest_back(window):
    arrange(window, 1366, 740)
    before = (window.network.size(), window.tabs.size(), in_front(window))
    for key, filling, other in (("F11", window.network, window.tabs), ("F12", window.tabs, window.network)):
        press(key)
        settle(window)
        assert (filling.width(), other.isVisible(), in_front(window)) == (1366, False, set())
    press("F12")
    settle(window)
    assert (window.network.size(), window.tabs.size(), in_front(window)) == before


def test_a_window_that_is_closed_while_filled_opens_with_its_docks(window, new_window):
    press("F11")
    window.close()
    again = new_window()
    assert all(dock.isVisible() for dock in again.dock_layout.docks.values())


def test_every_tool_of_the_map_is_in_reach_at_200_per_cent_of_full_hd(window):
    arrange(window, 960, 520)
    bar = window.network.tool_bar
    buttons = [bar.widgetForAction(action) for action in bar.actions() if action.isVisible()]
    assert window.size().toTuple() == (960, 520)
    assert all(isinstance(button, QToolButton) and button.isVisible() for button in buttons)


def test_a_small_screen_leaves_the_network_and_the_gantt_room(window):
    window.files.open(examples()[1].path)
    window.resize(1366, 700)
    for key in reversed(TABS):
        window.tabs.bring_forward(key)
        settle(window)
    assert (window.width(), window.height()) == (1366, 700)
    assert window.network.view.width() >= 760
    assert window.network.view.height() >= 240
    assert window.tabs.height() >= 220


def test_the_keyboard_reaches_every_tab_and_panel(window):
    window.workspace.document.open(tee())
    window.workspace.select([Item("heading", "East")])
    press("Ctrl+2")
    assert window.tabs.view("headings").view.hasFocus()
    reached = set()
    for _ in range(6):
        press("F6")
        reached |= {
            title for title, dock in window.dock_layout.docks.items() if dock.isAncestorOf(window.focusWidget())
        }
    assert reached >= {"Fleet", "Inspector", "Weights"}


def test_the_layout_and_the_theme_are_remembered(window, new_window, qtbot):
    window.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, window.dock_layout.docks["Fleet"])
    window.dock_layout.docks["Plans"].close()
    [dark] = [action for action in menu_actions(window.menuBar()) if action.text() == "&Dark"]
    with qtbot.waitSignal(window.workspace.theme_changed):
        dark.trigger()
    seen = (theme.is_dark(), theme.chosen_theme())
    theme.apply_theme("light")
    window.close()
    again = new_window()
    assert again.dockWidgetArea(again.dock_layout.docks["Fleet"]) == Qt.DockWidgetArea.RightDockWidgetArea
    assert (again.dock_layout.docks["Plans"].isVisible(), seen) == (False, (True, "dark"))


@pytest.mark.parametrize(
    "damage",
    [b"\xff\xfe\0[[", b"[General]\ndocks=@ByteArray(\\0\\0\\0\\xff\\0)\ngeometry=7\ntheme=a,b\nrecent=@Rect(1)\n"],
)
def test_damaged_settings_fall_back_to_the_first_layout(new_window, damage):
    (home_folder() / "settings.ini").write_bytes(damage)
    window = new_window()
    window.show_welcome()
    assert all(dock.isVisible() for dock in window.dock_layout.docks.values())
    assert theme.chosen_theme() == "system"

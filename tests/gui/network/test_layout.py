"""The room that the window gives to the map and the tabs."""

from PySide6.QtWidgets import QToolButton

from mineplanner.model.problems import Item
from tests.gui.hands import press, settle
from tests.mines import tee


def arrange(window, width, height):
    window.workspace.document.open(tee())
    window.resize(width, height)
    window.places.reset()
    settle(window)


def in_front(window):
    return {title for title, dock in window.places.docks.items() if not dock.visibleRegion().isEmpty()}


def test_a_laptop_has_one_column_of_docks_that_follows_the_selection(window):
    arrange(window, 1366, 740)
    assert window.network.view.width() > 1000
    assert window.network.view.height() > 330
    assert in_front(window) == {"Fleet", "Weights"}
    assert [window.places.docks[title].widget().y() < 5 for title in ("Fleet", "Weights")] == [True, False]
    window.workspace.select([Item("heading", "East")])
    settle(window)
    assert in_front(window) == {"Inspector", "Weights"}
    arrange(window, 1680, 1000)
    assert in_front(window) == set(window.places.docks)
    assert all(dock.widget().y() > 5 for dock in window.places.docks.values())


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
    assert all(dock.isVisible() for dock in again.places.docks.values())


def test_every_tool_of_the_map_is_in_reach_at_200_per_cent_of_full_hd(window):
    arrange(window, 960, 520)
    bar = window.network.tool_bar
    buttons = [bar.widgetForAction(action) for action in bar.actions() if action.isVisible()]
    assert window.size().toTuple() == (960, 520)
    assert all(isinstance(button, QToolButton) and button.isVisible() for button in buttons)

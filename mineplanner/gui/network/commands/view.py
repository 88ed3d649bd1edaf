"""The commands that change how the drawing is shown, and never the mine."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from mineplanner.gui.actions import make_action
from mineplanner.gui.network.camera import Projection
from mineplanner.gui.network.camera_view import ZOOM_PER_NOTCH
from mineplanner.gui.network.colouring import COLOURINGS
from mineplanner.gui.network.commands.levels import LevelsMenu
from mineplanner.gui.network.view import NetworkView
from mineplanner.gui.theme import icon

# By their fields in `Display`.
LAYERS = {
    "heading_names": "&Heading names",
    "crossing_names": "&Crossing ids",
    "lengths": "&Lengths",
    "sequence": "&Sequence numbers",
    "links": "&Predecessor arrows",
    "grid": "&Grid",
    "backdrop": "&Background picture",
}
ZOOM_STEP = ZOOM_PER_NOTCH**2

Key = QKeySequence.StandardKey


class ChoiceMenu(QMenu):
    """One of a few. Its title is the one that is chosen."""

    def __init__(self, view: NetworkView, icon_name: str, tip: str, choices: dict[str, Callable[[], None]]) -> None:
        super().__init__(view)
        self.setIcon(icon(icon_name))
        self.menuAction().setToolTip(tip)
        group = QActionGroup(self)
        for text, choose in choices.items():
            self.addAction(group.addAction(make_action(self, text, choose, checkable=True)))

    def mark(self, text: str) -> None:
        self.setTitle(text)
        for action in self.actions():
            action.setChecked(action.text() == text)


class ViewCommands(QObject):
    def __init__(self, view: NetworkView) -> None:
        super().__init__(view)
        self._view, state = view, view.state
        self.fit = make_action(
            self, "&Fit", view.fit, icon="fit-to-screen-outline", keys="F", tip="Show the whole mine"
        )
        closer, further = partial(view.zoom, ZOOM_STEP), partial(view.zoom, 1 / ZOOM_STEP)
        self.zoom_in = make_action(self, "Zoom &in", closer, icon="magnify-plus-outline", keys=(Key.ZoomIn, "+", "="))
        self.zoom_out = make_action(self, "Zoom &out", further, icon="magnify-minus-outline", keys=(Key.ZoomOut, "-"))
        self.snap = self._switch("snap_to_grid", "Snap to &grid", icon="magnet", keys="G")
        sides: dict[str, Callable[[], None]] = {each.label: partial(view.set_projection, each) for each in Projection}
        self.sides = ChoiceMenu(view, "cube-outline", "See the mine from above or from the side", sides)
        ways: dict[str, Callable[[], None]] = {
            f"Colour by {name}": partial(state.show, colour_by=name) for name in COLOURINGS
        }
        self.colours = ChoiceMenu(view, "palette-outline", "What the plan's colours stand for", ways)
        self.levels = LevelsMenu(state, view)
        self.layers = QMenu("S&how", view, icon=icon("eye-outline"))
        self._switches = {field: self._switch(field, text) for field, text in LAYERS.items()}
        self.layers.addActions(list(self._switches.values()))
        self._switches["snap_to_grid"] = self.snap
        state.display_changed.connect(self._show_choices)
        view.projection_changed.connect(self._show_choices)
        self._show_choices()

    def _switch(self, field: str, text: str, icon: str = "", keys: str = "") -> QAction:
        state = self._view.state

        def toggle() -> None:
            state.show(**{field: not getattr(state.display, field)})

        return make_action(self, text, toggle, icon=icon, keys=keys, checkable=True)

    def _show_choices(self) -> None:
        display = self._view.state.display
        self.sides.mark(self._view.camera.projection.label)
        self.colours.mark(f"Colour by {display.colour_by}")
        for field, action in self._switches.items():
            action.setChecked(getattr(display, field))

"""The commands that change how the drawing is shown, and never the mine."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from mineplanner.charts.projection import EXAGGERATIONS
from mineplanner.gui.actions import make_action
from mineplanner.gui.labels import menu_text
from mineplanner.gui.network.camera import FIXED_VIEWPOINTS
from mineplanner.gui.network.camera_view import ZOOM_PER_NOTCH
from mineplanner.gui.network.colouring import MINE_COLOURINGS, PLAN_COLOURINGS, ColourBy
from mineplanner.gui.network.commands.filters import FilterMenu, LevelsMenu
from mineplanner.gui.network.painting.text import short
from mineplanner.gui.network.view import NetworkView
from mineplanner.gui.theme import icon
from mineplanner.model.attributes import attribute_values

# The menu text for each switch of `Display`.
LAYERS = {
    "heading_names": "&Heading and job names",
    "crossing_names": "&Crossing ids",
    "lengths": "&Lengths",
    "gradients": "Gra&dients",
    "sequence": "&Sequence numbers",
    "links": "&Predecessor arrows",
    "routes": "&Transport routes",
    "moved": "What the last change &moved",
    "filtered_out": "What is &filtered out, faintly",
    "grid": "&Grid",
    "backdrop": "&Background picture",
}
# The azimuth and the elevation of each viewpoint, in degrees.
PRESETS = {
    "From the south-&east": (315, 25),
    "From the south-&west": (45, 25),
    "From the &north-west": (135, 25),
    "From the n&orth-east": (225, 25),
    "From a&bove": (0, 90),
}
ZOOM_STEP = ZOOM_PER_NOTCH**2

Key = QKeySequence.StandardKey


class ChoiceMenu(QMenu):
    """A menu whose title is the current choice. `fill` lists the choices each time that it opens."""

    def __init__(self, view: NetworkView, icon_name: str, tip: str, fill: Callable[[QMenu], None]) -> None:
        super().__init__(view)
        self.setIcon(icon(icon_name))
        self.menuAction().setToolTip(tip)
        self.aboutToShow.connect(self.clear)
        self.aboutToShow.connect(lambda: fill(self))
        fill(self)


def _add_choice(menu: QMenu, text: str, choose: Callable[[], None], *, is_chosen: bool) -> None:
    menu.addAction(action := make_action(menu, text, choose, checkable=True))
    action.setChecked(is_chosen)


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
        tip = "Orbit the mine; the same key leads back"
        self.three_d = make_action(
            self, "&3D view", view.toggle_3d, icon="rotate-orbit", keys="3", tip=tip, checkable=True
        )
        self.sides = ChoiceMenu(
            view, "cube-outline", "See the mine from above, from the side or in 3D", self._list_sides
        )
        self.colours = ChoiceMenu(view, "palette-outline", "What the colours stand for", self._list_colourings)
        self.levels, self.filter = LevelsMenu(state, view), FilterMenu(view.workspace, view)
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

    def _list_sides(self, menu: QMenu) -> None:
        view, camera = self._view, self._view.camera
        for each in FIXED_VIEWPOINTS:
            _add_choice(menu, each.value, partial(view.set_projection, each), is_chosen=camera.projection is each)
        menu.addSection("3D")
        for text, (azimuth, elevation) in PRESETS.items():
            is_chosen = camera.is_3d and camera.orbit[:2] == (azimuth, elevation)
            _add_choice(
                menu, text, partial(view.set_viewpoint, azimuth=azimuth, elevation=elevation), is_chosen=is_chosen
            )
        menu.addSeparator()
        for factor in EXAGGERATIONS:
            text = f"Heights × {factor}" if factor > 1 else "Heights true to scale"
            is_chosen = camera.is_3d and camera.orbit.exaggeration == factor
            _add_choice(menu, text, partial(view.set_viewpoint, exaggeration=factor), is_chosen=is_chosen)

    def _list_colourings(self, menu: QMenu) -> None:
        state = self._view.state
        attributes = (ColourBy(name, is_attribute=True) for name in attribute_values(state.workspace.project))
        for group in (map(ColourBy, PLAN_COLOURINGS), map(ColourBy, MINE_COLOURINGS), attributes):
            menu.addSeparator()
            for way in group:
                _add_choice(
                    menu,
                    _colour_text(way),
                    partial(state.show, colour_by=way),
                    is_chosen=way == state.display.colour_by,
                )

    def _show_choices(self) -> None:
        display, camera = self._view.state.display, self._view.camera
        self.sides.setTitle("Viewpoint" if camera.is_3d else camera.projection.value)
        self.three_d.setChecked(camera.is_3d)
        self.colours.setTitle(_colour_text(display.colour_by))
        for field, action in self._switches.items():
            action.setChecked(getattr(display, field))


def _colour_text(way: ColourBy) -> str:
    return f"Colour by {menu_text(short(way.name, 20))}"

"""The commands that change how the map is shown: the camera, the colours, the layers and the filters."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from mineplanner.charts.projection import EXAGGERATIONS
from mineplanner.gui.network.camera_view import ZOOM_PER_NOTCH
from mineplanner.gui.network.scene.camera import FIXED_VIEWPOINTS
from mineplanner.gui.network.scene.colouring import MINE_COLOURINGS, PLAN_COLOURINGS, ColourBy
from mineplanner.gui.network.scene.screen_geometry import ElevationRange
from mineplanner.gui.network.scene.state import MapState
from mineplanner.gui.network.scene.texts import shortened
from mineplanner.gui.network.view import NetworkView
from mineplanner.gui.theme import icon
from mineplanner.gui.widgets.actions import make_action
from mineplanner.gui.widgets.form_dialog import Parameter, ParameterDialog
from mineplanner.gui.widgets.labels import escape_mnemonics
from mineplanner.gui.workspace import Workspace
from mineplanner.model import wording
from mineplanner.model.edits.levels import find_levels
from mineplanner.model.project import Project, attribute_values
from mineplanner.model.values import Coordinate

MAX_LEVELS = 60
MAX_VALUES = 200
ALL_LEVELS = "All levels"

# The menu text for each switch of `DisplayOptions`.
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


def level_ranges(project: Project) -> list[ElevationRange]:
    """Return the levels' ranges of elevation from the top down. Of too many, those with most headings are kept."""
    largest = sorted(find_levels(project), key=lambda level: -len(level.headings))[:MAX_LEVELS]
    return sorted((ElevationRange(level.low, level.high) for level in largest), reverse=True)


def range_text(z_range: ElevationRange | None) -> str:
    if z_range is None:
        return ALL_LEVELS
    low, high = wording.number(z_range.low), wording.number(z_range.high)
    return f"z {low} m" if low == high else f"z {low} to {high} m"


class LevelsMenu(QMenu):
    """Chooses the level or the range of elevations that is shown, and names it in its title."""

    def __init__(self, state: MapState, parent: QWidget) -> None:
        super().__init__(ALL_LEVELS, parent)
        self._state, self._owner = state, parent
        self.setIcon(icon("layers-outline"))
        self.menuAction().setToolTip("Show only one level, or a range of elevations")
        self.steps = [
            make_action(parent, "Level &above", partial(self._step, -1), keys="PgUp"),
            make_action(parent, "Level &below", partial(self._step, 1), keys="PgDown"),
        ]
        for action in self.steps:  # tables have their own use for these keys
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.aboutToShow.connect(self._list_levels)
        state.display_changed.connect(self._show_choice)
        self._list_levels()

    def _show_choice(self) -> None:
        self.setTitle(range_text(self._state.display.z_range))

    def _list_levels(self) -> None:
        self.clear()
        for z_range in (None, *level_ranges(self._state.workspace.project)):
            show = partial(self._state.set_display, z_range=z_range)
            _add_choice(self, range_text(z_range), show, is_chosen=z_range == self._state.display.z_range)
        self.addSeparator()
        self.addActions(self.steps)
        self.addAction(make_action(self, "&Range of elevations…", self._ask_range))

    def _step(self, down: int) -> None:
        """Show the next level up or down. "All levels" comes between the lowest and the highest."""
        ranges, z_range = [None, *level_ranges(self._state.workspace.project)], self._state.display.z_range
        self._state.set_display(
            z_range=ranges[((ranges.index(z_range) if z_range in ranges else 0) + down) % len(ranges)]
        )

    def _ask_range(self) -> None:
        z = self._state.geometry.points[:, 2]
        z_range = self._state.display.z_range or (
            ElevationRange(float(z.min()), float(z.max())) if len(z) else ElevationRange(0, 0)
        )
        parameters = (
            Parameter("high", "Highest z", Coordinate, z_range.high, "m"),
            Parameter("low", "Lowest z", Coordinate, z_range.low, "m"),
        )
        about = "Headings outside the range are shown faintly, and cannot be picked."
        ParameterDialog(self._owner, "Elevation filter", about, parameters, self._show_range).open()

    def _show_range(self, low: float, high: float) -> None:
        self._state.set_display(z_range=ElevationRange(min(low, high), max(low, high)))


class FilterMenu(QMenu):
    """Sets the workspace's attribute filter, and names it in its title. It is hidden if there are no attributes."""

    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self.menuAction().setToolTip("Show only the work with some value of an attribute, in every view")
        self.aboutToShow.connect(self._list_values)
        workspace.filter_changed.connect(self._show_choice)
        workspace.document.changed.connect(self._follow_project)
        self._show_choice()

    def _follow_project(self, before: Project) -> None:
        project = self._workspace.project
        if before.headings is not project.headings or before.jobs is not project.jobs:
            self._show_choice()

    def _show_choice(self) -> None:
        chosen, project = self._workspace.filter, self._workspace.project
        texts = (f"{name}: {', '.join(sorted(each or 'none' for each in values))}" for name, values in chosen.items())
        self.setTitle(escape_mnemonics(shortened("; ".join(texts), 24)) or "Filter")
        self.setIcon(icon("filter", "accent") if chosen else icon("filter-outline"))
        self.menuAction().setVisible(bool(chosen) or any(work.attributes for work in project.headings + project.jobs))

    def _list_values(self) -> None:
        for menu in self.findChildren(QMenu):
            menu.deleteLater()
        self.clear()
        chosen = self._workspace.filter
        _add_choice(self, "&Everything", partial(self._workspace.set_filter, {}), is_chosen=not chosen)
        for name, values in attribute_values(self._workspace.project).items():
            menu = self.addMenu(escape_mnemonics(shortened(name)))
            for value in (*values[:MAX_VALUES], ""):
                text = escape_mnemonics(shortened(value)) or "(none)"
                _add_choice(menu, text, partial(self._toggle, name, value), is_chosen=value in chosen.get(name, ()))

    def _toggle(self, name: str, value: str) -> None:
        chosen = self._workspace.filter
        changed = {**chosen, name: chosen.get(name, frozenset()) ^ {value}}
        self._workspace.set_filter({name: values for name, values in changed.items() if values})


class ChoiceMenu(QMenu):
    """A menu whose title is the current choice. `fill` lists the choices each time that it opens."""

    def __init__(self, view: NetworkView, icon_name: str, tip: str, fill: Callable[[QMenu], None]) -> None:
        super().__init__(view)
        self.setIcon(icon(icon_name))
        self.menuAction().setToolTip(tip)
        self.aboutToShow.connect(self.clear)
        self.aboutToShow.connect(lambda: fill(self))
        fill(self)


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
        self.viewpoints = ChoiceMenu(
            view, "cube-outline", "See the mine from above, from the side or in 3D", self._list_viewpoints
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
            state.set_display(**{field: not getattr(state.display, field)})

        return make_action(self, text, toggle, icon=icon, keys=keys, checkable=True)

    def _list_viewpoints(self, menu: QMenu) -> None:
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
            for colour_by in group:
                _add_choice(
                    menu,
                    _colour_text(colour_by),
                    partial(state.set_display, colour_by=colour_by),
                    is_chosen=colour_by == state.display.colour_by,
                )

    def _show_choices(self) -> None:
        display, camera = self._view.state.display, self._view.camera
        self.viewpoints.setTitle("Viewpoint" if camera.is_3d else camera.projection.value)
        self.three_d.setChecked(camera.is_3d)
        self.colours.setTitle(_colour_text(display.colour_by))
        for field, action in self._switches.items():
            action.setChecked(getattr(display, field))


def _add_choice(menu: QMenu, text: str, choose: Callable[[], None], *, is_chosen: bool) -> None:
    menu.addAction(action := make_action(menu, text, choose, checkable=True))
    action.setChecked(is_chosen)


def _colour_text(colour_by: ColourBy) -> str:
    return f"Colour by {escape_mnemonics(shortened(colour_by.name, 20))}"

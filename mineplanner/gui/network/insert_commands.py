"""The commands of the Insert menu: generated layouts, copies of a level, and a background picture."""

import math
from collections.abc import Callable
from functools import partial
from typing import Annotated, Any, NamedTuple

import numpy as np
from msgspec import Meta
from msgspec.structs import replace
from PySide6.QtCore import QObject
from PySide6.QtGui import QImageReader

from mineplanner.gui.network.camera_view import LARGEST_FITTED_SCALE
from mineplanner.gui.network.gestures.prompted import PlaceFragment, TwoPoints
from mineplanner.gui.network.painting.backdrop import read_picture
from mineplanner.gui.network.scene.camera import Projection
from mineplanner.gui.network.scene.snapping import bearing_of, polar_point
from mineplanner.gui.network.view import NetworkView
from mineplanner.gui.widgets.actions import make_action, set_disabled_reason
from mineplanner.gui.widgets.form_dialog import Parameter, ParameterDialog
from mineplanner.gui.widgets.standard_dialogs import ask_open_file, show_error
from mineplanner.model import edits, wording
from mineplanner.model.backdrop import Backdrop, Degrees
from mineplanner.model.edits import generators
from mineplanner.model.edits.levels import copy_level, find_levels
from mineplanner.model.edits.validation import record_in_range
from mineplanner.model.problems import InputError, Item
from mineplanner.model.project import Project
from mineplanner.model.values import Coordinate, Point, Positive

BACKDROP_TITLE = "Background picture"
ABOUT_SCALING = "Give the real distance between the two points. Change the rest only to turn or move the picture."


class Generator(NamedTuple):
    """A command that generates a layout: `make` is called with the values of its `parameters`."""

    menu_text: str
    icon: str
    about: str
    make: Callable[..., Project]
    parameters: tuple[Parameter, ...]

    @property
    def name(self) -> str:
        return self.menu_text.replace("&", "")


Inclination = Annotated[float, Meta(ge=1, le=90, description="a number of degrees from 1 to 90")]

LEVELS = Parameter("levels", "Levels", range(1, 101), 1)
BEARING = Parameter("bearing", "Bearing", Degrees, 90, "°")
GENERATORS = (
    Generator(
        "&Longwall panel",
        "view-agenda-outline",
        "A maingate, a tailgate and the face between their far ends. More panels go to the right of the bearing.",
        generators.longwall_panels,
        (
            Parameter("length", "Panel length", Positive, 800, "m"),
            Parameter("width", "Face width", Positive, 200, "m"),
            BEARING,
            Parameter("panels", "Panels", range(1, 101), 1),
            Parameter("pillar", "Pillar between panels", Positive, 30, "m"),
            Parameter("crosscuts", "Crosscuts through each pillar", range(201), 3),
        ),
    ),
    Generator(
        "Grid of r&ooms",
        "view-grid-outline",
        "Parallel entries along the bearing, joined by rows of crosscuts. More entries go to the right of the bearing.",
        generators.room_grid,
        (
            Parameter("entries", "Entries", range(1, 201), 4),
            Parameter("entry_spacing", "Between entries", Positive, 30, "m"),
            Parameter("crosscuts", "Rows of crosscuts", range(2, 501), 6),
            Parameter("crosscut_spacing", "Between crosscuts", Positive, 40, "m"),
            BEARING,
        ),
    ),
    Generator(
        "S&piral ramp",
        "sync",
        "A ramp that winds down from level to level, with a crossing on each. A drop below 0 makes it climb.",
        generators.spiral_ramp,
        (
            Parameter("drop", "Drop to each level", Coordinate, 25, "m"),
            LEVELS,
            Parameter("gradient", "Gradient", Positive, 14, "%"),
            Parameter("radius", "Radius", Positive, 25, "m"),
            Parameter("turning", "Turning", ("right", "left"), "right"),
            BEARING._replace(label="Bearing at the start"),
        ),
    ),
    Generator(
        "Sha&ft",
        "arrow-collapse-down",
        "A vertical shaft that goes down from where you click, with a station on each level.",
        generators.shaft,
        (Parameter("drop", "Drop to each level", Positive, 50, "m"), LEVELS),
    ),
    Generator(
        "Ra&ise",
        "arrow-collapse-up",
        "A raise that goes up from where you click. At 90° it is vertical, and the bearing does not matter.",
        generators.raise_,
        (
            Parameter("height", "Height", Positive, 25, "m"),
            Parameter("inclination", "Inclination", Inclination, 90, "°"),
            BEARING,
        ),
    ),
)
ABOUT_COPYING = (
    "Repeats the selected headings, or else the level that is shown, further down. The copies join the mine where they "
    "land on a crossing or in a shaft. They are still to be driven, and have no dates."
)


class InsertCommands(QObject):
    """The commands that generate a layout, or repeat a level, and add it to the mine."""

    def __init__(self, view: NetworkView) -> None:
        super().__init__(view)
        self._view = view
        self._last_used: dict[str, dict[str, Any]] = {}
        self.actions = [
            make_action(self, f"{each.menu_text}…", partial(self._ask, each), icon=each.icon, tip=each.about)
            for each in GENERATORS
        ]
        self.copy_level = make_action(
            self, "&Copy level downwards…", self._ask_copies, icon="layers-plus", tip=ABOUT_COPYING
        )

    def _ask(self, generator: Generator) -> None:
        last = self._last_used.get(generator.name, {})
        parameters = [each._replace(value=last.get(each.key, each.value)) for each in generator.parameters]
        ParameterDialog(self._view, generator.name, generator.about, parameters, partial(self._place, generator)).open()

    def _place(self, generator: Generator, **values: Any) -> None:
        """Generate the layout. An empty project gets it at once, and otherwise the user clicks where it goes."""
        view, project = self._view, self._view.workspace.project
        fragment, name = generator.make(**values), f"Add {generator.name.lower()}"
        self._last_used[generator.name] = values
        if view.camera.projection.is_from_side:
            view.set_projection(Projection.PLAN)
        if project.crossings or project.backdrop:
            view.start_prompted(PlaceFragment(view, name, fragment))
        else:
            view.workspace.document.edit(name, edits.paste(project, fragment, (0, 0, 0))[0])

    def _ask_copies(self) -> None:
        with self._view.state.reporting_refusals():
            headings = self._level_to_copy()
            parameters = (
                Parameter("drop", "Drop to each copy", Coordinate, 25, "m"),
                Parameter("copies", "Copies", range(1, 101), 1),
            )
            ParameterDialog(
                self._view, "Copy level downwards", ABOUT_COPYING, parameters, partial(self._copy, headings)
            ).open()

    def _level_to_copy(self) -> list[str]:
        """Return the selected headings, or else those of the only level that is shown."""
        workspace, z_range = self._view.workspace, self._view.state.display.z_range
        if selected := workspace.selection.ids("heading"):
            return selected
        levels = find_levels(workspace.project)
        shown = [level for level in levels if z_range is None or z_range.low <= level.low <= z_range.high]
        if len(shown) != 1:
            raise InputError("select the headings to copy, or show one level alone")
        return sorted(shown[0].headings, key=self._view.state.geometry.topology.heading_row.__getitem__)

    def _copy(self, headings: list[str], *, drop: float, copies: int) -> None:
        view = self._view
        project, new_ids = copy_level(view.workspace.project, headings, drop, copies)
        view.workspace.document.edit("Copy level downwards", project)
        view.state.set_display(z_range=None)
        view.workspace.select(Item("heading", name) for name in new_ids)
        view.workspace.message.emit(f"Added {wording.counted(len(new_ids), 'heading')}. Press 3 to see them in 3D.")


class BackdropCommands(QObject):
    """The commands for a scanned plan behind the map: choose it, scale it by two points, and remove it."""

    def __init__(self, view: NetworkView) -> None:
        super().__init__(view)
        self._view, self._workspace = view, view.workspace
        tip = "Show a scanned plan behind the drawing, to trace it"
        self.choose = make_action(self, "&Background picture…", self._choose, icon="image-outline", tip=tip)
        self.scale = make_action(self, "Scale background by &two points", self._mark_points, icon="ruler")
        self.remove = make_action(self, "&Remove background", partial(self._set, "Remove background", None))
        self.actions = [self.choose, self.scale, self.remove]
        self._workspace.document.changed.connect(self._update_actions)
        self._update_actions()

    def _update_actions(self) -> None:
        for action in (self.scale, self.remove):
            set_disabled_reason(action, "" if self._workspace.project.backdrop else "Choose a background picture first")

    def _set(self, name: str, backdrop: Backdrop | None) -> None:
        self._view.cancel_gestures()
        checked = backdrop and record_in_range(backdrop, "the picture")
        self._workspace.document.edit(name, replace(self._workspace.project, backdrop=checked))

    def _choose(self) -> None:
        view, old = self._view, self._workspace.project.backdrop
        patterns = " ".join(f"*.{bytes(suffix.data()).decode()}" for suffix in QImageReader.supportedImageFormats())
        if (path := ask_open_file(view, BACKDROP_TITLE, f"Pictures ({patterns});;All files (*)")) is None:
            return
        # A picture that had gone missing comes back to its place.
        found_again = old and view.backdrop.problem and replace(old, path=str(path))
        view.set_projection(Projection.PLAN)
        try:
            image = read_picture(path)
            view.backdrop.keep(str(path), image)
            self._set("Choose background", found_again or self._filling_view(str(path), image.width(), image.height()))
        except InputError as error:
            show_error(view, BACKDROP_TITLE, error)
            return
        view.state.set_display(backdrop=True)
        if not found_again:
            self._mark_points()

    def _filling_view(self, path: str, width: int, height: int) -> Backdrop:
        camera = self._view.camera
        zoom = 0.9 * min(camera.size[0] / width, camera.size[1] / height)
        corner = (camera.centre[0] - width * zoom / 2, camera.centre[1] - height * zoom / 2)
        x, y, _ = camera.to_world(corner, camera.origin)
        return Backdrop(path, x, y, zoom / camera.scale)

    def _mark_points(self) -> None:
        self._view.set_projection(Projection.PLAN)
        self._view.state.set_display(backdrop=True)
        self._view.start_prompted(TwoPoints(self._view, self._ask_distance))

    def _ask_distance(self, first: Point, second: Point) -> None:
        parameters = (
            Parameter("distance", "Real distance", Positive, max(1e-3, round(math.dist(first, second), 3)), "m"),
            Parameter(
                "bearing",
                "Bearing, first to second",
                Degrees,
                round(bearing_of(self._view.camera, first, second), 4),
                "°",
            ),
            Parameter("x", "First point, x (east)", Coordinate, round(first[0], 3), "m"),
            Parameter("y", "First point, y (north)", Coordinate, round(first[1], 3), "m"),
        )
        ParameterDialog(
            self._view, "Scale background", ABOUT_SCALING, parameters, partial(self._align, first, second)
        ).open()

    def _align(self, first: Point, second: Point, *, distance: float, bearing: float, x: float, y: float) -> None:
        view, backdrop = self._view, self._workspace.project.backdrop
        if backdrop is None:
            return
        far = polar_point(view.camera, (x, y, 0), distance, bearing)
        aligned = backdrop.aligned((first[:2], second[:2]), ((x, y), far[:2]))
        self._set("Scale background", aligned)
        if size := view.backdrop.size:
            view.frame_points(np.array([(*corner, 0) for corner in aligned.corners(*size)]), LARGEST_FITTED_SCALE)

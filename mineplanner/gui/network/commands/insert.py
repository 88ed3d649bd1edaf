"""The commands that generate a layout, or repeat a level, and put it into the mine."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Any, NamedTuple

from msgspec import Meta
from PySide6.QtCore import QObject

from mineplanner.gui.actions import make_action
from mineplanner.gui.network.camera import Projection
from mineplanner.gui.network.commands.numbers_dialog import NumbersDialog, Row
from mineplanner.gui.network.gestures.prompted import PlaceFragment
from mineplanner.gui.network.view import NetworkView
from mineplanner.model import edits, generators, wording
from mineplanner.model.backdrop import Degrees
from mineplanner.model.levels import copy_level, find_levels
from mineplanner.model.problems import InputError, Item
from mineplanner.model.project import Project
from mineplanner.model.values import Coordinate, Positive


class Generator(NamedTuple):
    """A command that generates a layout: `make` is called with the values of its `rows`."""

    menu_text: str
    icon: str
    about: str
    make: Callable[..., Project]
    rows: tuple[Row, ...]

    @property
    def name(self) -> str:
        return self.menu_text.replace("&", "")


Inclination = Annotated[float, Meta(ge=1, le=90, description="a number of degrees from 1 to 90")]

LEVELS = Row("levels", "Levels", range(1, 101), 1)
BEARING = Row("bearing", "Bearing", Degrees, 90, "°")
GENERATORS = (
    Generator(
        "&Longwall panel",
        "view-agenda-outline",
        "A maingate, a tailgate and the face between their far ends. More panels go to the right of the bearing.",
        generators.longwall_panels,
        (
            Row("length", "Panel length", Positive, 800, "m"),
            Row("width", "Face width", Positive, 200, "m"),
            BEARING,
            Row("panels", "Panels", range(1, 101), 1),
            Row("pillar", "Pillar between panels", Positive, 30, "m"),
            Row("crosscuts", "Crosscuts through each pillar", range(201), 3),
        ),
    ),
    Generator(
        "Grid of r&ooms",
        "view-grid-outline",
        "Parallel entries along the bearing, joined by rows of crosscuts. More entries go to the right of the bearing.",
        generators.room_grid,
        (
            Row("entries", "Entries", range(1, 201), 4),
            Row("entry_spacing", "Between entries", Positive, 30, "m"),
            Row("crosscuts", "Rows of crosscuts", range(2, 501), 6),
            Row("crosscut_spacing", "Between crosscuts", Positive, 40, "m"),
            BEARING,
        ),
    ),
    Generator(
        "S&piral ramp",
        "sync",
        "A ramp that winds down from level to level, with a crossing on each. A drop below 0 makes it climb.",
        generators.spiral_ramp,
        (
            Row("drop", "Drop to each level", Coordinate, 25, "m"),
            LEVELS,
            Row("gradient", "Gradient", Positive, 14, "%"),
            Row("radius", "Radius", Positive, 25, "m"),
            Row("turning", "Turning", ("right", "left"), "right"),
            BEARING._replace(label="Bearing at the start"),
        ),
    ),
    Generator(
        "Sha&ft",
        "arrow-collapse-down",
        "A vertical shaft that goes down from where you click, with a station on each level.",
        generators.shaft,
        (Row("drop", "Drop to each level", Positive, 50, "m"), LEVELS),
    ),
    Generator(
        "Ra&ise",
        "arrow-collapse-up",
        "A raise that goes up from where you click. At 90° it is vertical, and the bearing does not matter.",
        generators.raise_,
        (Row("height", "Height", Positive, 25, "m"), Row("inclination", "Inclination", Inclination, 90, "°"), BEARING),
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
        rows = [row._replace(value=last.get(row.key, row.value)) for row in generator.rows]
        NumbersDialog(self._view, generator.name, generator.about, rows, partial(self._place, generator)).open()

    def _place(self, generator: Generator, **values: Any) -> None:
        """Generate the layout. An empty project gets it at once, and otherwise the user clicks where it goes."""
        view, project = self._view, self._view.workspace.project
        fragment, name = generator.make(**values), f"Add {generator.name.lower()}"
        self._last_used[generator.name] = values
        if view.camera.projection.is_from_side:
            view.set_projection(Projection.PLAN)
        if project.crossings or project.backdrop:
            view.ask_for(PlaceFragment(view, name, fragment))
        else:
            view.workspace.document.edit(name, edits.paste(project, fragment, (0, 0, 0))[0])

    def _ask_copies(self) -> None:
        with self._view.state.explaining():
            headings = self._level_to_copy()
            rows = (Row("drop", "Drop to each copy", Coordinate, 25, "m"), Row("copies", "Copies", range(1, 101), 1))
            NumbersDialog(self._view, "Copy level downwards", ABOUT_COPYING, rows, partial(self._copy, headings)).open()

    def _level_to_copy(self) -> list[str]:
        """Return the selected headings, or else those of the only level that is shown."""
        workspace, band = self._view.workspace, self._view.state.display.band
        if selected := workspace.selection.ids("heading"):
            return selected
        levels = find_levels(workspace.project)
        shown = [level for level in levels if band is None or band.low <= level.low <= band.high]
        if len(shown) != 1:
            raise InputError("select the headings to copy, or show one level alone")
        return sorted(shown[0].headings, key=self._view.state.geometry.layout.heading_row.__getitem__)

    def _copy(self, headings: list[str], *, drop: float, copies: int) -> None:
        view = self._view
        project, new_ids = copy_level(view.workspace.project, headings, drop, copies)
        view.workspace.document.edit("Copy level downwards", project)
        view.state.show(band=None)
        view.workspace.select(Item("heading", name) for name in new_ids)
        view.workspace.message.emit(f"Added {wording.counted(len(new_ids), 'heading')}. Press 3 to see them in 3D.")

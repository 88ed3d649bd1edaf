"""The commands that generate a layout and put it into the mine."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QObject

from mineplanner.gui.actions import make_action
from mineplanner.gui.network.camera import Projection
from mineplanner.gui.network.commands.numbers_dialog import NumbersDialog, Row
from mineplanner.gui.network.gestures.prompted import PlaceFragment
from mineplanner.gui.network.view import NetworkView
from mineplanner.model import edits, generators
from mineplanner.model.backdrop import Degrees
from mineplanner.model.project import Project
from mineplanner.model.values import Positive


class Generator(NamedTuple):
    name: str
    icon: str
    about: str
    make: Callable[..., Project]
    rows: tuple[Row, ...]


BEARING = Row("bearing", "Bearing", Degrees, 90, "°")
GENERATORS = (
    Generator(
        "Longwall panel",
        "view-agenda-outline",
        "A maingate, a tailgate and the face between their far ends. More panels go to the right of the bearing.",
        generators.longwall_panels,
        (
            Row("length", "Panel length", Positive, 800, "m"),
            Row("width", "Font width", Positive, 200, "m"),
            BEARING,
            Row("panels", "Panels", range(1, 101), 1),
            Row("pillar", "Pillar between panels", Positive, 30, "m"),
            Row("crosscuts", "Crosscuts through each pillar", range(201), 3),
        ),
    ),
    Generator(
        "Grid of rooms",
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
)


class InsertCommands(QObject):
    def __init__(self, view: NetworkView) -> None:
        super().__init__(view)
        self._view = view
        self._last_used: dict[str, dict[str, Any]] = {}
        self.actions = [
            make_action(self, f"&{each.name}…", partial(self._ask, each), icon=each.icon, tip=each.about)
            for each in GENERATORS
        ]

    def _ask(self, generator: Generator) -> None:
        last = self._last_used.get(generator.name, {})
        rows = [row._replace(value=last.get(row.key, row.value)) for row in generator.rows]
        NumbersDialog(self._view, generator.name, generator.about, rows, partial(self._place, generator)).open()

    def _place(self, generator: Generator, **values: Any) -> None:
        """An empty sheet takes it at once; otherwise the user shows where."""
        view, project = self._view, self._view.workspace.project
        fragment, name = generator.make(**values), f"Add {generator.name.lower()}"
        self._last_used[generator.name] = values
        view.set_projection(Projection.PLAN)
        if project.crossings or project.backdrop:
            view.ask_for(PlaceFragment(view, name, fragment))
        else:
            view.workspace.document.edit(name, edits.paste(project, fragment, (0, 0, 0))[0])

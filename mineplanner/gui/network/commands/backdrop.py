"""The commands for a scanned plan: choose it, scale it by two points, remove it."""

import math
from functools import partial

import numpy as np
from msgspec.structs import replace
from PySide6.QtCore import QObject
from PySide6.QtGui import QImageReader

from mineplanner.gui import ask
from mineplanner.gui.actions import make_action, set_unavailable
from mineplanner.gui.network.camera import Projection
from mineplanner.gui.network.camera_view import LARGEST_FITTED_SCALE
from mineplanner.gui.network.commands.numbers_dialog import NumbersDialog, Row
from mineplanner.gui.network.gestures.prompted import TwoPoints
from mineplanner.gui.network.painting.backdrop import read_picture
from mineplanner.gui.network.snapping import bearing_of, reached
from mineplanner.gui.network.view import NetworkView
from mineplanner.model.backdrop import Backdrop, Degrees
from mineplanner.model.edits.guards import record_in_range
from mineplanner.model.problems import InputError
from mineplanner.model.values import Coordinate, Point, Positive

TITLE = "Background picture"
ABOUT_SCALING = "Give the real distance between the two points. Change the rest only to turn or move the picture."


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
        self._workspace.document.changed.connect(self._offer)
        self._offer()

    def _offer(self) -> None:
        for action in (self.scale, self.remove):
            set_unavailable(action, "" if self._workspace.project.backdrop else "Choose a background picture first")

    def _set(self, name: str, backdrop: Backdrop | None) -> None:
        self._view.cancel_gestures()
        checked = backdrop and record_in_range(backdrop, "the picture")
        self._workspace.document.edit(name, replace(self._workspace.project, backdrop=checked))

    def _choose(self) -> None:
        view, old = self._view, self._workspace.project.backdrop
        patterns = " ".join(f"*.{bytes(suffix.data()).decode()}" for suffix in QImageReader.supportedImageFormats())
        if (path := ask.file_to_open(view, TITLE, f"Pictures ({patterns});;All files (*)")) is None:
            return
        # A picture that had gone missing comes back to its place.
        found_again = old and view.backdrop.problem and replace(old, path=str(path))
        view.set_projection(Projection.PLAN)
        try:
            image = read_picture(path)
            view.backdrop.keep(str(path), image)
            self._set("Choose background", found_again or self._filling_view(str(path), image.width(), image.height()))
        except InputError as error:
            ask.complain(view, TITLE, error)
            return
        view.state.show(backdrop=True)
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
        self._view.state.show(backdrop=True)
        self._view.ask_for(TwoPoints(self._view, self._ask_distance))

    def _ask_distance(self, first: Point, second: Point) -> None:
        rows = (
            Row("distance", "Real distance", Positive, max(1e-3, round(math.dist(first, second), 3)), "m"),
            Row(
                "bearing",
                "Bearing, first to second",
                Degrees,
                round(bearing_of(self._view.camera, first, second), 4),
                "°",
            ),
            Row("x", "First point, x (east)", Coordinate, round(first[0], 3), "m"),
            Row("y", "First point, y (north)", Coordinate, round(first[1], 3), "m"),
        )
        NumbersDialog(self._view, "Scale background", ABOUT_SCALING, rows, partial(self._align, first, second)).open()

    def _align(self, first: Point, second: Point, *, distance: float, bearing: float, x: float, y: float) -> None:
        view, backdrop = self._view, self._workspace.project.backdrop
        if backdrop is None:
            return
        far = reached(view.camera, (x, y, 0), distance, bearing)
        aligned = backdrop.aligned((first[:2], second[:2]), ((x, y), far[:2]))
        self._set("Scale background", aligned)
        if size := view.backdrop.size:
            view.frame_points(np.array([(*corner, 0) for corner in aligned.corners(*size)]), LARGEST_FITTED_SCALE)

"""The Edit menu's commands for the drawing: clipboard, delete and select all."""

from collections import Counter
from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QMimeData, QObject, Qt
from PySide6.QtGui import QAction, QGuiApplication, QKeySequence

from mineplanner.files.project_file import project_from_bytes, project_to_bytes
from mineplanner.gui.actions import Keys, make_action, set_unavailable
from mineplanner.gui.network import hits
from mineplanner.gui.network.camera import as_point
from mineplanner.gui.network.geometry import Geometry
from mineplanner.gui.network.snapping import depth_near
from mineplanner.gui.network.view import NetworkView
from mineplanner.model import edits, wording
from mineplanner.model.problems import InputError, Item
from mineplanner.model.project import Project
from mineplanner.model.values import Point

MIME_TYPE = "application/x-mineplanner-project"
# How far a copy lies from its original, in steps of the grid.
ASIDE = 2

Key = QKeySequence.StandardKey


class EditCommands(QObject):
    """The Edit menu's commands for the map: the clipboard, Duplicate, Delete and Select all."""

    def __init__(self, view: NetworkView) -> None:
        super().__init__(view)
        self._view, self._workspace = view, view.workspace
        self.cut = self._action("Cu&t", self._cut, "content-cut", Key.Cut)
        self.copy = self._action("&Copy", self._copy, "content-copy", Key.Copy)
        self.paste = self._action("&Paste", self._paste, "content-paste", Key.Paste)
        self.duplicate = self._action("D&uplicate", self._duplicate, "content-duplicate", "Ctrl+D")
        self.delete = self._action("&Delete", self._delete, "delete-outline", (Key.Delete, "Backspace"))
        self.select_all = self._action("Select &all", self._select_all, "select-all", Key.SelectAll)
        self._workspace.selection_changed.connect(self._offer)
        self._offer()

    def _action(self, text: str, command: Callable[[], None], icon: str, keys: Keys | tuple[Keys, ...]) -> QAction:
        """Return an action whose shortcut works only in the map, since tables and fields use the same keys."""

        def run() -> None:
            self._view.cancel_gestures()
            with self._view.state.explaining():
                command()

        action = make_action(self, text, run, icon=icon, keys=keys)
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        return action

    def _chosen(self) -> list[Item]:
        return [item for item in self._workspace.selection.items if item.kind in ("crossing", "heading", "job")]

    def _offer(self) -> None:
        reason = "" if self._chosen() else "Select headings, crossings or jobs first"
        for action in (self.cut, self.copy, self.duplicate, self.delete):
            set_unavailable(action, reason)

    def _select_all(self) -> None:
        self._workspace.select(hits.shown_items(self._view.frame))

    def _delete(self, verb: str = "Delete") -> None:
        chosen = self._chosen()
        self._workspace.document.edit(f"{verb} {_described(chosen)}", edits.delete(self._workspace.project, chosen))

    def _copy(self) -> None:
        data = QMimeData()
        data.setData(MIME_TYPE, project_to_bytes(edits.copy_of(self._workspace.project, self._chosen())))
        QGuiApplication.clipboard().setMimeData(data)
        self._workspace.message.emit(f"Copied {_described(self._chosen())}")

    def _cut(self) -> None:
        self._copy()
        self._delete("Cut")

    def _paste(self) -> None:
        data = QGuiApplication.clipboard().mimeData()
        if data is None or not data.hasFormat(MIME_TYPE):
            raise InputError("there is nothing to paste; copy headings from a drawing first")
        fragment = project_from_bytes(bytes(data.data(MIME_TYPE).data()), "the clipboard")
        if fragment.crossings:
            self._add("Paste", fragment, self._way_to_pointer(fragment))

    def _duplicate(self) -> None:
        self._add("Duplicate", edits.copy_of(self._workspace.project, self._chosen()), self._aside())

    def _add(self, name: str, fragment: Project, by: Point) -> None:
        """Paste the fragment and select it. It is shifted aside until it hides no original or earlier copy."""
        project = self._workspace.project
        while edits.crossing_at(project, as_point(np.add(fragment.crossings[0].point, by))):
            by = as_point(np.add(by, self._aside()))
        pasted, items = edits.paste(project, fragment, by)
        self._workspace.document.edit(name, pasted)
        self._workspace.select(items)

    def _aside(self) -> Point:
        camera, by = self._view.camera, np.zeros(3)
        by[camera.projection.axes] = np.multiply((1, -1), ASIDE * camera.grid_step)
        return as_point(by)

    def _way_to_pointer(self, fragment: Project) -> Point:
        """Return the offset to the pointer in whole grid steps. If one level is shown, the offset leads to it."""
        view, points = self._view, Geometry(fragment).points
        camera, middle = view.camera, as_point((points.min(0) + points.max(0)) / 2)
        pixel = view.pointer.at if view.pointer else camera.centre
        by = np.round(np.subtract(camera.to_world(pixel, middle), middle) / camera.grid_step) * camera.grid_step
        if (band := view.state.display.band) and not band.low <= middle[2] + by[2] <= band.high:
            by[2] = depth_near(view.frame, pixel)[2] - fragment.crossings[0].z
        return as_point(by)


def _described(items: list[Item]) -> str:
    if len(items) == 1:
        return items[0].kind
    return " and ".join(wording.counted(count, kind) for kind, count in Counter(item.kind for item in items).items())

"""The map's state: the workspace as arrays, rebuilt only when needed, and the user's choice of what to show."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Signal

from mineplanner.gui.network.scene.camera import Array
from mineplanner.gui.network.scene.colouring import ColourBy, Colouring
from mineplanner.gui.network.scene.geometry import Geometry
from mineplanner.gui.network.scene.plan_overlay import PlanOverlay
from mineplanner.gui.network.scene.screen_geometry import ElevationRange
from mineplanner.gui.workspace import Workspace
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project

# The fields of a project that the geometry is made of, and all those that the drawing shows.
GEOMETRY = ("crossings", "headings", "jobs")
DRAWN = (*GEOMETRY, "calendar", "backdrop", "holds", "locks")


@dataclass(frozen=True)
class DisplayOptions:
    colour_by: ColourBy = ColourBy()  # noqa: RUF009 (it is frozen)
    z_range: ElevationRange | None = None
    snap_to_grid: bool = True
    grid: bool = True
    heading_names: bool = True
    crossing_names: bool = False
    lengths: bool = False
    gradients: bool = False
    sequence: bool = True
    routes: bool = True
    moved: bool = True
    filtered_out: bool = True
    links: bool = True
    backdrop: bool = True


class MapState(QObject):
    """`changed` is emitted when the map must be repainted. `refused` carries the reason why an edit was not made."""

    changed = Signal()
    display_changed = Signal()
    refused = Signal(str)

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self.workspace = workspace
        self.display = DisplayOptions()
        self.is_moving = False
        self._geometry = Geometry(workspace.project)
        self._plan: PlanOverlay | None = None
        self._filter_mask: Array | None = None
        self._filter_key: object = None
        self._colouring = lru_cache(maxsize=1)(ColourBy.colouring)
        workspace.document.changed.connect(self._follow_project)
        for signal in (
            workspace.selection_changed,
            workspace.plan_changed,
            workspace.time_changed,
            workspace.problems_changed,
            workspace.highlight_changed,
            workspace.filter_changed,
            workspace.theme_changed,
            self.display_changed,
        ):
            signal.connect(self.changed)

    def set_display(self, **choices: Any) -> None:
        """Change these fields of the display options."""
        if (display := replace(self.display, **choices)) != self.display:
            self.display = display
            self.display_changed.emit()

    show = set_display  # SHIM

    def set_moving(self, is_moving: bool) -> None:
        """Say whether a drag or the wheel moves the picture, which then leaves out what is slow to paint."""
        if is_moving != self.is_moving:
            self.is_moving = is_moving
            self.changed.emit()

    @property
    def geometry(self) -> Geometry:
        drawn, project = self._geometry.project, self.workspace.project
        is_stale = any(getattr(drawn, key) is not getattr(project, key) for key in GEOMETRY)
        if is_stale or (self._geometry.is_draft and not self.is_moving):
            self._geometry = Geometry(project, self._geometry, is_draft=self.is_moving)
        return self._geometry

    @property
    def plan(self) -> PlanOverlay | None:
        shown, topology = self.workspace.plan, self.geometry.topology
        if self._plan is None or self._plan.shown is not shown or self._plan.topology is not topology:
            self._plan = PlanOverlay(shown, topology, self._plan) if shown else None
        return self._plan

    @property
    def colouring(self) -> Colouring:
        return self._colouring(self.display.colour_by, self.geometry, self.plan)

    @property
    def filter_mask(self) -> Array | None:
        """A mask of the work that passes the attribute filter, or None while there is no filter."""
        workspace, topology = self.workspace, self.geometry.topology
        if self._filter_key != (topology, workspace.filter):
            self._filter_key = (topology, workspace.filter)
            self._filter_mask = np.fromiter(map(workspace.passes, topology.work), bool) if workspace.filter else None
        return self._filter_mask

    @contextmanager
    def reporting_refusals(self) -> Iterator[None]:
        """Catch the `InputError` of a refused edit, and show its reason on the map and in the status bar."""
        try:
            yield
        except InputError as error:
            reason = str(error).splitlines()[0]
            reason = reason[0].upper() + reason[1:]
            self.refused.emit(reason)
            self.workspace.message.emit(reason)

    def _follow_project(self, before: Project) -> None:
        """Repaint only if a field that the map shows has changed, which a slider's step, for one, does not."""
        project = self.workspace.project
        if any(getattr(before, key) is not getattr(project, key) for key in DRAWN):
            self.changed.emit()

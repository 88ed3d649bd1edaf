"""The map's state: the workspace as arrays, rebuilt only when needed, and the user's choice of what to show."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np
from PySide6.QtCore import QObject, Signal

from mineplanner.gui.network.scene.camera import Array
from mineplanner.gui.network.scene.colouring import ColourBy, Colouring
from mineplanner.gui.network.scene.geometry import Geometry, Topology
from mineplanner.gui.network.scene.plan_overlay import PlanOverlay
from mineplanner.gui.network.scene.screen_geometry import ElevationRange
from mineplanner.gui.widgets.fields import as_sentence
from mineplanner.gui.workspace import ShownPlan, Workspace
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project

# The fields of a project that the geometry is made of, and all those that the drawing shows.
GEOMETRY = ("crossings", "headings", "jobs")
DRAWN = (*GEOMETRY, "calendar", "backdrop", "holds", "locks")

T = TypeVar("T")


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
        # The last two of each are kept, so that the commonest undo need not build them again.
        self._topologies = [self._geometry.topology]
        self._overlays: list[PlanOverlay] = []
        self._shown: ShownPlan | None = None
        self._moved: tuple[object, object, Array] | None = None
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
            topology = _reused(self._topologies, lambda each: each.fits(project), lambda: Topology(project))
            self._geometry = Geometry(project, topology, self._geometry if self.is_moving else None)
        return self._geometry

    @property
    def plan(self) -> PlanOverlay | None:
        shown, topology = self.workspace.plan, self.geometry.topology
        if shown is None:
            return None
        if shown is not self._shown or topology is not self._overlays[-1].topology:
            earlier = self._overlays[-1] if self._overlays else None
            _reused(
                self._overlays,
                lambda each: each.topology is topology and each.shown == shown,
                lambda: PlanOverlay(shown, topology, earlier),
            )
            self._shown = shown
        return self._overlays[-1]

    @property
    def moved_mask(self) -> Array:
        """A mask of the work that the last step moved, if that is to be shown."""
        moved, topology = self.workspace.moved if self.display.moved else (), self.geometry.topology
        if self._moved is None or self._moved[0] is not moved or self._moved[1] is not topology:
            self._moved = (moved, topology, topology.work_mask_of(moved))
        return self._moved[2]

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
            reason = as_sentence(error)
            self.refused.emit(reason)
            self.workspace.message.emit(reason)

    def _follow_project(self, before: Project) -> None:
        """Repaint only if a field that the map shows has changed, which a slider's step, for one, does not."""
        project = self.workspace.project
        if any(getattr(before, key) is not getattr(project, key) for key in DRAWN):
            self.changed.emit()


def _reused(recent: list[T], fits: Callable[[T], bool], make: Callable[[], T]) -> T:
    """Return an entry of `recent` that fits, or else a new one. It goes last, and only one other entry is kept."""
    found = next(filter(fits, reversed(recent)), None) or make()
    recent[:] = [*[each for each in recent if each is not found][-1:], found]
    return found

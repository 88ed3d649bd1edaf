"""What is on the drawing: the workspace as arrays, rebuilt only when needed, and the user's choice of what to show."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from mineplanner.gui.document import same_mine
from mineplanner.gui.network.colouring import COLOURINGS, Colouring
from mineplanner.gui.network.frame import Band
from mineplanner.gui.network.geometry import Geometry
from mineplanner.gui.network.plan import PlanOverlay
from mineplanner.gui.workspace import Workspace
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project


@dataclass(frozen=True)
class Display:
    colour_by: str = "machine"
    band: Band | None = None
    snap_to_grid: bool = True
    grid: bool = True
    heading_names: bool = True
    crossing_names: bool = False
    lengths: bool = False
    sequence: bool = True
    links: bool = True
    backdrop: bool = True


class MapState(QObject):
    """`changed` says that the picture is stale; `refused` gives the reason why an edit was not made."""

    changed = Signal()
    display_changed = Signal()
    refused = Signal(str)

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self.workspace = workspace
        self.display = Display()
        self._geometry = Geometry(workspace.project)
        self._plan: PlanOverlay | None = None
        self._colourings: dict[str, Colouring] = {}
        workspace.document.changed.connect(self._follow_project)
        for signal in (
            workspace.selection_changed,
            workspace.plan_changed,
            workspace.time_changed,
            workspace.problems_changed,
            workspace.highlight_changed,
            workspace.theme_changed,
            self.display_changed,
        ):
            signal.connect(self.changed)

    def show(self, **choices: Any) -> None:
        if (display := replace(self.display, **choices)) != self.display:
            self.display = display
            self.display_changed.emit()

    @property
    def geometry(self) -> Geometry:
        drawn, project = self._geometry.project, self.workspace.project
        if drawn.crossings is not project.crossings or drawn.headings is not project.headings:
            self._geometry = Geometry(project, self._geometry)
        return self._geometry

    @property
    def plan(self) -> PlanOverlay | None:
        shown, layout = self.workspace.plan, self.geometry.layout
        if self._plan is None or self._plan.shown is not shown or self._plan.layout is not layout:
            self._plan = PlanOverlay(shown, layout, self._plan) if shown else None
            self._colourings.clear()
        return self._plan

    @property
    def colouring(self) -> Colouring | None:
        plan, name = self.plan, self.display.colour_by
        if plan and name not in self._colourings:
            self._colourings[name] = COLOURINGS[name](plan)
        return self._colourings.get(name)

    @contextmanager
    def explaining(self) -> Iterator[None]:
        """Around an edit that may be refused, as at a limit."""
        try:
            yield
        except InputError as error:
            reason = str(error).splitlines()[0]
            reason = reason[0].upper() + reason[1:]
            self.refused.emit(reason)
            self.workspace.message.emit(reason)

    def _follow_project(self, before: Project) -> None:
        """A move of a weight's slider is an edit too, and changes nothing here until its plan arrives."""
        project = self.workspace.project
        if not same_mine(before, project) or before.backdrop != project.backdrop:
            self.changed.emit()

"""What the painting functions share while they paint one picture of the mine."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtGui import QColor, QPainter

from mineplanner.gui.network.painting.primitives import BatchPainter, Colour, LayeredPainter, blended
from mineplanner.gui.network.scene.camera import Array, take_rows
from mineplanner.gui.network.scene.colouring import NO_COLOUR
from mineplanner.gui.network.scene.depth import LAYERS, NO_OVERPASSES, Stacks, find_overpasses, leg_layers
from mineplanner.gui.network.scene.screen_geometry import ScreenGeometry
from mineplanner.gui.network.scene.state import MapState
from mineplanner.gui.theme import colours

WORK = ("heading", "job")
# The width of a heading, by the least length in pixels of a typical one.
WIDTHS = ((70, 5.0), (40, 4.0), (16, 3.0), (0, 2.0))
# Hairlines are several times quicker, and in such a crowd they are clearer too.
MAX_WIDE_LEGS, MAX_WIDE_LEGS_IN_3D = 1500, 3500
HAIRLINE_PIXELS = 9
# A round end costs Qt four times as much as its line, and is seen only where no crossing's dot covers it.
MAX_ROUND_LEGS = 100
MAX_DETAILS_IN_MOTION = 80
# In more of a crowd, the gap at an overpass could not be made out.
MAX_LEGS_WITH_GAPS, MAX_LEGS_WITH_GAPS_IN_3D = 1500, 600


class PaintContext:
    """Its masks have a row for each heading and job. `painter` paints at once, and `layered` in order of depth."""

    def __init__(self, painter: QPainter, screen: ScreenGeometry, state: MapState) -> None:
        legs, has_corners = screen.leg_visible.sum(), len(screen.legs) > len(screen.topology.headings)
        self.painter = BatchPainter(
            painter, screen.camera.size, round_ends=legs <= MAX_ROUND_LEGS * (4 if has_corners else 1)
        )
        self.screen, self.topology = screen, screen.topology
        self.workspace, self.display = state.workspace, state.display
        self.is_moving, self.moved = state.is_moving, state.moved_mask
        self.plan, self.colouring = state.plan, state.colouring
        self.theme = colours()
        self.width = next(width for least, width in WIDTHS if screen.pixels_per_heading >= least)
        is_3d = screen.camera.is_3d
        is_crowded = legs > MAX_WIDE_LEGS and screen.pixels_per_heading < HAIRLINE_PIXELS
        if is_crowded or (is_3d and legs > MAX_WIDE_LEGS_IN_3D):
            self.width = 1.0
        has_gaps = legs <= (MAX_LEGS_WITH_GAPS_IN_3D if is_3d else MAX_LEGS_WITH_GAPS)
        self.overpasses = find_overpasses(screen) if has_gaps else NO_OVERPASSES
        self.layered = LayeredPainter(self.painter, self.theme.base if is_3d else None)

    @cached_property
    def selected(self) -> Array:
        return self.topology.work_mask_of(self.workspace.selection.work)

    @cached_property
    def selected_crossings(self) -> Array:
        return self.topology.crossing_rows_of(self.workspace.selection.ids("crossing"))

    @cached_property
    def selected_machines(self) -> list[str]:
        """The selected machines that have work in the plan."""
        plan, selected = self.plan, self.workspace.selection.ids("machine")
        return [name for name in selected if plan and name in plan.colours and plan.schedule.tasks_of(name)]

    @cached_property
    def leg_layers(self) -> Array:
        """Each leg's layer. The selection is on top, so that a heading that is picked from a stack can be seen."""
        layers: Array = leg_layers(self.screen, self.overpasses) + LAYERS * self.selected[self.topology.leg_row]
        return layers

    @cached_property
    def crossing_layers(self) -> Array:
        """Each crossing's layer, which is the highest of its headings' layers."""
        topology, layers = self.topology, np.zeros(len(self.screen.crossings), dtype=int)
        first_legs = topology.first_vertex - np.arange(len(topology.headings))
        np.maximum.at(layers, topology.sources, self.leg_layers[first_legs])
        np.maximum.at(layers, topology.targets, self.leg_layers[np.roll(first_legs, -1) - 1])
        return layers

    @cached_property
    def stacks(self) -> Stacks:
        return Stacks(self.screen)

    @cached_property
    def planned(self) -> Array:
        return self.plan.planned if self.plan else np.zeros(len(self.topology.work), dtype=bool)

    @cached_property
    def is_past(self) -> Array:
        """A mask of the work that is recorded as finished by the status date."""
        return self.plan.is_past if self.plan else np.zeros(len(self.topology.work), dtype=bool)

    @cached_property
    def emphasised(self) -> Array:
        """A mask of the work that is painted in full colour: that of the selected machines, or else all."""
        if self.plan is None or not self.selected_machines:
            return np.ones(len(self.topology.work), dtype=bool)
        return np.isin(
            self.plan.machine, [row for row, name in enumerate(self.plan.colours) if name in self.selected_machines]
        )

    @cached_property
    def share_done(self) -> Array:
        return self.plan.share_done(self.workspace.time) if self.plan else np.zeros(len(self.topology.work))

    @cached_property
    def problem_badges(self) -> dict[tuple[str, str], str]:
        """The badge of each item that has a problem. An error outranks a warning."""
        problems = sorted(self.workspace.problems, key=lambda problem: problem.severity != "warning")
        return {each.item: "warning" if each.severity == "warning" else "error" for each in problems if each.item}

    def detailed(self, headings: Array, pixels: float, most: int) -> Array:
        """Return the rows of a mask that have room for an arrow or a label. In motion, many rows give none."""
        rows = self.screen.longest_in_view(headings, pixels, most)
        return rows[:0] if self.is_moving and len(rows) > MAX_DETAILS_IN_MOTION else rows

    def with_problem(self, badge: str) -> Array:
        names = (name for (kind, name), found in self.problem_badges.items() if kind in WORK and found == badge)
        return self.topology.work_mask_of(names)

    def stroke(
        self, headings: Array, colour: Colour, width: float, dashes: tuple[float, ...] = (), *, is_outline: bool = False
    ) -> None:
        """Add the lines of the headings in a mask. An outline has square ends, or it would cut into the next leg."""
        if not len(legs := self.screen.legs_of(headings)):
            return
        layers = self.leg_layers[legs]
        is_round = not (is_outline and np.ptp(layers))
        self.layered.lines(take_rows(self.screen.legs, legs), layers, colour, width, dashes, round_ends=is_round)

    def layers_at(self, rows: Array, share: ArrayLike) -> Array:
        layers: Array = self.leg_layers[self.screen.geometry.legs_at(rows, share)[0]]
        return layers

    def palette_colour(self, colour_id: int) -> QColor:
        """Return a colour of the colouring's palette, or the plain colour of a heading."""
        if colour_id == NO_COLOUR:
            return blended(self.theme.text, self.theme.base, 0.38)
        return QColor(self.colouring.palette[colour_id])

    def tinted(self, colour: Colour, share: float) -> QColor:
        """Return the colour blended with a share of the background."""
        return blended(colour, self.theme.base, share)

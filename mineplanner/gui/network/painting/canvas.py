"""All that one painting of the mine needs."""

from functools import cached_property

import numpy as np
from PySide6.QtGui import QColor, QPainter

from mineplanner.gui.network.camera import Array
from mineplanner.gui.network.frame import Frame
from mineplanner.gui.network.painting.brush import Brush, Colour, greyed, mixed
from mineplanner.gui.network.state import MapState
from mineplanner.gui.theme import colours

# The width of a heading, by the least length in pixels of a typical one.
WIDTHS = ((70, 5.0), (40, 4.0), (16, 3.0), (0, 2.0))
# Hairlines are several times quicker, and in such a crowd they are clearer too.
MOST_WIDE_LEGS = 1500
HAIRLINE_PIXELS = 9
# A round end costs Qt four times as much as its line, and is seen only where no crossing's dot covers it.
MOST_ROUND_LEGS = 100
# A plan is outdated throughout a drag, which hundreds of its stale arrows and numbers would slow down.
MOST_OUTDATED_DETAILS = 60


class Canvas:
    def __init__(self, painter: QPainter, frame: Frame, state: MapState) -> None:
        legs, has_corners = frame.leg_visible.sum(), len(frame.legs) > len(frame.layout.headings)
        self.brush = Brush(painter, frame.camera.size, round_ends=legs <= MOST_ROUND_LEGS * (4 if has_corners else 1))
        self.frame, self.layout = frame, frame.layout
        self.workspace, self.display = state.workspace, state.display
        self.plan, self.colouring = state.plan, state.colouring
        self.ink = colours()
        self.width = next(width for least, width in WIDTHS if frame.typical_pixels >= least)
        if legs > MOST_WIDE_LEGS and frame.typical_pixels < HAIRLINE_PIXELS:
            self.width = 1.0
        self.is_outdated = self.workspace.plan_is_outdated

    @cached_property
    def selected(self) -> Array:
        return self.layout.mask_of(self.workspace.selection.ids("heading"))

    @cached_property
    def selected_crossings(self) -> Array:
        return self.layout.crossing_rows_of(self.workspace.selection.ids("crossing"))

    @cached_property
    def toured(self) -> list[str]:
        """The selected machines that the plan knows."""
        return [name for name in self.workspace.selection.ids("machine") if self.plan and name in self.plan.colours]

    @cached_property
    def in_front(self) -> Array:
        """The planned headings in full colour: all, or those of the machines whose tour is shown."""
        if self.plan is None:
            return np.zeros(len(self.layout.headings), dtype=bool)
        if not self.toured:
            return self.plan.planned
        return np.isin(self.plan.machine, [row for row, name in enumerate(self.plan.colours) if name in self.toured])

    @cached_property
    def share_driven(self) -> Array:
        return self.plan.share_driven(self.workspace.time) if self.plan else np.zeros(len(self.layout.headings))

    @cached_property
    def problem_marks(self) -> dict[tuple[str, str], str]:
        """The badge of each item with a problem; an error outranks a warning."""
        problems = sorted(self.workspace.problems, key=lambda problem: problem.severity != "warning")
        return {each.item: "warning" if each.severity == "warning" else "error" for each in problems if each.item}

    def detailed(self, rows: Array) -> Array:
        """Of the headings with room for an arrow or a number, those that get one."""
        return rows[:0] if self.is_outdated and len(rows) > MOST_OUTDATED_DETAILS else rows

    def with_problem(self, badge: str) -> Array:
        names = (name for (kind, name), found in self.problem_marks.items() if kind == "heading" and found == badge)
        return self.layout.mask_of(names)

    def plan_colour(self, colour: str) -> QColor:
        return greyed(colour, self.ink.line) if self.is_outdated else QColor(colour)

    def pale(self, colour: Colour, share: float) -> QColor:
        return mixed(colour, self.ink.base, share)

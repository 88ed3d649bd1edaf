"""The mine as one camera sees it: where everything is, in pixels."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mineplanner.gui.network.camera import Array, Camera
from mineplanner.gui.network.geometry import Geometry

LANE_PIXELS = 16
HANDLE_PIXELS = 10
OFF_SCREEN_PIXELS = 20


class Band(NamedTuple):
    """The elevations that the filter lets through."""

    low: float
    high: float


class Frame:
    """Lines are rows of x₁, y₁, x₂, y₂."""

    def __init__(self, geometry: Geometry, camera: Camera, band: Band | None = None) -> None:
        self.geometry, self.layout, self.camera, self.band = geometry, geometry.layout, camera, band
        self.crossings = _sharp(camera.to_screen(geometry.crossings))
        self.vertices = _sharp(camera.to_screen(geometry.vertices) + self.layout.vertex_pixels + self._lane_offsets())
        self.legs = np.hstack([self.vertices[self.layout.leg_start], self.vertices[self.layout.leg_start + 1]])
        low, high = band or (-np.inf, np.inf)
        self.crossing_shown = (geometry.crossings[:, 2] >= low) & (geometry.crossings[:, 2] <= high)
        self.heading_shown = (geometry.elevations[1] >= low) & (geometry.elevations[0] <= high)

    @cached_property
    def leg_on_screen(self) -> Array:
        (x1, y1, x2, y2), (width, height), margin = self.legs.T, self.camera.size, OFF_SCREEN_PIXELS
        reaches = (np.maximum(x1, x2) >= -margin) & (np.maximum(y1, y2) >= -margin)
        on_screen: Array = reaches & (np.minimum(x1, x2) <= width + margin) & (np.minimum(y1, y2) <= height + margin)
        return on_screen

    @cached_property
    def leg_visible(self) -> Array:
        visible: Array = self.leg_on_screen & self.heading_shown[self.layout.leg_row]
        return visible

    @cached_property
    def crossing_visible(self) -> Array:
        visible: Array = self.crossing_shown & self.camera.sees(self.crossings, OFF_SCREEN_PIXELS)
        return visible

    @cached_property
    def heading_pixels(self) -> Array:
        return np.bincount(self.layout.leg_row, lengths_of(self.legs), len(self.layout.headings))

    @cached_property
    def typical_pixels(self) -> float:
        """The length of a middling heading, which tells how much detail there is room for."""
        return float(np.median(self.heading_pixels)) if len(self.heading_pixels) else 100.0

    @cached_property
    def middles(self) -> tuple[Array, Array]:
        return self.along(np.arange(len(self.layout.headings)), 0.5)

    @cached_property
    def middle_visible(self) -> Array:
        visible: Array = self.heading_shown & self.camera.sees(self.middles[0], OFF_SCREEN_PIXELS)
        return visible

    def lines(self, headings: Array) -> Array:
        """The visible legs of the headings in a mask."""
        lines: Array = self.legs[self.leg_visible & headings[self.layout.leg_row]]
        return lines

    def stretches(self, begin: Array, end: Array) -> tuple[Array, Array]:
        """The visible lines between two shares of each heading's length, and their headings' rows."""
        rows, (first, last) = self.layout.leg_row, self.geometry.leg_shares
        low, high = np.maximum(begin[rows], first), np.minimum(end[rows], last)
        kept = self.leg_visible & (high > low)
        span = (last - first)[kept]
        return cut(self.legs[kept], (low - first)[kept] / span, (high - first)[kept] / span), rows[kept]

    def along(self, rows: Array, shares: ArrayLike) -> tuple[Array, Array]:
        """The pixel at a share of each heading's length, and the direction from its source there."""
        (first, last), shares = self.geometry.leg_shares, np.clip(shares, 0, 1)
        # Rows lie 2 apart and shares under 1, so one sorted search finds the heading and the leg.
        legs = np.searchsorted(2 * self.layout.leg_row + first, 2 * rows + shares + 1e-6, side="right") - 1
        into = np.clip((shares - first[legs]) / np.maximum(last[legs] - first[legs], 1e-12), 0, 1)
        return cut(self.legs[legs], into, into)[:, :2], directions_of(self.legs[legs])

    def roomy(self, headings: Array, pixels: float, most: int) -> Array:
        """The rows in a mask that are in view and at least so long; the longest first."""
        rows = np.flatnonzero(headings & self.middle_visible & (self.heading_pixels >= pixels))
        return rows[np.argsort(-np.round(self.heading_pixels[rows] / 4), kind="stable")[:most]]

    def bend_handles(self, headings: Array) -> Array:
        """The bends of the headings in a mask, except where they lie closer than their handles are wide."""
        layout = self.layout
        roomy = headings & self.heading_shown & (self.heading_pixels > HANDLE_PIXELS * layout.bend_counts)
        handles: Array = self.vertices[layout.bend_vertices[roomy[layout.vertex_row[layout.bend_vertices]]]]
        return handles

    def _lane_offsets(self) -> Array:
        layout = self.layout
        offsets = np.zeros((len(layout.vertex_lane), 2))
        aside = np.flatnonzero(layout.vertex_lane)
        rows = layout.vertex_row[aside]
        chords = np.hstack([self.crossings[layout.sources[rows]], self.crossings[layout.targets[rows]]])
        width = np.clip(lengths_of(chords) / 3, 5, LANE_PIXELS)
        offsets[aside] = right_of(directions_of(chords)) * (layout.vertex_lane[aside] * width)[:, None]
        return offsets


def lengths_of(lines: Array) -> Array:
    lengths: Array = np.hypot(lines[:, 2] - lines[:, 0], lines[:, 3] - lines[:, 1])
    return lengths


def directions_of(lines: Array) -> Array:
    """Unit vectors; to the right for a line of no length."""
    turn = np.arctan2(lines[:, 3] - lines[:, 1], lines[:, 2] - lines[:, 0])
    return np.column_stack([np.cos(turn), np.sin(turn)])


def right_of(directions: Array) -> Array:
    return np.column_stack([-directions[:, 1], directions[:, 0]])


def cut(lines: Array, begin: Array, end: Array) -> Array:
    starts, steps = lines[:, :2], lines[:, 2:] - lines[:, :2]
    return np.hstack([starts + steps * begin[:, None], starts + steps * end[:, None]])


def within(lines: Array, low: ArrayLike, high: ArrayLike) -> tuple[Array, Array]:
    """The shares at which each line enters and leaves a box (Liang and Barsky). It misses where it leaves first."""
    starts, steps = lines[:, :2], lines[:, 2:] - lines[:, :2]
    steps = np.where(steps == 0, 1e-12, steps)
    one, other = (np.asarray(low) - starts) / steps, (np.asarray(high) - starts) / steps
    enters, leaves = np.minimum(one, other), np.maximum(one, other)
    return np.maximum(np.maximum(*enters.T), 0), np.minimum(np.minimum(*leaves.T), 1)


def clipped(lines: Array, size: tuple[int, int]) -> Array:
    """Zoomed in, a line may be millions of pixels long, and Qt would work out every dash of it."""
    if np.abs(lines).max(initial=0) < 2 * max(size):
        return lines
    enters, leaves = within(lines, -OFF_SCREEN_PIXELS, np.add(size, OFF_SCREEN_PIXELS))
    seen = enters <= leaves
    return cut(lines[seen], enters[seen], leaves[seen])


def _sharp(pixels: Array) -> Array:
    """On the middle of a pixel, a level or upright line has sharp edges."""
    centred: Array = np.floor(pixels + 1e-6) + 0.5
    return centred

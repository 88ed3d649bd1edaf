"""The mine as one camera sees it, in pixels, and operations on arrays of lines."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mineplanner.gui.network.scene.camera import Array, Camera, take_rows
from mineplanner.gui.network.scene.geometry import Geometry

LANE_PIXELS = 16
HANDLE_PIXELS = 10
OFF_SCREEN_PIXELS = 20
END_ON_PIXELS = 6
JOBS_A_ROW = 4
# A view is crowded if it has more than a few headings, and more than this many in a square of a typical one's length.
HEADINGS_A_SQUARE, FEW_HEADINGS = 4, 30


class ElevationRange(NamedTuple):
    """A range of elevations to show, in metres."""

    low: float
    high: float


class ScreenGeometry:
    """The pixels of the mine's crossings, legs and jobs. A line is a row of x₁, y₁, x₂, y₂.

    Work is "shown" if it lies in `z_range` and passes `filter_mask`, and "visible" if it is also on the screen.
    """

    def __init__(
        self,
        geometry: Geometry,
        camera: Camera,
        z_range: ElevationRange | None = None,
        filter_mask: Array | None = None,
    ) -> None:
        self.geometry, self.topology, self.camera, self.z_range, self.filter_mask = (
            geometry,
            geometry.topology,
            camera,
            z_range,
            filter_mask,
        )
        self.crossings = _pixel_centres(camera.to_screen(geometry.crossings))
        self.vertices = _pixel_centres(
            camera.to_screen(geometry.vertices) + self.topology.vertex_pixels + self._lane_offsets()
        )
        self.legs = np.hstack([take_rows(self.vertices, self.topology.leg_start + end) for end in (0, 1)])
        self.crossing_shown, self.work_shown = self._filtered()
        self.heading_shown = self.work_shown[: len(self.topology.headings)]

    @cached_property
    def leg_on_screen(self) -> Array:
        (x1, y1, x2, y2), (width, height), margin = self.legs.T, self.camera.size, OFF_SCREEN_PIXELS
        reaches = (np.maximum(x1, x2) >= -margin) & (np.maximum(y1, y2) >= -margin)
        on_screen: Array = reaches & (np.minimum(x1, x2) <= width + margin) & (np.minimum(y1, y2) <= height + margin)
        return on_screen

    @cached_property
    def leg_visible(self) -> Array:
        visible: Array = self.leg_on_screen & self.heading_shown[self.topology.leg_row]
        return visible

    @cached_property
    def crossing_visible(self) -> Array:
        visible: Array = self.crossing_shown & self.camera.sees(self.crossings, OFF_SCREEN_PIXELS)
        return visible

    @cached_property
    def heading_pixels(self) -> Array:
        return np.bincount(self.topology.leg_row, lengths_of(self.legs), len(self.topology.headings))

    @cached_property
    def heading_spans(self) -> Array:
        """The diagonal of each heading's bounding box, which for a spiral is far less than its length."""
        (left, right), (top, bottom) = map(self.topology.extremes, self.vertices.T)
        spans: Array = np.hypot(right - left, bottom - top)
        return spans

    @cached_property
    def end_on(self) -> Array:
        """A mask of the headings that point at the eye, as a shaft does in plan, and so have no line to show."""
        nearest, furthest = self.topology.extremes(self.vertex_depths)
        reach = (furthest - nearest) * self.camera.scale
        end_on: Array = (self.heading_spans < END_ON_PIXELS) & (reach > 3 * self.heading_spans + 1)
        return end_on

    @cached_property
    def vertex_depths(self) -> Array:
        return self.camera.depths(self.geometry.vertices)

    def depths_on(self, legs: Array, shares: ArrayLike = 0.5) -> Array:
        """Return the distance from the eye at a share of each of these legs, in metres from the camera's origin."""
        starts, ends = (self.vertex_depths[self.topology.leg_start[legs] + end] for end in (0, 1))
        depths: Array = starts + (ends - starts) * shares
        return depths

    @cached_property
    def shown_points(self) -> Array:
        """The crossings and bends that pass the filters, in metres, or all of them if none passes."""
        geometry, bends = self.geometry, self.topology.bend_vertices
        if not self.crossing_shown.any():
            return geometry.points
        bends = bends[self.heading_shown[self.topology.vertex_row[bends]]]
        points = np.concatenate([geometry.crossings[self.crossing_shown], geometry.vertices[bends]])
        return (
            points[(points[:, 2] >= self.z_range.low) & (points[:, 2] <= self.z_range.high)] if self.z_range else points
        )

    @cached_property
    def typical_pixels(self) -> float:
        """The median length of a heading."""
        return float(np.median(self.heading_pixels)) if len(self.heading_pixels) else 100.0

    @cached_property
    def sparseness(self) -> float:
        """A share that is 1 if the headings in view lie side by side, and falls as more of them overlap."""
        middles = take_rows(self.middles, np.flatnonzero(self.heading_shown & self.camera.sees(self.middles)))
        # Those that hide each other wholly count as one.
        places, squares = (_distinct_cells(middles, size) for size in (2, max(2, self.typical_pixels)))
        return min(1.0, HEADINGS_A_SQUARE * squares / places) if places > FEW_HEADINGS else 1.0

    @property
    def pixels_per_heading(self) -> float:
        """The pixels that a typical heading has to itself, which decides how much detail is painted."""
        return self.typical_pixels * self.sparseness

    @cached_property
    def middles(self) -> Array:
        legs, into = self.geometry.middle_legs
        return points_on(take_rows(self.legs, legs), into)

    @cached_property
    def middle_directions(self) -> Array:
        return directions_of(take_rows(self.legs, self.geometry.middle_legs[0]))

    @cached_property
    def job_size(self) -> int:
        return 15 if self.pixels_per_heading >= 40 else 11 if self.pixels_per_heading >= 14 else 7

    @cached_property
    def work_pixels(self) -> Array:
        """The middle of each heading, then the mark of each job, which stands just above its crossing."""
        if not self.topology.jobs:
            return self.middles
        above, beside = np.divmod(self.topology.job_slots, JOBS_A_ROW)
        offsets = np.column_stack([beside, -1 - above]) * self.job_size
        return np.vstack([self.middles, np.vstack([self.crossings, (0, 0)])[self.topology.job_crossings] + offsets])

    @cached_property
    def work_visible(self) -> Array:
        visible: Array = self.work_shown & self.camera.sees(self.work_pixels, OFF_SCREEN_PIXELS)
        return visible

    @property
    def visible_jobs(self) -> Array:
        """The rows of work of the jobs that are visible."""
        first = len(self.topology.headings)
        return first + np.flatnonzero(self.work_visible[first:]) if self.topology.jobs else np.zeros(0, int)

    def legs_of(self, headings: Array) -> Array:
        """Return the numbers of the visible legs of the headings in a mask."""
        return np.flatnonzero(self.leg_visible & headings[self.topology.leg_row])

    def lines(self, headings: Array) -> Array:
        """Return the visible lines of the headings in a mask."""
        return take_rows(self.legs, self.legs_of(headings))

    def stretches(self, begin: Array, end: Array) -> tuple[Array, Array]:
        """Return the visible lines between two shares of each heading's length, and the numbers of their legs."""
        rows, (first, last) = self.topology.leg_row, self.geometry.leg_shares
        low, high = np.maximum(begin[rows], first), np.minimum(end[rows], last)
        kept = np.flatnonzero(self.leg_visible & (high > low))
        span = (last - first)[kept]
        return line_parts(take_rows(self.legs, kept), (low - first)[kept] / span, (high - first)[kept] / span), kept

    def along(self, rows: Array, shares: ArrayLike) -> tuple[Array, Array]:
        """Return the pixel at a share of each heading's length, and the direction from its source there."""
        legs, into = self.geometry.legs_at(rows, shares)
        return points_on(self.legs[legs], into), directions_of(self.legs[legs])

    def longest_in_view(self, headings: Array, pixels: float, most: int) -> Array:
        """Return at most `most` rows of a mask that are in view and span at least `pixels`, the longest first."""
        count = len(self.topology.headings)
        rows = np.flatnonzero(
            headings[:count] & self.work_visible[:count] & (self.heading_spans * self.sparseness >= pixels)
        )
        return rows[np.argsort(-np.round(self.heading_spans[rows] / 4), kind="stable")[:most]]

    def bend_handles(self, headings: Array) -> Array:
        """Return the pixels of the bends of the headings in a mask, except where their handles would overlap."""
        topology = self.topology
        roomy = (
            headings[: len(topology.headings)]
            & self.heading_shown
            & (self.heading_pixels > HANDLE_PIXELS * topology.bend_counts)
        )
        handles: Array = self.vertices[topology.bend_vertices[roomy[topology.vertex_row[topology.bend_vertices]]]]
        return handles

    def _filtered(self) -> tuple[Array, Array]:
        """Return masks of the crossings and the work that are shown. A job with no crossing never is."""
        geometry, topology, (low, high) = self.geometry, self.topology, self.z_range or (-np.inf, np.inf)
        crossings = (geometry.crossings[:, 2] >= low) & (geometry.crossings[:, 2] <= high)
        headings = (geometry.elevations[1] >= low) & (geometry.elevations[0] <= high)
        work = np.r_[headings, np.r_[crossings, False][topology.job_crossings]]
        if self.filter_mask is not None:
            work &= self.filter_mask
            headings, jobs = np.split(work, [len(headings)])
            ends = np.r_[topology.sources[headings], topology.targets[headings], topology.job_crossings[jobs]]
            crossings &= np.bincount(ends, minlength=len(crossings)) > 0
        return crossings, work

    def _lane_offsets(self) -> Array:
        """Return the pixels by which each vertex is moved sideways, so that parallel headings lie apart."""
        topology = self.topology
        offsets = np.zeros((len(topology.vertex_lane), 2), order="F")
        aside = np.flatnonzero(topology.vertex_lane)
        rows = topology.vertex_row[aside]
        chords = np.hstack([self.crossings[topology.sources[rows]], self.crossings[topology.targets[rows]]])
        width = np.clip(lengths_of(chords) / 3, 5, LANE_PIXELS)
        offsets[aside] = right_normals(directions_of(chords)) * (topology.vertex_lane[aside] * width)[:, None]
        return offsets


def lengths_of(lines: Array) -> Array:
    lengths: Array = np.sqrt((lines[:, 2] - lines[:, 0]) ** 2 + (lines[:, 3] - lines[:, 1]) ** 2)  # `hypot` is slow
    return lengths


def directions_of(lines: Array) -> Array:
    """Return each line's unit vector. A line of no length points to the right."""
    turn = np.arctan2(lines[:, 3] - lines[:, 1], lines[:, 2] - lines[:, 0])
    return np.column_stack([np.cos(turn), np.sin(turn)])


def right_normals(directions: Array) -> Array:
    return np.column_stack([-directions[:, 1], directions[:, 0]])


def points_on(lines: Array, shares: Array) -> Array:
    """Return the point at a share of each line."""
    x1, y1, x2, y2 = lines.T
    return np.array([x1 + (x2 - x1) * shares, y1 + (y2 - y1) * shares]).T


def line_parts(lines: Array, begin: Array, end: Array) -> Array:
    """Return the part of each line between two shares of its length."""
    return np.hstack([points_on(lines, begin), points_on(lines, end)])


def box_intervals(lines: Array, low: ArrayLike, high: ArrayLike) -> tuple[Array, Array]:
    """Return the shares at which each line enters and leaves a box (Liang–Barsky). If it leaves first, it misses."""
    starts, steps = lines[:, :2], lines[:, 2:] - lines[:, :2]
    steps = np.where(steps == 0, 1e-12, steps)
    one, other = (np.asarray(low) - starts) / steps, (np.asarray(high) - starts) / steps
    enters, leaves = np.minimum(one, other), np.maximum(one, other)
    return np.maximum(np.maximum(*enters.T), 0), np.minimum(np.minimum(*leaves.T), 1)


def clipped(lines: Array, size: tuple[int, int]) -> Array:
    """Return each line's part on the screen. Qt would otherwise compute every dash of a line a million pixels long."""
    if np.abs(lines).max(initial=0) < 2 * max(size):
        return lines
    enters, leaves = box_intervals(lines, -OFF_SCREEN_PIXELS, np.add(size, OFF_SCREEN_PIXELS))
    return np.where((enters <= leaves)[:, None], line_parts(lines, enters, leaves), -OFF_SCREEN_PIXELS)


def _distinct_cells(pixels: Array, size: float) -> int:
    """Return how many cells of a grid hold one of these pixels on the screen."""
    across, down = (pixels / size).astype(int).T
    held = np.zeros((across.max(initial=0) + 1, down.max(initial=0) + 1), dtype=bool)
    held[across, down] = True
    return int(np.count_nonzero(held))


def _pixel_centres(pixels: Array) -> Array:
    """Return the centres of these pixels, where horizontal and vertical lines have sharp edges."""
    centred: Array = np.floor(pixels + 1e-6) + 0.5
    return centred

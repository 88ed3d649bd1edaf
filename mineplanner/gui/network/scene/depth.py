"""What lies in front of what: the order of painting, overpasses, and stacks of levels."""

from typing import NamedTuple

import numpy as np

from mineplanner.gui.network.scene.camera import Array, Projection
from mineplanner.gui.network.scene.geometry import HEADROOM
from mineplanner.gui.network.scene.screen_geometry import ScreenGeometry, lengths_of, line_parts

# Legs are painted in slices of depth, each of which costs a call for each colour. From above, where a mine's levels
# hide one another, it takes more slices to keep them apart.
SLICES, SLICES_FROM_ABOVE, FROM_ABOVE_DEGREES = 16, 48, 75
# The layers of a slice, for legs that pass over others of about their depth.
LAYERS_A_SLICE = 4
LAYERS = SLICES_FROM_ABOVE * LAYERS_A_SLICE
# Lines that meet within this many pixels of an end of both are joined there, or stacked.
JOINT_PIXELS = 2
MIN_SINE = 0.15


class Overpasses(NamedTuple):
    """The pairs of legs that cross on the screen, how far along the upper one, and the sine of their angle."""

    upper: Array
    lower: Array
    shares: Array
    sines: Array

    def gaps(self, screen: ScreenGeometry, width: float) -> Array:
        """Return the stretches of the upper legs that hide a line of this width beneath them."""
        lines = screen.legs[self.upper]
        reach = width / self.sines / lengths_of(lines)
        return line_parts(lines, np.maximum(self.shares - reach, 0), np.minimum(self.shares + reach, 1))


NO_OVERPASSES = Overpasses(np.zeros(0, int), np.zeros(0, int), np.zeros(0), np.zeros(0))


def find_overpasses(screen: ScreenGeometry) -> Overpasses:
    """Return the places in view where headings cross without a junction."""
    legs = np.flatnonzero(screen.leg_visible)
    if len(legs) < 2:
        return NO_OVERPASSES
    import shapely

    lines = shapely.linestrings(screen.legs[legs].reshape(-1, 2, 2))
    pairs = legs[shapely.STRtree(lines).query(lines)]
    pairs = pairs[:, pairs[0] < pairs[1]]
    starts, steps = screen.legs[pairs, :2], screen.legs[pairs, 2:] - screen.legs[pairs, :2]
    lengths, turn = np.hypot(steps[..., 0], steps[..., 1]), _cross_product(steps[0], steps[1])
    sines = np.abs(turn) / np.maximum(lengths.prod(axis=0), 1e-9)
    shares = _cross_product(starts[1] - starts[0], steps[::-1]) / np.where(sines > MIN_SINE, turn, 1)
    from_ends = np.minimum(shares, 1 - shares) * lengths
    kept = (sines > MIN_SINE) & (from_ends.min(axis=0) >= 0) & (from_ends.max(axis=0) > JOINT_PIXELS)
    pairs, shares = pairs[:, kept], shares[:, kept]
    depths = screen.depths_on(pairs, shares)
    upper, each = (depths[1] <= depths[0]).astype(int), np.arange(pairs.shape[1])
    return Overpasses(pairs[upper, each], pairs[1 - upper, each], shares[upper, each], sines[kept])


def leg_layers(screen: ScreenGeometry, overpasses: Overpasses) -> Array:
    """Return each leg's layer in the order of painting, from 0 at the back to `LAYERS` - 1."""
    depths = screen.depths_on(np.arange(len(screen.legs)))
    if not len(in_view := depths[screen.leg_visible]):
        return np.zeros(len(depths), int)
    slices = SLICES_FROM_ABOVE if abs(screen.camera.viewpoint.elevation) > FROM_ABOVE_DEGREES else SLICES
    thickness = max(HEADROOM, np.ptp(in_view) / slices)
    in_front = np.clip((depths - in_view.min()) // thickness, 0, slices - 1).astype(int)
    layers: Array = (slices - 1 - in_front) * (LAYERS // slices)
    for _ in range(LAYERS_A_SLICE - 1):
        np.maximum.at(layers, overpasses.upper, np.minimum(layers[overpasses.lower] + 1, LAYERS - 1))
    return layers


class Stacks:
    """The shown headings that hide one another in plan. `sizes` counts the headings at each one's middle."""

    def __init__(self, screen: ScreenGeometry) -> None:
        count, is_plan = len(screen.topology.headings), screen.camera.projection is Projection.PLAN
        rows, others, rises = screen.geometry.stacked_pairs if is_plan else np.zeros((3, 0), int)
        is_shown = screen.heading_shown  # a deep mine has many more pairs than headings
        shown = slice(None) if is_shown.all() else is_shown[rows] & is_shown[others]
        self._rows, self._others, self._rises = rows[shown], others[shown], rises[shown]
        self.sizes = 1 + np.bincount(self._rows, minlength=count)
        self.covered = np.bincount(self._rows, self._rises > 0, count) > 0

    def around(self, row: int) -> list[tuple[int, float]]:
        """Return the rows over and under a heading, from the top down, each with how much higher it lies."""
        here = self._rows == row
        pairs = zip(self._others[here].tolist(), self._rises[here].tolist(), strict=True)
        return sorted(pairs, key=lambda pair: -pair[1])


def covered_jobs(screen: ScreenGeometry) -> Array:
    """Return a mask of the jobs whose mark lies behind another's."""
    first = len(screen.topology.headings)
    covered, jobs = np.zeros(len(screen.topology.jobs), dtype=bool), screen.visible_jobs - first
    jobs = jobs[np.argsort(screen.camera.depths(screen.geometry.crossings[screen.topology.job_crossings[jobs]]))]
    x, y = (screen.work_pixels[first + jobs] // JOINT_PIXELS).T
    covered[jobs] = True
    covered[jobs[np.unique(x + 1j * y, return_index=True)[1]]] = False
    return covered


def _cross_product(one: Array, other: Array) -> Array:
    product: Array = one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0]
    return product

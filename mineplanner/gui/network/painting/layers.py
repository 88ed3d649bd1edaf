"""Painting from the back to the front, so that what is nearer the eye covers what lies behind it."""

from collections.abc import Callable
from functools import lru_cache
from operator import itemgetter

import numpy as np
from PySide6.QtGui import QColor, QPixmap

from mineplanner.gui.network.camera import Array, take_rows
from mineplanner.gui.network.depth import LAYERS
from mineplanner.gui.network.frame import clipped
from mineplanner.gui.network.painting.brush import Brush, Colour, arrowhead_corners, mixed, pen_for

# At the very back, lines lose these shares of their colour and width. With more, dark blue would look light blue.
MOST_FADING, MOST_THINNING = 0.3, 0.3
DISTANCES = 8

# Paints some rows, at a distance from 0 in front to 1 at the back.
Draw = Callable[[Array, float], None]


class LayeredBrush:
    """Collects rows with their layers, and paints them from the back to the front.

    Within a layer, the order of the calls is kept. With a `haze` colour, what lies further back is thinner and fades
    into that colour.
    """

    def __init__(self, brush: Brush, haze: str | None) -> None:
        self._brush, self._haze = brush, haze
        self._batches: list[tuple[int, Draw, Array]] = []

    def lines(
        self,
        lines: Array,
        layers: Array,
        colour: Colour,
        width: float,
        dashes: tuple[float, ...] = (),
        *,
        round_ends: bool = True,
    ) -> None:
        rgba, is_round = QColor(colour).rgba(), round_ends and self._brush.round_ends

        def draw(rows: Array, distance: float) -> None:
            thinned = max(min(width, 1.5), width * (1 - MOST_THINNING * distance))
            self._brush.draw_lines(rows, pen_for(_hazed(rgba, self._haze, distance), thinned, dashes, is_round))

        self._add(clipped(lines, self._brush.size), layers, draw)

    def arrowheads(self, centres: Array, directions: Array, layers: Array, colour: Colour, size: float) -> None:
        rgba = QColor(colour).rgba()

        def draw(corners: Array, distance: float) -> None:
            self._brush.draw_triangles(corners, QColor.fromRgba(_hazed(rgba, self._haze, distance)))

        self._add(arrowhead_corners(centres, directions, size), layers, draw)

    def stamps(self, centres: Array, layers: Array, stamp: QPixmap) -> None:
        self._add(centres, layers, lambda rows, _: self._brush.stamps(rows, stamp))

    def paint(self) -> None:
        for layer, draw, rows in sorted(self._batches, key=itemgetter(0)):
            draw(rows, max(0, DISTANCES - 1 - layer * DISTANCES // LAYERS) / (DISTANCES - 1) if self._haze else 0)
        self._batches.clear()

    def _add(self, rows: Array, layers: Array, draw: Draw) -> None:
        if not len(rows):
            return
        order = np.argsort(layers.astype(np.int16), kind="stable")  # a radix sort
        rows, layers = np.ascontiguousarray(take_rows(rows, order), dtype=np.float64), layers[order]
        firsts = [0, *((layers[1:] != layers[:-1]).nonzero()[0] + 1).tolist()]
        runs = zip(layers[firsts].tolist(), firsts, [*firsts[1:], len(rows)], strict=True)
        self._batches += [(layer, draw, rows[first:end]) for layer, first, end in runs]


@lru_cache(maxsize=2000)
def _hazed(rgba: int, haze: str | None, distance: float) -> int:
    return mixed(QColor.fromRgba(rgba), haze, MOST_FADING * distance).rgba() if haze else rgba

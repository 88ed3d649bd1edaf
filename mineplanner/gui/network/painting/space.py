"""Which parts of the screen are taken, so that labels thin out instead of overlapping."""

from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QRectF

from mineplanner.gui.network.camera import Array
from mineplanner.gui.network.frame import clipped, cut, lengths_of

CELL = 3
# Past this many, the lines fill the screen, and marking each would be wasted.
MOST_LINE_CELLS = 150_000

Box = tuple[float, float, float, float]


class Space:
    """Two coarse grids: one of labels and symbols, which nothing may cover, and one of lines, which some may."""

    def __init__(self, size: tuple[int, int], lines: Array) -> None:
        self._size, self._lines = size, lines
        self._taken = np.zeros((size[1] // CELL + 1, size[0] // CELL + 1), dtype=bool)
        self._lined: Array | None = None

    def take(self, box: Box) -> None:
        self._taken[self._cells(box)] = True

    def take_rects(self, rects: Iterable[QRectF]) -> None:
        for rect in rects:
            self.take((rect.x(), rect.y(), rect.width(), rect.height()))

    def claim(self, boxes: Iterable[Box], *, over_lines: bool = False) -> Box | None:
        """Takes the first of the boxes that is wholly on the screen and free."""
        for box in boxes:
            x, y, width, height = box
            if x < 0 or y < 0 or x + width > self._size[0] or y + height > self._size[1]:
                continue
            cells = self._cells(box)
            if not np.count_nonzero(self._taken[cells]) and (over_lines or not np.count_nonzero(self._under()[cells])):
                self._taken[cells] = True
                return box
        return None

    def _cells(self, box: Box) -> tuple[slice, slice]:
        x, y, width, height = box
        rows = slice(max(0, int(y // CELL)), max(0, int((y + height) // CELL) + 1))
        return rows, slice(max(0, int(x // CELL)), max(0, int((x + width) // CELL) + 1))

    def _under(self) -> Array:
        if self._lined is None:
            self._lined = self._traced(clipped(self._lines, self._size))
        return self._lined

    def _traced(self, lines: Array) -> Array:
        counts = (lengths_of(lines) // (2 * CELL)).astype(int) + 2
        lined = np.full(self._taken.shape, counts.sum() > MOST_LINE_CELLS)
        if not lined.all():
            owners = np.repeat(np.arange(len(lines)), counts)
            shares = (np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]) / (counts - 1)[owners]
            x, y = (cut(lines[owners], shares, shares)[:, :2] // CELL).astype(int).T
            inside = (x >= 0) & (y >= 0) & (x < lined.shape[1]) & (y < lined.shape[0])
            lined[y[inside], x[inside]] = True
        return lined

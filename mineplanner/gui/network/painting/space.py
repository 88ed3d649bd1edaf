"""Which parts of the screen are taken, so that labels thin out instead of overlapping."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
from PySide6.QtCore import QRectF

from mineplanner.gui.network.camera import Array
from mineplanner.gui.network.frame import clipped, cut, lengths_of

CELL = 3
# Past this many, the lines fill the screen, and marking each would be wasted.
MOST_LINE_CELLS = 150_000

Box = tuple[float, float, float, float]


class Space:
    """Two coarse grids: one of labels and symbols, which nothing may cover, and one of lines, which some may.

    A row of cells is the bits of an integer: for boxes this small, that is several times quicker than numpy.
    """

    def __init__(self, size: tuple[int, int], lines: Array) -> None:
        self._size, self._lines = size, lines
        self._taken = [0] * (size[1] // CELL + 1)

    def take(self, box: Box) -> None:
        left, top = max(0, box[0]), max(0, box[1])
        right, bottom = min(self._size[0], box[0] + box[2]), min(self._size[1], box[1] + box[3])
        if left <= right and top <= bottom:
            self._mark(*_cells(left, top, right, bottom))

    def take_rects(self, rects: Iterable[QRectF]) -> None:
        for rect in rects:
            self.take((rect.x(), rect.y(), rect.width(), rect.height()))

    def claim(self, boxes: Iterable[Box], *, over_lines: bool = False) -> Box | None:
        """Takes the first of the boxes that is wholly on the screen and free."""
        for box in boxes:
            x, y, width, height = box
            if x < 0 or y < 0 or x + width > self._size[0] or y + height > self._size[1]:
                continue
            rows, bits = _cells(x, y, x + width, y + height)
            if (over_lines or _is_clear(self._lined, rows, bits)) and _is_clear(self._taken, rows, bits):
                self._mark(rows, bits)
                return box
        return None

    def _mark(self, rows: range, bits: int) -> None:
        for row in rows:
            self._taken[row] |= bits

    @cached_property
    def _lined(self) -> list[int]:
        lines = clipped(self._lines, self._size)
        counts = (lengths_of(lines) / (2 * CELL)).astype(int) + 2
        if counts.sum() > MOST_LINE_CELLS:
            return [-1] * len(self._taken)
        owners = np.repeat(np.arange(len(lines)), counts)
        shares = (np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]) / (counts - 1)[owners]
        x, y = (cut(lines[owners], shares, shares)[:, :2] / CELL).astype(int).T
        lined = np.zeros((len(self._taken), self._size[0] // CELL + 1), dtype=bool)
        inside = (x >= 0) & (y >= 0) & (x < lined.shape[1]) & (y < lined.shape[0])
        lined[y[inside], x[inside]] = True
        return [int.from_bytes(row.tobytes(), "little") for row in np.packbits(lined, axis=1, bitorder="little")]


def _cells(left: float, top: float, right: float, bottom: float) -> tuple[range, int]:
    return range(int(top) // CELL, int(bottom) // CELL + 1), (2 << int(right) // CELL) - (1 << int(left) // CELL)


def _is_clear(grid: list[int], rows: range, bits: int) -> bool:
    return not any(map(bits.__and__, grid[rows.start : rows.stop]))

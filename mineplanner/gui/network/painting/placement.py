"""Placing labels where there is room, so that they thin out instead of overlapping."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter, QPixmap

from mineplanner.gui.network.painting.primitives import (
    BatchPainter,
    Colour,
    Font,
    label_font,
    paint_box,
    text_colour_on,
    translucent,
)
from mineplanner.gui.network.painting.symbols import BADGE
from mineplanner.gui.network.scene.camera import Array, Pixel
from mineplanner.gui.network.scene.screen_geometry import clipped, lengths_of, points_on
from mineplanner.gui.theme import colours
from mineplanner.gui.widgets.painting import transparent_pixmap
from mineplanner.model.problems import Item

PADDING = 3
CELL = 3
# Past this many, the lines fill the screen, and marking each would be wasted.
MAX_LINE_CELLS = 45_000

Box = tuple[float, float, float, float]


class Occupancy:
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
        """Reserve and return the first of the boxes that is free and wholly on the screen."""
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
        if counts.sum() > MAX_LINE_CELLS:
            return [-1] * len(self._taken)
        shares = (np.arange(counts.sum()) - (np.cumsum(counts) - counts).repeat(counts)) / (counts - 1).repeat(counts)
        x, y = (points_on(lines.T.repeat(counts, axis=1).T, shares) / CELL).astype(int).T
        lined = np.zeros((len(self._taken), self._size[0] // CELL + 1), dtype=bool)
        inside = (x >= 0) & (y >= 0) & (x < lined.shape[1]) & (y < lined.shape[0])
        lined[y[inside], x[inside]] = True
        return [int.from_bytes(row.tobytes(), "little") for row in np.packbits(lined, axis=1, bitorder="little")]


def _cells(left: float, top: float, right: float, bottom: float) -> tuple[range, int]:
    return range(int(top) // CELL, int(bottom) // CELL + 1), (2 << int(right) // CELL) - (1 << int(left) // CELL)


def _is_clear(grid: list[int], rows: range, bits: int) -> bool:
    return not any(map(bits.__and__, grid[rows.start : rows.stop]))


class Annotation(NamedTuple):
    """Badges with bold text. `texts` are alternatives, the longest first. Only an urgent text may cover a line."""

    badges: Sequence[QPixmap]
    texts: Sequence[str]
    colour: Colour
    is_urgent: bool = False
    item: Item | None = None


class LabelPlacer:
    """Places labels in the order of the calls, so callers begin with the most important.

    `item_rects` collects where the labels of items went, so that they can be clicked.
    """

    def __init__(self, painter: BatchPainter, occupancy: Occupancy) -> None:
        self.painter, self.occupancy = painter, occupancy
        self.plain, self.bold, self.tiny = label_font(), label_font(bold=True), label_font(bold=True, scale=0.8)
        self.item_rects: list[tuple[Item, QRectF]] = []
        self._base = colours().base

    def write(
        self, text: str, at: Pixel, sides: Sequence[Pixel], gap: float, colour: Colour, item: Item | None = None
    ) -> bool:
        """Write plain text if it is clear of every label, and return whether it was. An item's avoids lines too."""
        width, height = self.plain.width(text), self.plain.cap_height + 3
        if box := self.occupancy.claim(_beside(at, sides, gap, width, height), over_lines=item is None):
            self.plain.write(self.painter, text, box[0], box[1] + height / 2, colour)
            self._record(item, box)
        return box is not None

    def _record(self, item: Item | None, box: Box) -> None:
        if item:
            self.item_rects.append((item, QRectF(*box)))

    def annotate(self, annotation: Annotation, at: Pixel, sides: Sequence[Pixel], gap: float) -> str | None:
        """Place an annotation, and return the text that fitted, or None if not even its badges did.

        Shorter texts are tried before a line is covered.
        """
        tries = [(text, False) for text in annotation.texts]
        tries += [(text, True) for text in annotation.texts[-1:] if annotation.is_urgent]
        tries += [("", False), ("", True)] if annotation.badges else []
        for text, over_lines in tries:
            if self._try_annotation(annotation, text, at, sides, gap, over_lines=over_lines):
                return text
        return None

    def _try_annotation(
        self, annotation: Annotation, text: str, at: Pixel, sides: Sequence[Pixel], gap: float, *, over_lines: bool
    ) -> bool:
        indent = BADGE * len(annotation.badges)
        width, height = indent + (self.bold.width(text) + 2 * PADDING if text else 0), BADGE - 4
        boxes = _beside(at, sides, gap, width, height)
        if text and indent:
            boxes = (box for each in boxes for box in _with_an_end_at(each, at[0]))
        if (box := self.occupancy.claim(boxes, over_lines=over_lines)) is None:
            return False
        self._record(annotation.item, box)
        # The badges are at the end that is nearer to their item.
        left, middle, badges_lead = box[0], box[1] + height / 2, box[0] + width / 2 >= at[0]
        if text:
            paint_box(self.painter, QRectF(*box), translucent(self._base, 0.85))
            self.bold.write(self.painter, text, left + indent * badges_lead + PADDING, middle, annotation.colour)
        for number, badge in enumerate(annotation.badges):
            x = left + number * BADGE if badges_lead else left + width - (number + 1) * BADGE
            self.painter.qt.drawPixmap(round(x), round(middle - BADGE / 2), badge)
        return True

    def tag(self, text: str, at: Pixel, sides: Sequence[Pixel], gap: float, fill: Colour) -> None:
        """Place text on a coloured box, beside the point or, with no `sides`, centred on it."""
        picture = _tag_picture(
            text,
            QColor(fill).name(),
            self._base,
            self.bold if sides else self.tiny,
            self.painter.ratio,
            is_round=not sides,
        )
        size = picture.deviceIndependentSize()
        if box := self.occupancy.claim(
            _beside(at, sides or [(0, 0)], gap, size.width(), size.height()), over_lines=True
        ):
            self.painter.qt.drawPixmap(round(box[0]), round(box[1]), picture)


@lru_cache(maxsize=2000)
def _tag_picture(text: str, fill: str, rim: str, font: Font, ratio: float, *, is_round: bool) -> QPixmap:
    # Odd, so that it is centred on the middle of a pixel, as lines are.
    height = round(font.cap_height + 7) | 1
    width = max(height, round(font.width(text) + 2 * PADDING + 2) | 1)
    picture = transparent_pixmap(width, height, ratio)
    with QPainter(picture) as qt:
        painter = BatchPainter(qt, (width, height))
        paint_box(painter, QRectF(0.5, 0.5, width - 1, height - 1), fill, rim, height / 2 if is_round else 3)
        font.write(painter, text, (width - font.width(text)) / 2, height / 2, text_colour_on(fill))
    return picture


def _beside(at: Pixel, sides: Sequence[Pixel], gap: float, width: float, height: float) -> Iterator[Box]:
    """Yield a box in each direction, with its nearest edge or corner `gap` pixels from the point."""
    for right, down in sides:
        yield (
            at[0] + right * gap - _share_before(right) * width,
            at[1] + down * gap - _share_before(down) * height,
            width,
            height,
        )


def _share_before(direction: float) -> float:
    """Return the share of a box that lies before its anchor along one axis: a half if it is centred on it."""
    return 1.0 if direction < -1 / 3 else 0.0 if direction > 1 / 3 else 0.5 - 1.5 * direction


def _with_an_end_at(box: Box, x: float) -> list[Box]:
    """Return the box or, if it spans x, the two shifted boxes that have a badge at x."""
    left, top, width, height = box
    if not left < x < left + width:
        return [box]
    return [(x - BADGE / 2, top, width, height), (x + BADGE / 2 - width, top, width, height)]

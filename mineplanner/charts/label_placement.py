"""Places names on a map where they cover no heading and no other name."""

import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from mineplanner.charts.canvas import Box, Canvas
from mineplanner.charts.fonts import shortened, width_of
from mineplanner.charts.projection import Floats

SHORTEST_CUT_NAME, MAX_PLACE_NAME_LENGTH = 70.0, 110.0
EAST = np.array([1.0, 0.0])


class LabelPlacer:
    """Writes names where they are free, by a grid of one cell a point that marks what is occupied."""

    def __init__(self, canvas: Canvas, box: Box, size: float) -> None:
        self._canvas, self._box, self._size = canvas, box, size
        self._occupied = np.zeros((math.ceil(box.width), math.ceil(box.height)), dtype=bool)

    def avoid(self, lines: Iterable[Floats]) -> None:
        """Mark the lines as occupied, with a sample for each point of their length."""
        segments = np.array([ends for line in lines for ends in pairwise(line)]).reshape(-1, 2, 2)
        starts, steps = segments[:, 0], segments[:, 1] - segments[:, 0]
        counts = np.minimum(np.hypot(*steps.T) + 2, 30 * sum(self._occupied.shape)).astype(int)
        segment = np.repeat(np.arange(len(segments)), counts)
        shares = (np.arange(len(segment)) - (counts.cumsum() - counts)[segment]) / (counts[segment] - 1)
        self._occupied[self._cells(starts[segment] + shares[:, None] * steps[segment])] = True

    def outline(self, name: str, box: Box) -> None:
        """Frame a part of the map, with its name on a tab that covers whatever is there."""
        theme, tab = (
            self._canvas.theme,
            Box(box.left, box.top, box.left + width_of(name, 8, bold=True) + 6, box.top + 12),
        )
        self._canvas.boxes([box], "none", edge=theme.muted)
        self._canvas.boxes([tab], theme.muted)
        self._canvas.text(*tab.centre, name, size=8, colour=theme.paper, align="centre", bold=True)
        self.avoid(np.array([(tab.left, y), (tab.right, y)]) for y in np.arange(tab.top, tab.bottom + 1))

    def beside(self, name: str, place: Floats, colour: str | None = None, *, small: bool = False) -> None:
        """Write a name on the first free side of a place. It is bold unless it is `small`."""
        size, bold = self._size + (-1 if small else 1), not small
        text = shortened(name, MAX_PLACE_NAME_LENGTH, size, bold)
        width = width_of(text, size, bold)
        sides = ((0, -size - 2), (0, size + 2), (-width / 2 - 7, 0), (width / 2 + 7, 0))
        corners = ((x * (width / 2 + 5), y * size) for x in (1, -1) for y in (-1, 1))
        for x, y in (place + offset for offset in (*sides, *corners)):
            if self._claim(np.array([x, y]), EAST, width):
                self._canvas.text(x, y, text, size=size, colour=colour, bold=bold, align="centre")
                return

    def along(self, name: str, fallback: str, start: Floats, end: Floats, gap: float, colour: str) -> None:
        """Write the name on either side of a stretch, or else the shorter `fallback`."""
        room = math.dist(start, end) - 4
        if room < self._size:
            return
        # Left to right, or upwards, so that no name is upside down.
        direction = (end - start) / (room + 4) * (1 if (end[0], start[1]) > (start[0], end[1]) else -1)
        aside = (gap + self._size / 2) * np.array([direction[1], -direction[0]])
        cut = shortened(name, room, self._size) if room >= SHORTEST_CUT_NAME else name
        for text in dict.fromkeys((cut, fallback)):
            width = width_of(text, self._size)
            for middle in ((start + end) / 2 + aside, (start + end) / 2 - aside) if width <= room else ():
                if self._claim(middle, direction, width):
                    angle = math.degrees(math.atan2(-direction[1], direction[0]))
                    x, y = middle
                    self._canvas.text(x, y, text, size=self._size, colour=colour, align="centre", angle=angle)
                    return

    def _claim(self, middle: Floats, direction: Floats, width: float) -> bool:
        along = np.outer(np.arange(-width / 2 - 1, width / 2 + 1.5, 0.7), direction)
        across = np.outer(np.arange(-self._size / 2, self._size / 2 + 0.5, 0.7), (direction[1], -direction[0]))
        points = middle + (along[:, None] + across).reshape(-1, 2)
        cells = self._cells(points)
        if len(cells[0]) < len(points) or self._occupied[cells].any():
            return False
        self._occupied[cells] = True
        return True

    def _cells(self, points: Floats) -> tuple[NDArray[np.intp], ...]:
        """Return the cells under those of the points that lie in the box."""
        cells = np.floor(points - self._box[:2]).astype(int)
        return tuple(cells[((cells >= 0) & (cells < self._occupied.shape)).all(axis=1)].T)

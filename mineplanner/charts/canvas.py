"""A drawing surface for a figure, measured in points from its top left corner.

Axes, ticks and `Text` cost matplotlib a millisecond or more apiece. That is too slow for a chart that follows a
slider, and for a report with 30,000 labels, so the charts are made of collections and one pass of plain strings.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate, groupby, repeat
from math import cos, radians, sin
from operator import itemgetter
from typing import Any, Literal, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox
from numpy.typing import ArrayLike

from mineplanner.charts import fonts
from mineplanner.charts.palette import Theme

TEXT_SIZE = 7.5
Align = Literal["left", "centre", "right"]
Colours = str | Sequence[str]

_SHARE_BEFORE_ANCHOR = {"left": 0.0, "centre": 0.5, "right": 1.0}
_MIDDLE_ABOVE_BASELINE = 0.36

A4_LANDSCAPE = (841.89, 595.28)


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def centre(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def inset(self, left: float = 0, top: float = 0, right: float = 0, bottom: float = 0) -> "Box":
        """Return the box made smaller by these margins, but at least a point wide and high."""
        x, y = self.left + left, self.top + top
        return Box(x, y, max(x + 1, self.right - right), max(y + 1, self.bottom - bottom))

    def columns(self, shares: Sequence[float], gap: float) -> list["Box"]:
        return [self._replace(left=a, right=b) for a, b in _divided(self.left, self.right, shares, gap)]

    def rows(self, shares: Sequence[float], gap: float) -> list["Box"]:
        return [self._replace(top=a, bottom=b) for a, b in _divided(self.top, self.bottom, shares, gap)]


def _divided(first: float, last: float, shares: Sequence[float], gap: float) -> list[tuple[float, float]]:
    sizes = [max(1.0, (last - first - gap * (len(shares) - 1)) * share / sum(shares)) for share in shares]
    starts = accumulate((size + gap for size in sizes), initial=first)
    return [(start, start + size) for start, size in zip(starts, sizes, strict=False)]


class Label(NamedTuple):
    """A line of text on a canvas. `x` and `y` are where its baseline starts."""

    x: float
    y: float
    text: str
    size: float
    colour: str
    bold: bool
    angle: float


class Canvas:
    """Collects shapes and text. Shapes lie in the order in which they were added, and all text lies above them."""

    def __init__(self, width: float, height: float, theme: Theme) -> None:
        self.box = Box(0, 0, width, height)
        self.theme = theme
        self.shapes: list[Artist] = []
        self.labels: list[Label] = []
        self._clips: dict[Artist, Box] = {}

    def text(
        self,
        x: float,
        y: float,
        text: str,
        *,
        size: float = TEXT_SIZE,
        colour: str | None = None,
        align: Align = "left",
        bold: bool = False,
        room: float = np.inf,
        angle: float = 0.0,
    ) -> float:
        """Write one line with its middle at height `y`, shortened to fit `room`, and return its width."""
        line = fonts.shortened(text, room, size, bold)
        width = fonts.width_of(line, size, bold)
        back, down = width * _SHARE_BEFORE_ANCHOR[align], size * _MIDDLE_ABOVE_BASELINE
        along, across = cos(radians(angle)), sin(radians(angle))
        if line.strip():
            start = (x - back * along + down * across, y + back * across + down * along)
            self.labels.append(Label(*start, line, size, colour or self.theme.ink, bold, angle))
        return width

    def boxes(self, boxes: ArrayLike, colours: Colours, *, edge: str = "none", hatch: str | None = None) -> None:
        """Add rectangles, each given as left, top, right and bottom."""
        corners = np.asarray(boxes, dtype=float).reshape(-1, 4)[:, [[0, 1], [2, 1], [2, 3], [0, 3]]]
        self.areas(corners, colours, edge=edge, hatch=hatch)

    def areas(self, outlines: Any, colours: Colours, *, edge: str = "none", hatch: str | None = None) -> None:
        if len(outlines):
            paths, (fills,) = _joined(outlines, colours, closed=True)
            self.shapes.append(PathCollection(paths, facecolors=fills, edgecolors=edge, linewidths=0.5, hatch=hatch))

    def lines(
        self, lines: Any, colours: Colours, width: float | Sequence[float] = 0.6, *, dashed: bool = False
    ) -> None:
        if len(lines):
            paths, (inks, widths) = _joined(lines, colours, width, closed=False)
            style: Any = (0, (2.2, 1.8)) if dashed else "solid"
            self.shapes.append(
                PathCollection(paths, facecolors="none", edgecolors=inks, linewidths=widths, linestyles=style)
            )

    def marks(self, points: ArrayLike, marker: str, colour: str, size: float = 4.5, *, hollow: bool = False) -> None:
        xs, ys = np.asarray(points, dtype=float).reshape(-1, 2).T
        if len(xs):
            # An outline would close up the bold cross.
            face, edge = "none" if hollow else colour, 0.0 if marker in "XP" else 0.9
            self.shapes.append(Line2D(xs, ys, ls="none", marker=marker, ms=size, mfc=face, mec=colour, mew=edge))

    @contextmanager
    def clipped_to(self, box: Box) -> Iterator[None]:
        """Cut off the shapes that are added meanwhile at the box's edge."""
        first = len(self.shapes)
        yield
        self._clips.update(dict.fromkeys(self.shapes[first:], box))

    def note(self, box: Box, text: str) -> None:
        """Write in the middle of a box why it is empty."""
        lines = list(fonts.wrapped(text, box.width, TEXT_SIZE + 1))
        x, y = box.centre
        for row, line in enumerate(lines):
            y_of_line = y + 12 * (row - (len(lines) - 1) / 2)
            self.text(x, y_of_line, line, size=TEXT_SIZE + 1, colour=self.theme.muted, align="centre")

    def render(self, renderer: RendererBase, labels: Iterable[Label]) -> None:
        scale = float(renderer.points_to_pixels(1.0))  # type: ignore[arg-type]
        to_pixels = Affine2D().translate(0, -self.box.height).scale(scale, -scale)
        for shape in self.shapes:
            shape.set_transform(to_pixels)
            if clip := self._clips.get(shape):
                shape.set_clip_box(Bbox([(clip.left, clip.bottom), (clip.right, clip.top)]).transformed(to_pixels))
            shape.draw(renderer)
        _write(renderer, labels, scale, self.box.height)


def _joined(shapes: Any, *styles: Any, closed: bool) -> tuple[list[Path], list[Any]]:
    """Return one path for each run of shapes that look alike, and its styles. A PDF takes long over each path.

    A style is one value for all the shapes, or one for each.
    """
    shape_styles = zip(
        *(repeat(each) if isinstance(each, str | float | int) else each for each in styles), strict=False
    )
    paths, run_styles = [], []
    for style, run in groupby(zip(shape_styles, shapes, strict=False), key=itemgetter(0)):
        outlines = [np.asarray(shape, dtype=float) for _, shape in run]
        points, ends = np.concatenate(outlines), np.cumsum([len(outline) for outline in outlines])
        codes = np.full(len(points), Path.LINETO)
        codes[0] = codes[ends[:-1]] = Path.MOVETO
        if closed:
            points, codes = np.insert(points, ends, 0, axis=0), np.insert(codes, ends, Path.CLOSEPOLY)
        paths.append(Path(points, codes))
        run_styles.append(style)
    return paths, list(zip(*run_styles, strict=True))


def _write(renderer: RendererBase, labels: Iterable[Label], scale: float, height: float) -> None:
    pen = renderer.new_gc()
    for label in labels:
        pen.set_foreground(label.colour)
        y = label.y if renderer.flipy() else height - label.y
        font = fonts.font(fonts.families_for(label.text), label.size, label.bold)
        renderer.draw_text(pen, label.x * scale, y * scale, label.text, font, label.angle)
    pen.restore()


class CanvasArtist(Artist):
    """Paints a canvas when its figure is drawn, and again whenever the figure's size has changed."""

    def __init__(self, figure: Figure, theme: Theme, paint: Callable[[Canvas], None]) -> None:
        super().__init__()
        self._figure, self._theme, self._paint = figure, theme, paint
        self._canvas: Canvas | None = None
        # Chooses the labels to write. Since they take most of the time, it may also report the progress.
        self.label_filter: Callable[[list[Label]], Iterable[Label]] = iter

    @property
    def canvas(self) -> Canvas:
        width, height = self._figure.get_size_inches() * 72
        if self._canvas is None or self._canvas.box != (0, 0, width, height):
            canvas = Canvas(width, height, self._theme)
            self._paint(canvas)
            for shape in canvas.shapes:
                shape.set_figure(self._figure)
            self._canvas = canvas
        return self._canvas

    def draw(self, renderer: RendererBase) -> None:
        self.canvas.render(renderer, self.label_filter(self.canvas.labels))


def paint_figure(figure: Figure, theme: Theme, paint: Callable[[Canvas], None]) -> CanvasArtist:
    """Clear the figure, and have it show what `paint` puts on a canvas."""
    figure.clear()
    figure.set_facecolor(theme.paper)
    artist = CanvasArtist(figure, theme, paint)
    figure.add_artist(artist)
    return artist


def canvas_artists(figure: Figure) -> list[CanvasArtist]:
    return [each for each in figure.artists if isinstance(each, CanvasArtist)]


def take_labels(figure: Figure) -> list[Label]:
    """Return the figure's text for the caller to draw, since matplotlib takes longer over it than over the rest."""
    artists = canvas_artists(figure)
    for artist in artists:
        artist.label_filter = lambda labels: ()
    return [label for artist in artists for label in artist.canvas.labels]


def new_figure(width: float, height: float) -> Figure:
    """Return a figure of this size in points."""
    return Figure(figsize=(width / 72, height / 72))

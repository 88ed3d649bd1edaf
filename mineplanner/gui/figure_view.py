"""A matplotlib figure that is drawn in a worker thread, so that neither loading nor drawing stalls the window."""

from collections.abc import Callable
from functools import cache, lru_cache, partial
from typing import TYPE_CHECKING, Any, NamedTuple

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontDatabase,
    QImage,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QTransform,
)

from mineplanner.gui.background import LatestWorker
from mineplanner.gui.theme import is_dark
from mineplanner.gui.widgets.painting import paint_placeholder, painter_on
from mineplanner.gui.widgets.refresher import LazyView
from mineplanner.gui.workspace import Workspace

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from mineplanner.charts.canvas import Box, Canvas, Label


DrawFunction = Callable[["Figure", bool], Any]  # the flag is for the dark theme
PaintFunction = Callable[["Canvas", "Box"], None]
SCREEN_DPI = 96


class Picture(NamedTuple):
    """A rendered figure. `chart` is what the drawing function returned, and Qt paints the `labels`."""

    figure: "Figure"
    chart: Any
    labels: "list[Label]"
    pixels: bytes
    width: int
    height: int


class FigureView(LazyView):
    """Emits `clicked` with the picture's `chart`, and with x and y as in a matplotlib mouse event."""

    clicked = Signal(object, float, float)

    def __init__(self, workspace: Workspace, name: str, hint: str = "", *, dpi: int = SCREEN_DPI) -> None:
        super().__init__(workspace)
        self.setAccessibleName(name)
        self.picture: Picture | None = None
        self._hint, self._dpi = hint, dpi
        self._draw: DrawFunction | None = None
        self._worker = LatestWorker(self)
        workspace.theme_changed.connect(self.invalidate)

    def show_drawing(self, draw: DrawFunction | None) -> None:
        """Show what the function draws. With None, show the hint."""
        self._draw = draw
        self.invalidate()

    def show_painting(self, paint: PaintFunction | None) -> None:
        """Show a chart that paints itself into a box of a canvas."""
        self.show_drawing(partial(_draw_painting, paint) if paint else None)

    def refresh(self) -> None:
        if self._draw:
            size = (max(self.width(), 200) / self._dpi, max(self.height(), 100) / self._dpi)
            self._worker.submit(
                partial(_render, self._draw, size, self._dpi * self.devicePixelRatioF(), is_dark()), self._set_picture
            )
        else:
            self._worker.discard()
            self._set_picture(None)

    def resizeEvent(self, _event: QResizeEvent) -> None:
        self.invalidate()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (picture := self.picture) and event.button() == Qt.MouseButton.LeftButton:
            x, y = event.position().x() / self.width(), event.position().y() / self.height()
            self.clicked.emit(picture.chart, x * picture.width, (1 - y) * picture.height)

    def paintEvent(self, _event: QPaintEvent) -> None:
        with painter_on(self) as painter:
            if picture := self.picture:
                image = QImage(picture.pixels, picture.width, picture.height, QImage.Format.Format_RGBA8888)
                painter.drawImage(QRectF(self.rect()), image)
                _paint_labels(painter, picture, self.width(), self.height())
            else:
                paint_placeholder(painter, self.rect(), "Drawing…" if self._draw else self._hint)

    def _set_picture(self, picture: Picture | None) -> None:
        self.picture = picture
        self.update()


def _draw_painting(paint: PaintFunction, figure: "Figure", dark: bool) -> None:
    from mineplanner.charts.canvas import paint_figure
    from mineplanner.charts.palette import theme_for

    paint_figure(figure, theme_for(dark), lambda canvas: paint(canvas, canvas.box.inset(8, 5, 10, 3)))


def _render(draw: DrawFunction, inches: tuple[float, float], dpi: float, dark: bool) -> Picture:
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    from mineplanner.charts.canvas import take_labels

    figure = Figure(figsize=inches, dpi=dpi)
    canvas = FigureCanvasAgg(figure)
    chart = draw(figure, dark)
    labels = take_labels(figure)
    pixels, (width, height) = canvas.print_to_buffer()
    return Picture(figure, chart, labels, pixels, width, height)


def _paint_labels(painter: QPainter, picture: Picture, width: int, height: int) -> None:
    """Paint the labels, stretched like the picture while one of a new size is being rendered."""
    x_scale, y_scale = (width, height) / (picture.figure.get_size_inches() * 72)
    points_per_pixel = 72 / painter.device().logicalDpiY()
    for label in picture.labels:
        painter.setTransform(QTransform.fromTranslate(label.x * x_scale, round(label.y * y_scale)).rotate(-label.angle))
        painter.setFont(_font(label.size * min(x_scale, y_scale) * points_per_pixel, label.bold))
        painter.setPen(QColor(label.colour))
        painter.drawText(0, 0, label.text)


@lru_cache(maxsize=64)
def _font(points: float, bold: bool) -> QFont:
    """Return the charts' font without hinting, so that a text is as wide as the chart measured it."""
    font = QFont(_chart_family())
    font.setPointSizeF(points)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


@cache
def _chart_family() -> str:
    from mineplanner.charts.fonts import BASE_FAMILY, base_font_files

    if not QFontDatabase.hasFamily(BASE_FAMILY):
        for path in base_font_files():
            QFontDatabase.addApplicationFont(path)
    return BASE_FAMILY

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
from mineplanner.gui.theme import colours, is_dark
from mineplanner.gui.widgets.painting import painter_on
from mineplanner.gui.widgets.refresher import LazyView
from mineplanner.gui.workspace import Workspace

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from mineplanner.charts.sheet import Label


Draw = Callable[["Figure", bool], Any]  # the flag is for the dark theme
DPI = 96


class Picture(NamedTuple):
    """`chart` is whatever the drawing function returned."""

    figure: "Figure"
    chart: Any
    labels: "list[Label]"
    pixels: bytes
    width: int
    height: int


class FigureView(LazyView):
    """`clicked` carries the picture's `chart`, and x and y as a matplotlib mouse event has them."""

    clicked = Signal(object, float, float)

    def __init__(self, workspace: Workspace, name: str, hint: str) -> None:
        super().__init__(workspace)
        self.setAccessibleName(name)
        self.picture: Picture | None = None
        self._hint = hint
        self._draw: Draw | None = None
        self._worker = LatestWorker(self)
        workspace.theme_changed.connect(self.invalidate)

    @property
    def is_busy(self) -> bool:
        return self.is_stale or self._worker.is_busy

    def show_drawing(self, draw: Draw | None) -> None:
        """With none, the hint is shown."""
        self._draw = draw
        self.invalidate()

    def refresh(self) -> None:
        if self._draw:
            size = (max(self.width(), 200) / DPI, max(self.height(), 100) / DPI)
            self._worker.submit(partial(_render, self._draw, size, self.devicePixelRatioF(), is_dark()), self._take)
        else:
            self._worker.discard()
            self._take(None)

    def resizeEvent(self, _event: QResizeEvent) -> None:
        self.invalidate()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (picture := self.picture) and event.button() == Qt.MouseButton.LeftButton:
            across, down = event.position().x() / self.width(), event.position().y() / self.height()
            self.clicked.emit(picture.chart, across * picture.width, (1 - down) * picture.height)

    def paintEvent(self, _event: QPaintEvent) -> None:
        with painter_on(self) as painter:
            if picture := self.picture:
                image = QImage(picture.pixels, picture.width, picture.height, QImage.Format.Format_RGBA8888)
                painter.drawImage(QRectF(self.rect()), image)
                _write(painter, picture, self.width(), self.height())
            else:
                painter.fillRect(self.rect(), QColor(colours().base))
                painter.setPen(QColor(colours().muted))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect(), flags, "Drawing…" if self._draw else self._hint)

    def _take(self, picture: Picture | None) -> None:
        self.picture = picture
        self.update()


def _render(draw: Draw, inches: tuple[float, float], pixel_ratio: float, dark: bool) -> Picture:
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    from mineplanner.charts.sheet import take_labels

    figure = Figure(figsize=inches, dpi=DPI * pixel_ratio)
    canvas = FigureCanvasAgg(figure)
    chart = draw(figure, dark)
    labels = take_labels(figure)
    pixels, (width, height) = canvas.print_to_buffer()
    return Picture(figure, chart, labels, pixels, width, height)


def _write(painter: QPainter, picture: Picture, width: int, height: int) -> None:
    """Stretched like the picture, while the one for a new size is on its way."""
    across, down = (width, height) / (picture.figure.get_size_inches() * 72)
    points_per_pixel = 72 / painter.device().logicalDpiY()
    for label in picture.labels:
        painter.setTransform(QTransform.fromTranslate(label.x * across, round(label.y * down)).rotate(-label.angle))
        painter.setFont(_font(label.size * min(across, down) * points_per_pixel, label.bold))
        painter.setPen(QColor(label.colour))
        painter.drawText(0, 0, label.text)


@lru_cache(maxsize=64)
def _font(points: float, bold: bool) -> QFont:
    """Unhinted, so that a text is as wide as the chart measured it."""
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

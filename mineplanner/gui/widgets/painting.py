"""Helpers for paint events."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from PySide6.QtCore import QRect, Qt, QTimer
from PySide6.QtGui import QColor, QPaintDevice, QPainter, QPixmap

from mineplanner.gui.theme import colours


@contextmanager
def reporting_errors() -> Iterator[None]:
    """Catch an error in a paint event, and report it once the painting is over.

    An error that left the event would stay pending while Qt paints other widgets, and PySide crashes on that.
    """
    try:
        yield
    except Exception as error:
        QTimer.singleShot(0, partial(sys.excepthook, type(error), error, error.__traceback__))


@contextmanager
def painter_on(device: QPaintDevice) -> Iterator[QPainter]:
    """Yield a painter for a paint event, whose errors are reported afterwards."""
    with QPainter(device) as painter, reporting_errors():
        yield painter


def transparent_pixmap(width: int, height: int, pixel_ratio: float) -> QPixmap:
    pixmap = QPixmap(max(1, round(width * pixel_ratio)), max(1, round(height * pixel_ratio)))
    pixmap.setDevicePixelRatio(pixel_ratio)
    pixmap.fill(Qt.GlobalColor.transparent)
    return pixmap


def paint_placeholder(painter: QPainter, area: QRect, text: str) -> None:
    """Fill an empty view with a text that says what to do next."""
    painter.fillRect(area, QColor(colours().base))
    painter.setPen(QColor(colours().muted))
    painter.drawText(area, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, text)

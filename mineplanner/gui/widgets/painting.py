"""Painting that cannot take the program down with it."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPaintDevice, QPainter, QPixmap


@contextmanager
def reporting_errors() -> Iterator[None]:
    """Report an error in a paint event once the painting is over.

    One that left the event would stay pending while Qt calls the other widgets' painters, and PySide crashes on that.
    """
    try:
        yield
    except Exception as error:
        QTimer.singleShot(0, partial(sys.excepthook, type(error), error, error.__traceback__))


@contextmanager
def painter_on(device: QPaintDevice) -> Iterator[QPainter]:
    with QPainter(device) as painter, reporting_errors():
        yield painter


def transparent_pixmap(width: int, height: int, pixel_ratio: float) -> QPixmap:
    pixmap = QPixmap(max(1, round(width * pixel_ratio)), max(1, round(height * pixel_ratio)))
    pixmap.setDevicePixelRatio(pixel_ratio)
    pixmap.fill(Qt.GlobalColor.transparent)
    return pixmap

"""Fonts with their measures, and the plates that text stands on."""

from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF

from mineplanner.gui.network.painting.brush import Brush, Colour
from mineplanner.model import wording

LONGEST_TEXT = 48
# In per cent: within a degree of plumb.
NEARLY_VERTICAL = 5700


def short(text: str, longest: int = LONGEST_TEXT) -> str:
    """Return the text on one line, cut with an ellipsis if it is longer than `longest`."""
    text = " ".join(text[: 2 * longest].split())
    return text if len(text) <= longest else f"{text[: longest - 1]}…"


def gradient_text(per_cent: float) -> str:
    return "vertical" if per_cent > NEARLY_VERTICAL else f"{wording.number(round(per_cent, 1))}%"


def height_text(z: float) -> str:
    return f"z {wording.metres(z)}"


class Font:
    """A font with its measures."""

    def __init__(self, font: QFont) -> None:
        metrics = QFontMetricsF(font)
        self.font, self.height, self.cap_height = font, metrics.height(), metrics.capHeight()
        self.width = lru_cache(maxsize=20_000)(metrics.horizontalAdvance)
        self.elided = lambda text, width: metrics.elidedText(text, Qt.TextElideMode.ElideRight, width)

    def write(self, brush: Brush, text: str, left: float, middle: float, colour: Colour) -> None:
        brush.painter.setFont(self.font)
        brush.painter.setPen(QColor(colour))
        brush.painter.drawText(QPointF(round(left), round(middle + self.cap_height / 2)), text)


def label_font(*, bold: bool = False, scale: float = 0.92) -> Font:
    return _label_font(QFont().toString(), bold, scale)


@lru_cache(maxsize=16)
def _label_font(description: str, bold: bool, scale: float) -> Font:
    font = QFont()
    font.fromString(description)
    font.setBold(bold)
    font.setPointSizeF(font.pointSizeF() * scale)
    return Font(font)


def plate(brush: Brush, rect: QRectF, fill: Colour, rim: Colour | None = None, radius: float = 3) -> None:
    brush.painter.setPen(QColor(rim) if rim else Qt.PenStyle.NoPen)
    brush.painter.setBrush(QColor(fill))
    brush.painter.drawRoundedRect(rect, radius, radius)

"""The small pictures that mark items. Each differs in shape, not in colour alone."""

from functools import lru_cache

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPixmap

from mineplanner.charts.palette import LATE
from mineplanner.gui.network.painting.primitives import text_colour_on
from mineplanner.gui.theme import Colours, icon
from mineplanner.gui.widgets.painting import transparent_pixmap

BADGE = 17
ACCESS = 17
MACHINE = 21

# The icon of each badge, and its colour in `Colours`.
BADGES = {
    "error": ("alert", "error"),
    "warning": ("alert-outline", "warning"),
    "due": ("flag-variant", "text"),
    "locked": ("lock", "muted"),
    "pinned": ("pin", "accent"),
    "not_before": ("clock-outline", "muted"),
    "missed_target": ("flag-variant", "warning"),
    "stack": ("layers-triple-outline", "muted"),
}
MACHINE_ICONS = {"driving": "pickaxe", "transported": "truck", "waiting": "pause", "down": "wrench"}


@lru_cache(maxsize=128)
def symbol(name: str, theme: Colours, ratio: float) -> QPixmap:
    """Return the picture of a key of `BADGES`, or of "late", "job" or "access"."""
    if name == "job":
        return job_symbol(13, 1, theme.muted, theme.text, ratio)
    if name == "access":
        return _access(theme, ratio)
    if name == "late":
        return _on_disc("exclamation-thick", "", LATE, theme.base, BADGE, ratio)
    return _on_disc(*BADGES[name], theme.base, theme.base, BADGE, ratio)


@lru_cache(maxsize=256)
def machine_symbol(activity: str, colour: str, theme: Colours, ratio: float) -> QPixmap:
    return _on_disc(MACHINE_ICONS[activity], "", colour, theme.base, MACHINE, ratio, inset=4)


@lru_cache(maxsize=128)
def dot(size: int, fill: str, rim: str, ratio: float, *, square: bool = False) -> QPixmap:
    pixmap = transparent_pixmap(size, size, ratio)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(rim), 1.3))
        painter.setBrush(QColor(fill))
        (painter.drawRect if square else painter.drawEllipse)(QRectF(0.7, 0.7, size - 1.4, size - 1.4))
    return pixmap


@lru_cache(maxsize=512)
def job_symbol(size: int, share: float, fill: str, rim: str, ratio: float, ground: str = "transparent") -> QPixmap:
    """Return a diamond that is filled from the bottom up to a share of its height."""
    pixmap, middle, far = transparent_pixmap(size, size, ratio), size / 2, size - 0.8
    corners = [QPointF(middle, 0.8), QPointF(far, middle), QPointF(middle, far), QPointF(0.8, middle)]
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(rim), 1.2))
        for colour, top in ((ground, 0), (fill, size * (1 - share))):
            painter.setClipRect(QRectF(0, top, size, size))
            painter.setBrush(QColor(colour))
            painter.drawConvexPolygon(corners)
    return pixmap


def _access(theme: Colours, ratio: float) -> QPixmap:
    """Return the sign for a shaft on mine plans, which is a half-filled square."""
    pixmap = QPixmap(dot(ACCESS, theme.base, theme.base, ratio, square=True))
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        square = QRectF(2, 2, ACCESS - 4, ACCESS - 4)
        painter.setPen(QPen(QColor(theme.text), 2, j=Qt.PenJoinStyle.MiterJoin))
        painter.drawRect(square)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(theme.text))
        painter.drawConvexPolygon([QPointF(square.bottomLeft()), square.topRight(), square.bottomRight()])
    return pixmap


def _on_disc(name: str, role: str, fill: str, rim: str, size: int, ratio: float, inset: int = 2) -> QPixmap:
    """Return an icon on a disc. With no `role`, the icon is black or white to suit the disc."""
    glyph = transparent_pixmap(size, size, ratio)
    with QPainter(glyph) as painter:
        inset = 1 if role else inset
        icon(name, role or "text").paint(painter, QRect(inset, inset, size - 2 * inset, size - 2 * inset))
        if not role:
            painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceIn)
            painter.fillRect(0, 0, size, size, text_colour_on(fill))
    pixmap = QPixmap(dot(size, fill, rim, ratio))
    with QPainter(pixmap) as painter:
        painter.drawPixmap(0, 0, glyph)
    return pixmap

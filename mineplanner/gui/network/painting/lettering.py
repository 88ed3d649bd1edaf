"""Placing and drawing text where there is room for it."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPixmap

from mineplanner.gui.network.camera import Pixel
from mineplanner.gui.network.painting.brush import Brush, Colour, blank, faded, ink_on
from mineplanner.gui.network.painting.space import Box, Space
from mineplanner.gui.network.painting.symbols import BADGE
from mineplanner.gui.theme import colours

LONGEST_TEXT = 48
PADDING = 3


def short(text: str, longest: int = LONGEST_TEXT) -> str:
    text = " ".join(text[: 2 * longest].split())
    return text if len(text) <= longest else f"{text[: longest - 1]}…"


class Face:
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


def face(*, bold: bool = False, scale: float = 0.92) -> Face:
    return _face(QFont().toString(), bold, scale)


@lru_cache(maxsize=16)
def _face(description: str, bold: bool, scale: float) -> Face:
    font = QFont()
    font.fromString(description)
    font.setBold(bold)
    font.setPointSizeF(font.pointSizeF() * scale)
    return Face(font)


def plate(brush: Brush, rect: QRectF, fill: Colour, rim: Colour | None = None, radius: float = 3) -> None:
    brush.painter.setPen(QColor(rim) if rim else Qt.PenStyle.NoPen)
    brush.painter.setBrush(QColor(fill))
    brush.painter.drawRoundedRect(rect, radius, radius)


class Notice(NamedTuple):
    """Badges with bold text, of which `texts` has the fullest first. Only an urgent text may cover a line."""

    badges: Sequence[QPixmap]
    texts: Sequence[str]
    colour: Colour
    is_urgent: bool = False


class Letterer:
    """First come, first placed: callers begin with what matters most."""

    def __init__(self, brush: Brush, space: Space) -> None:
        self.brush, self.space = brush, space
        self.plain, self.bold, self.tiny = face(), face(bold=True), face(bold=True, scale=0.8)
        self._base = colours().base

    def name(self, text: str, at: Pixel, sides: Sequence[Pixel], gap: float, colour: Colour) -> None:
        """Quiet text, left out unless it is clear of every line."""
        width, height = self.plain.width(text), self.plain.cap_height + 3
        if box := self.space.claim(_beside(at, sides, gap, width, height)):
            self.plain.write(self.brush, text, box[0], box[1] + height / 2, colour)

    def notice(self, notice: Notice, at: Pixel, sides: Sequence[Pixel], gap: float) -> str | None:
        """Gives the text that found room. It gets shorter before it covers a line, and the badges stay to the last."""
        tries = [(text, False) for text in notice.texts]
        tries += [(text, True) for text in notice.texts[-1:] if notice.is_urgent]
        tries += [("", False), ("", True)] if notice.badges else []
        for text, over_lines in tries:
            if self._try_notice(notice, text, at, sides, gap, over_lines=over_lines):
                return text
        return None

    def _try_notice(
        self, notice: Notice, text: str, at: Pixel, sides: Sequence[Pixel], gap: float, *, over_lines: bool
    ) -> bool:
        indent = BADGE * len(notice.badges)
        width, height = indent + (self.bold.width(text) + 2 * PADDING if text else 0), BADGE - 4
        boxes = _beside(at, sides, gap, width, height)
        if text and indent:
            boxes = (box for each in boxes for box in _with_an_end_at(each, at[0]))
        if (box := self.space.claim(boxes, over_lines=over_lines)) is None:
            return False
        # The badges are at the end that is nearer to their item.
        left, middle, badges_lead = box[0], box[1] + height / 2, box[0] + width / 2 >= at[0]
        if text:
            plate(self.brush, QRectF(*box), faded(self._base, 0.85))
            self.bold.write(self.brush, text, left + indent * badges_lead + PADDING, middle, notice.colour)
        for number, badge in enumerate(notice.badges):
            x = left + number * BADGE if badges_lead else left + width - (number + 1) * BADGE
            self.brush.painter.drawPixmap(round(x), round(middle - BADGE / 2), badge)
        return True

    def tag(self, text: str, at: Pixel, sides: Sequence[Pixel], gap: float, fill: Colour) -> None:
        """Text on a coloured plate; with no sides, right on the spot."""
        picture = _tag_picture(
            text,
            QColor(fill).name(),
            self._base,
            self.bold if sides else self.tiny,
            self.brush.ratio,
            is_round=not sides,
        )
        size = picture.deviceIndependentSize()
        if box := self.space.claim(_beside(at, sides or [(0, 0)], gap, size.width(), size.height()), over_lines=True):
            self.brush.painter.drawPixmap(round(box[0]), round(box[1]), picture)


@lru_cache(maxsize=2000)
def _tag_picture(text: str, fill: str, rim: str, lettering: Face, ratio: float, *, is_round: bool) -> QPixmap:
    # Odd, so that it is centred on the middle of a pixel, as lines are.
    height = round(lettering.cap_height + 7) | 1
    width = max(height, round(lettering.width(text) + 2 * PADDING + 2) | 1)
    picture = blank(width, height, ratio)
    with QPainter(picture) as painter:
        brush = Brush(painter, (width, height))
        plate(brush, QRectF(0.5, 0.5, width - 1, height - 1), fill, rim, height / 2 if is_round else 3)
        lettering.write(brush, text, (width - lettering.width(text)) / 2, height / 2, ink_on(fill))
    return picture


def _beside(at: Pixel, sides: Sequence[Pixel], gap: float, width: float, height: float) -> Iterator[Box]:
    """Boxes whose nearest edge or corner lies `gap` from the spot, in each of the directions."""
    for right, down in sides:
        yield (
            at[0] + right * gap - _share_before(right) * width,
            at[1] + down * gap - _share_before(down) * height,
            width,
            height,
        )


def _share_before(direction: float) -> float:
    """How much of a box lies before the point it hangs from: half where it is straight above or beside."""
    return 1.0 if direction < -1 / 3 else 0.0 if direction > 1 / 3 else 0.5 - 1.5 * direction


def _with_an_end_at(box: Box, x: float) -> list[Box]:
    """A box that is centred on its item is shifted to either side, so that its badge is over the item."""
    left, top, width, height = box
    if not left < x < left + width:
        return [box]
    return [(x - BADGE / 2, top, width, height), (x + BADGE / 2 - width, top, width, height)]

"""A plan view of the imported mine. The wheel zooms, a drag pans, and a click makes a crossing an access."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF, QTransform, QWheelEvent
from PySide6.QtWidgets import QFrame

from mineplanner.charts.time_axis import round_step
from mineplanner.files.importing.flaws import Flaw
from mineplanner.files.importing.import_report import ImportReport, Revision
from mineplanner.files.importing.topology import parts_of
from mineplanner.gui.theme import colours
from mineplanner.gui.widgets.labels import escape_markup
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.project import Project
from mineplanner.model.wording import metres

MARGIN = 36
PICK_RADIUS = 9
LABEL_GAP = 9
SHORTEST_BAR = 50
MAX_DOTS = 800
MAX_LABELS = 12
MAX_SMOOTH_POINTS = 20_000
ZOOMS = (0.5, 10_000.0)
MAX_MARKS = 2000
# The theme's colour for each kind of line, in the order of painting.
COLOURS = {
    "walls": "muted",
    "gone": "error",
    "in the project": "line",
    "unchanged": "line",
    "driven": "muted",
    "imported": "accent",
    "changed": "accent",
    "new": "good",
    "not connected": "warning",
}


class MinePreview(QFrame):
    crossing_clicked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setAccessibleName("Plan of the imported mine")
        self.setMinimumSize(300, 160)
        self.setMouseTracking(True)
        self._crossings: tuple[Crossing, ...] = ()
        self._lines: dict[str, list[QPolygonF]] = {}
        self._marks: Sequence[Flaw] = ()
        self._shown: Flaw | None = None
        self._bounds, self._is_smooth = QRectF(), True
        self._zoom, self._shift = 1.0, QPointF()
        self._pressed: tuple[QPointF, QPointF] | None = None

    def show_mine(self, project: Project | None, before: Project, report: ImportReport) -> None:
        """Show the mine. The zoom stays, unless the mine's extent has changed or it was zoomed to a flaw."""
        project = project or Project()
        self._crossings, self._lines = project.crossings, {kind: [] for kind in COLOURS}
        lines: list[tuple[str, Any]] = [("walls", wall.tolist()) for wall in report.walls]
        lines += (("gone", line) for line in (report.revision.gone if report.revision else ()))
        for rank, part in enumerate(parts_of(project)):
            is_joined = any(name in before.crossing_by_id for name in part.crossings) if before.headings else not rank
            for heading in (project.heading_by_id[name] for name in part.headings):
                lines.append((_kind_of(heading, is_joined, before, report.revision), project.line(heading)))
        points = [crossing.point for crossing in project.crossings]
        for kind, line in lines:
            self._lines[kind].append(QPolygonF([QPointF(x, y) for x, y, _ in line]))
            points += line
        self._is_smooth = len(points) < MAX_SMOOTH_POINTS
        low, high = (extreme(points or [(0, 0, 0)], axis=0) for extreme in (np.min, np.max))
        if (bounds := QRectF(QPointF(*low[:2]), QPointF(*high[:2]))) != self._bounds or self._shown:
            self._bounds, self._zoom, self._shift, self._shown = bounds, 1.0, QPointF(), None
        self.update()

    def mark(self, flaws: Sequence[Flaw]) -> None:
        self._marks = flaws[:MAX_MARKS]
        self.update()

    def zoom_to(self, flaw: Flaw) -> None:
        self._shown, self._zoom, self._shift = flaw, 1.0, QPointF()
        self._zoom = min(max(min(self.width(), self.height()) / flaw.span / self._to_screen().m11(), 1.0), ZOOMS[1])
        self._shift = QRectF(self.rect()).center() - self._to_screen().map(QPointF(*flaw.place[:2]))
        self.update()

    def place_of(self, crossing: Crossing) -> QPointF:
        return self._to_screen().map(QPointF(crossing.x, crossing.y))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours().base))
            if self._crossings:
                self._paint_lines(painter)
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self._paint_crossings(painter)
                self._paint_marks(painter)
                self._paint_legend(painter)
        super().paintEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        zoom = min(max(self._zoom * 1.25 ** (event.angleDelta().y() / 120), ZOOMS[0]), ZOOMS[1])
        anchor = event.position() - QRectF(self.rect()).center()
        self._zoom, self._shift = zoom, anchor - (anchor - self._shift) * (zoom / self._zoom)
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = (event.position(), self._shift)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed:
            self._shift = self._pressed[1] + event.position() - self._pressed[0]
            self.update()
            return
        crossing = self._crossing_at(event.position())
        self.setCursor(Qt.CursorShape.PointingHandCursor if crossing else Qt.CursorShape.ArrowCursor)
        self.setToolTip(escape_markup(f"{crossing.id}, at a height of {metres(crossing.z)}") if crossing else "")

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        is_click = self._pressed and (event.position() - self._pressed[0]).manhattanLength() < 4
        self._pressed = None
        if (
            is_click
            and event.button() == Qt.MouseButton.LeftButton
            and (crossing := self._crossing_at(event.position()))
        ):
            self.crossing_clicked.emit(crossing.id)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._zoom, self._shift = 1.0, QPointF()
        self.update()

    def _to_screen(self) -> QTransform:
        room = QRectF(self.rect()).adjusted(MARGIN, MARGIN, -MARGIN, -MARGIN)
        metres_per_pixel = max(self._bounds.width() / room.width(), self._bounds.height() / room.height()) or 1.0
        scale = self._zoom / metres_per_pixel
        middle, centre = self._bounds.center(), room.center() + self._shift
        return QTransform(scale, 0, 0, -scale, centre.x() - scale * middle.x(), centre.y() + scale * middle.y())

    def _crossing_at(self, position: QPointF) -> Crossing | None:
        """Return the crossing under the pointer. Of several above one another, as in a shaft, it is the highest."""
        to_screen = self._to_screen()
        spot, radius = to_screen.inverted()[0].map(position), PICK_RADIUS / to_screen.m11()
        x, y = spot.x(), spot.y()
        near = [(math.hypot(each.x - x, each.y - y), -each.z, at) for at, each in enumerate(self._crossings)]
        gap, _, at = min(near, default=(math.inf, 0, 0))
        return self._crossings[at] if gap <= radius else None

    def _paint_lines(self, painter: QPainter) -> None:
        to_screen = self._to_screen()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, self._is_smooth)
        for kind, lines in self._lines.items():
            painter.setPen(_pen(kind, 1.6 if self._is_smooth and kind != "walls" else 0))
            for line in lines:
                painter.drawPolyline(to_screen.map(line))

    def _paint_crossings(self, painter: QPainter) -> None:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colours().text))
        for crossing in self._crossings if len(self._crossings) <= MAX_DOTS else ():
            painter.drawEllipse(self.place_of(crossing), 1.7, 1.7)
        accesses = [crossing for crossing in self._crossings if crossing.access]
        painter.setPen(QColor(colours().text))
        painter.setBrush(QColor(colours().good))
        for crossing in accesses[:MAX_DOTS]:
            _paint_access(painter, self.place_of(crossing))
            if len(accesses) <= MAX_LABELS:
                place, text = self.place_of(crossing), crossing.id[:30]
                width = painter.fontMetrics().horizontalAdvance(text)
                fits = place.x() + LABEL_GAP + width < self.width()
                painter.drawText(place + QPointF(LABEL_GAP if fits else -LABEL_GAP - width, -5), text)

    def _paint_marks(self, painter: QPainter) -> None:
        to_screen = self._to_screen()
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for flaws, radius in ((self._marks, 6), ([self._shown] if self._shown else [], 14)):
            painter.setPen(QPen(QColor(colours().error), radius / 6))
            for flaw in flaws:
                painter.drawEllipse(to_screen.map(QPointF(*flaw.place[:2])), radius, radius)

    def _paint_legend(self, painter: QPainter) -> None:
        """Paint the legend at the top, and a scale bar at the bottom."""
        x, y = 10.0, 14.0
        for kind in (kind for kind in COLOURS if self._lines[kind]):
            painter.setPen(_pen(kind, 1 if kind == "walls" else 2.5))
            painter.drawLine(QPointF(x, y), QPointF(x + 14, y))
            x = _paint_word(painter, x + 20, y, kind)
        painter.setBrush(QColor(colours().good))
        _paint_access(painter, QPointF(x + 6, y))
        _paint_word(painter, x + 18, y, "access")
        scale, y = self._to_screen().m11(), self.height() - 14.0
        length = round_step(SHORTEST_BAR / scale)
        painter.drawPolyline(
            [QPointF(10, y - 4), QPointF(10, y), QPointF(10 + length * scale, y), QPointF(10 + length * scale, y - 4)]
        )
        _paint_word(painter, 16 + length * scale, y - 2, metres(length))


def _kind_of(heading: Heading, is_joined: bool, before: Project, revision: Revision | None) -> str:
    if revision:
        return "new" if heading.id in revision.new else "changed" if heading.id in revision.changed else "unchanged"
    if before.heading_by_id.get(heading.id) == heading:
        return "in the project"
    return "driven" if heading.driven else "imported" if is_joined else "not connected"


def _pen(kind: str, width: float) -> QPen:
    style = Qt.PenStyle.DotLine if kind == "gone" else Qt.PenStyle.SolidLine
    return QPen(QColor(getattr(colours(), COLOURS[kind])), width, style)


def _paint_access(painter: QPainter, place: QPointF) -> None:
    painter.drawPolygon([place + QPointF(*corner) for corner in ((0, -7), (6, 4), (-6, 4))])


def _paint_word(painter: QPainter, x: float, y: float, word: str) -> float:
    """Paint a word of the legend, and return the x at which the next entry may start."""
    painter.setPen(QColor(colours().muted))
    painter.drawText(QPointF(x, y + painter.fontMetrics().capHeight() / 2), word)
    return x + painter.fontMetrics().horizontalAdvance(word) + 16

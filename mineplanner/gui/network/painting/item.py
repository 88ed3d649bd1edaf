"""The whole mine as one item of the scene. Its picture is kept, so that moving the pointer repaints next to nothing."""

from collections.abc import Callable

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPixmap
from PySide6.QtWidgets import QGraphicsItem, QStyleOptionGraphicsItem, QWidget

from mineplanner.gui.network.frame import Frame
from mineplanner.gui.network.painting import furniture, mine, work
from mineplanner.gui.network.painting.brush import blank
from mineplanner.gui.network.painting.canvas import Canvas
from mineplanner.gui.network.painting.labels import Labels
from mineplanner.gui.network.painting.legend import Legend
from mineplanner.gui.network.sheet import Sheet
from mineplanner.gui.theme import colours


class MineItem(QGraphicsItem):
    def __init__(self, sheet: Sheet, frame: Callable[[], Frame], legend: Callable[[], Legend]) -> None:
        super().__init__()
        self._sheet, self._frame, self._legend = sheet, frame, legend
        self._bounds = QRectF()
        self._picture = QPixmap()
        self._pictured: object = None

    def set_bounds(self, bounds: QRectF) -> None:
        if bounds != self._bounds:
            self.prepareGeometryChange()
            self._bounds = bounds

    def forget_picture(self) -> None:
        self._pictured = None

    def boundingRect(self) -> QRectF:
        return self._bounds

    def paint(self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None) -> None:
        frame, ratio = self._frame(), painter.device().devicePixelRatioF()
        if (wanted := (frame, ratio, colours())) != self._pictured:
            self._repaint(frame, ratio)
            self._pictured = wanted
        painter.resetTransform()
        painter.drawPixmap(0, 0, self._picture)

    def _repaint(self, frame: Frame, ratio: float) -> None:
        self._picture = blank(*frame.camera.size, ratio)
        with QPainter(self._picture) as painter:
            self._paint_layers(Canvas(painter, frame, self._sheet))

    def _paint_layers(self, canvas: Canvas) -> None:
        plan, time, camera = canvas.plan, canvas.workspace.time, canvas.frame.camera
        whereabouts = plan.whereabouts(time) if plan and time is not None else []
        mine.paint_other_levels(canvas)
        mine.paint_halos(canvas)
        mine.paint_headings(canvas)
        if plan and canvas.colouring:
            work.paint_drives(canvas, plan, canvas.colouring)
        mine.paint_crossings(canvas)
        if plan:
            work.paint_journeys(canvas, plan, whereabouts)
        mine.paint_links(canvas)
        reserved = (self._legend().rect, furniture.compass_rect(camera), furniture.footer_rect(camera))
        Labels(canvas, reserved).paint(whereabouts)

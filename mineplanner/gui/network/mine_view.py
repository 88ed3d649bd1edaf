"""The view that paints the mine and its plan, with the grid behind and the legend in front."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPointF, QRect, QRectF
from PySide6.QtGui import QColor, QPainter, QPixmap
from PySide6.QtWidgets import QGraphicsItem, QStyleOptionGraphicsItem, QWidget

from mineplanner.gui.network.camera_view import LARGEST_FITTED_SCALE, CameraView, Margins
from mineplanner.gui.network.painting import mine, overlays
from mineplanner.gui.network.painting.backdrop import BackdropPicture
from mineplanner.gui.network.painting.context import PaintContext
from mineplanner.gui.network.painting.legend import MARGIN, ROW, Legend, LegendContents
from mineplanner.gui.network.painting.map_labels import MapLabels
from mineplanner.gui.network.painting.primitives import BatchPainter
from mineplanner.gui.network.scene.camera import Array, Camera, Pixel, Projection
from mineplanner.gui.network.scene.colouring import ColourBy
from mineplanner.gui.network.scene.screen_geometry import ScreenGeometry
from mineplanner.gui.network.scene.state import MapState
from mineplanner.gui.theme import colours
from mineplanner.gui.widgets.painting import reporting_errors, transparent_pixmap
from mineplanner.gui.workspace import Workspace
from mineplanner.model.problems import Item
from mineplanner.model.project import Project

# What is revealed is enlarged until a typical heading has this length, which leaves room for names.
READABLE_PIXELS = 60
LEGEND_WIDTH = 110


class MineView(CameraView):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.state = MapState(workspace, self)
        self.backdrop = BackdropPicture()
        self._screen_geometry: ScreenGeometry | None = None
        self._legend = Legend(LegendContents.of(self.state, self.screen_geometry))
        self._item = MineItem(self.state, lambda: self.screen_geometry, lambda: self.legend)
        self.scene().addItem(self._item)
        self.state.changed.connect(self._picture_changed)
        workspace.document.changed.connect(self._follow_project)
        workspace.document.opened.connect(self._show_opened)
        workspace.reveal_requested.connect(self.reveal)
        self._show_opened()

    @property
    def screen_geometry(self) -> ScreenGeometry:
        screen, geometry, filter_mask = self._screen_geometry, self.state.geometry, self.state.filter_mask
        camera, z_range = self.camera, self.state.display.z_range
        if not (screen and screen.geometry is geometry and screen.filter_mask is filter_mask) or (
            screen.camera,
            screen.z_range,
        ) != (
            camera,
            z_range,
        ):
            self._screen_geometry = screen = ScreenGeometry(geometry, camera, z_range, filter_mask)
        return screen

    @property
    def legend(self) -> Legend:
        if (contents := LegendContents.of(self.state, self.screen_geometry)) != self._legend.contents:
            self._legend = Legend(contents)
        return self._legend

    def content(self) -> Array:
        screen, backdrop, size = self.screen_geometry, self.workspace.project.backdrop, self.backdrop.size
        if not len(screen.crossings) and backdrop and size:
            return np.array([(x, y, 0) for x, y in backdrop.corners(*size)])
        return screen.shown_points

    def margins(self) -> Margins:
        # The legend grows when the plan arrives, and the mine should not jump then.
        legend, bottom = self.legend, overlays.FOOTER + 16
        if legend.is_column:
            return (max(LEGEND_WIDTH, legend.rect.right()) + 30, 26, 90, bottom)
        rows = 1 + (len(self.workspace.project.machines) * 70 + 250 > self.viewport().width())
        return (56, max(MARGIN + rows * ROW, legend.rect.bottom()) + 26, 56, bottom)

    def set_camera(self, camera: Camera) -> None:
        super().set_camera(camera)
        self._update_item_bounds()

    def items_labelled_at(self, pixel: Pixel) -> list[Item]:
        """Return the item whose name or badge is painted at the pixel, if there is one."""
        return [item for item, rect in self._item.item_rects if rect.contains(*pixel)][:1]

    def reveal(self, item: Item) -> None:
        """Bring the item into view, moving the camera only as far as is needed to make it readable."""
        points = self._points_of(item)
        if not len(points):
            return
        z_range, z = self.state.display.z_range, points[:, 2]
        if z_range and (z.max() < z_range.low or z.min() > z_range.high):
            self.state.set_display(z_range=None)
        work = self.workspace.project.work_by_id.get(item.id) if item.kind in ("heading", "job") else None
        if work and not self.workspace.passes(work):
            self.workspace.set_filter({})
        camera, typical = self.camera, self.screen_geometry.typical_pixels
        is_readable = typical >= READABLE_PIXELS / 3 or item.kind == "machine"
        if not (is_readable and camera.sees(camera.to_screen(points), -overlays.FOOTER).all()):
            enlarged = min(camera.scale * READABLE_PIXELS / max(typical, 1e-3), LARGEST_FITTED_SCALE)
            self.frame_points(points, camera.scale if is_readable else max(camera.scale, enlarged))

    @reporting_errors()
    def drawBackground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        camera, display, backdrop = self.camera, self.state.display, self.workspace.project.backdrop
        painter.save()
        painter.resetTransform()
        painter.fillRect(self.viewport().rect(), QColor(colours().base))
        if display.grid and camera.is_3d and len(bounds := self.state.geometry.bounds):
            overlays.GridBox(camera, bounds).paint(BatchPainter(painter, camera.size))
        elif display.grid and not camera.is_3d:
            overlays.paint_grid(painter, camera, fine=self.shows_fine_grid())
        if backdrop and display.backdrop and camera.projection is Projection.PLAN:
            self.backdrop.paint(painter, camera, backdrop)
        painter.restore()

    @reporting_errors()
    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        painter.save()
        painter.resetTransform()
        self.paint_overlay(BatchPainter(painter, self.camera.size))
        painter.restore()

    def shows_fine_grid(self) -> bool:
        return False

    def paint_overlay(self, painter: BatchPainter) -> None:
        self.legend.paint(painter)
        overlays.paint_compass(painter, self.camera)

    def _points_of(self, item: Item) -> Array:
        if item.kind != "machine":
            return self.state.geometry.points_of([item])
        plan, machine = self.workspace.plan, self.workspace.project.machine_by_id.get(item.id)
        tasks = plan.schedule.tasks_of(item.id) if plan else []
        places = [machine.start if machine else None, *(end for task in tasks for end in (task.source, task.target))]
        return self.state.geometry.points_of(Item("crossing", place) for place in places if place)

    def _picture_changed(self) -> None:
        self._item.invalidate_picture()
        self.viewport().update()

    def _follow_project(self, before: Project) -> None:
        project = self.workspace.project
        self.backdrop.load(project.backdrop, self.workspace.document.path)
        if not before.crossings and len(project.crossings) > 1:
            self.fit()
        elif project.crossings != before.crossings:
            self.stop_fitting()
        self._update_item_bounds()

    def _show_opened(self) -> None:
        colour_by = self.state.display.colour_by
        self.state.set_display(z_range=None, colour_by=ColourBy() if colour_by.is_attribute else colour_by)
        self.reset_camera()

    def _update_item_bounds(self) -> None:
        """Update the item's bounds, with a margin for the labels and rings that reach beyond the lines."""
        camera = self.camera
        points = camera.to_scene(self.state.geometry.points)
        if not len(points):
            self._item.set_bounds(QRectF())
            return
        reach = 20 / camera.scale
        low, high = ([float(pick(points[:, axis])) for axis in (0, 1)] for pick in (np.min, np.max))
        self._item.set_bounds(QRectF(QPointF(*low), QPointF(*high)).adjusted(-reach, -reach, reach, reach))


class MineItem(QGraphicsItem):
    """The whole mine as one item. Its picture is cached, so that moving the pointer repaints very little."""

    def __init__(self, state: MapState, screen: Callable[[], ScreenGeometry], legend: Callable[[], Legend]) -> None:
        super().__init__()
        self._state, self._screen_geometry, self._legend = state, screen, legend
        self.item_rects: list[tuple[Item, QRectF]] = []
        self._bounds = QRectF()
        self._picture = QPixmap()
        self._picture_key: object = None

    def set_bounds(self, bounds: QRectF) -> None:
        if bounds != self._bounds:
            self.prepareGeometryChange()
            self._bounds = bounds

    def invalidate_picture(self) -> None:
        self._picture_key, self.item_rects = None, []

    def boundingRect(self) -> QRectF:
        return self._bounds

    @reporting_errors()
    def paint(self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None) -> None:
        screen, ratio = self._screen_geometry(), painter.device().devicePixelRatioF()
        if (wanted := (screen, ratio, colours())) != self._picture_key:
            self._repaint(screen, ratio)
            self._picture_key = wanted
        painter.resetTransform()
        painter.drawPixmap(0, 0, self._picture)

    def _repaint(self, screen: ScreenGeometry, ratio: float) -> None:
        self._picture = transparent_pixmap(*screen.camera.size, ratio)
        with QPainter(self._picture) as painter:
            self._paint_layers(PaintContext(painter, screen, self._state))

    def _paint_layers(self, context: PaintContext) -> None:
        plan, time, camera = context.plan, context.workspace.time, context.screen.camera
        positions = plan.positions(time) if plan and time is not None else []
        mine.paint_filtered_out(context)
        mine.paint_halos(context)
        mine.paint_headings(context)
        if plan:
            mine.paint_all_routes(context, plan)
            mine.paint_drives(context, plan)
            mine.paint_directions(context, plan)
        mine.paint_end_on(context)
        mine.paint_crossings(context)
        context.layered.paint()
        if plan:
            mine.paint_moves(context, plan, positions)
        mine.paint_links(context)
        mine.paint_handles(context)
        mine.paint_jobs(context)
        reserved = (self._legend().rect, overlays.compass_rect(camera), overlays.footer_rect(camera))
        labels = MapLabels(context, reserved)
        labels.paint(positions)
        self.item_rects = labels.placer.item_rects

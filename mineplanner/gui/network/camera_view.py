"""A graphics view with a camera that zooms about the pointer, pans without limit, and fits the mine."""

import numpy as np
from PySide6.QtCore import QEvent, QRectF, Qt, Signal
from PySide6.QtGui import QInputDevice, QNativeGestureEvent, QResizeEvent, QTransform, QWheelEvent
from PySide6.QtWidgets import QFrame, QGraphicsScene, QGraphicsView

from mineplanner.charts.projection import Viewpoint, default_viewpoint
from mineplanner.gui.network.scene.camera import Array, Camera, Pixel, Projection, as_point, middle_of
from mineplanner.model.values import Point

# A pixel is a metre, so that a few clicks make headings of a believable length.
OPENING_SCALE = 1.0
SMALLEST_SCALE = 1e-7
LARGEST_SCALE = 500.0
LARGEST_FITTED_SCALE = 8.0
# Qt counts pixels in 32 bits.
MAX_PIXELS = 1e9
SCROLL_PIXELS = 1_000_000
ZOOM_PER_NOTCH = 1.25
NOTCH = 120

# Left, top, right and bottom, in pixels.
Margins = tuple[float, float, float, float]


class CameraView(QGraphicsView):
    """The scene is in metres from a local origin, with y down. The camera is stored in the view's transform."""

    projection_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._projection, self._origin = Projection.PLAN, (0.0, 0.0, 0.0)
        self._orbit = self._default_orbit = Viewpoint()
        self._camera_before_3d: Camera | None = None
        self._keeps_fitting = False
        scene = QGraphicsScene(self)
        scene.setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.setScene(scene)
        self.setInteractive(False)
        self.setAcceptDrops(False)
        self.viewport().setAcceptDrops(False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setTransformationAnchor(QGraphicsView.ViewportAnchor.NoAnchor)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)

    def content(self) -> Array:
        """Return the points of the mine that Fit brings into view."""
        raise NotImplementedError

    def margins(self) -> Margins:
        raise NotImplementedError

    @property
    def camera(self) -> Camera:
        transform, size = self.viewportTransform(), (self.viewport().width(), self.viewport().height())
        orbit, offset = self._orbit, (transform.dx(), transform.dy())
        return Camera(self._projection, orbit, self._origin, transform.m11(), offset, size)

    def set_camera(self, camera: Camera) -> None:
        self._projection, self._origin, self._keeps_fitting = camera.projection, camera.origin, False
        self._orbit = camera.orbit if camera.is_3d else self._orbit
        # Scroll bars hold whole pixels, so the offset goes into the transform and they go back to 0.
        transform = QTransform(camera.scale, 0, 0, camera.scale, *camera.offset)
        corner = [(-SCROLL_PIXELS - offset) / camera.scale for offset in camera.offset]
        self.setTransform(transform)
        self.setSceneRect(QRectF(corner[0], corner[1], *[2 * SCROLL_PIXELS / camera.scale] * 2))
        self.horizontalScrollBar().setValue(0)
        self.verticalScrollBar().setValue(0)
        self.viewport().update()

    def fit(self) -> None:
        """Show everything, and keep doing so as the window is resized, until the user moves the camera."""
        points = self.content()
        if len(points):
            self.set_camera(self.camera._replace(origin=as_point(np.round(middle_of(points)))))
            self.frame_points(points, LARGEST_FITTED_SCALE if len(points) > 1 else OPENING_SCALE)
        else:
            self.set_camera(self.camera._replace(origin=(0, 0, 0), scale=OPENING_SCALE, offset=(100, 200)))
        self._keeps_fitting = bool(len(points))

    def stop_fitting(self) -> None:
        self._keeps_fitting = False

    def frame_points(self, points: Array, largest_scale: float) -> None:
        self.frame_scene(self.camera.to_scene(points), largest_scale)

    def frame_scene(self, scene: Array, largest_scale: float) -> None:
        """Zoom and pan so that these points of the scene fill the view within its margins."""
        camera, (left, top, right, bottom) = self.camera, self.margins()
        room = np.maximum(np.subtract(camera.size, (left + right, top + bottom)), np.divide(camera.size, 3) + 1)
        scale = float(np.clip((room / np.maximum(np.ptp(scene, axis=0), 1e-9)).min(), SMALLEST_SCALE, largest_scale))
        middle = np.add(camera.centre, ((left - right) / 2, (top - bottom) / 2))
        x, y = (middle - (scene.min(0) + scene.max(0)) / 2 * scale).tolist()
        self.set_camera(camera._replace(scale=scale, offset=(x, y)))

    def zoom(self, factor: float, about: Pixel | None = None) -> None:
        camera, bounds = self.camera, self.scene().itemsBoundingRect()
        largest = min(LARGEST_SCALE, MAX_PIXELS / max(1.0, bounds.width(), bounds.height()))
        scale = min(max(camera.scale * factor, SMALLEST_SCALE), largest)
        self.set_camera(camera.zoomed(scale, about or camera.centre))

    def zoom_to(self, point: Point, metres: float) -> None:
        """Centre the view on a point of the mine, with about `metres` across its shorter side."""
        self.zoom(min(self.camera.size) / max(metres, 1e-3) / self.camera.scale)
        self.set_camera(self.camera.showing(point, self.camera.centre))

    def set_projection(self, projection: Projection) -> None:
        if projection is self._projection:
            return
        if projection is Projection.THREE_D:
            self._camera_before_3d = None if self._keeps_fitting else self.camera
            if self._orbit == self._default_orbit:  # the user has not chosen one, and the mine may have grown
                self._orbit = self._default_orbit = default_viewpoint(self.content())
        self._projection = projection
        self.fit()
        self.projection_changed.emit()

    def toggle_3d(self) -> None:
        """Switch to the 3D view, or back to the view that was shown before it."""
        left = self._camera_before_3d
        if not self.camera.is_3d:
            self.set_projection(Projection.THREE_D)
            return
        self.set_projection(left.projection if left else Projection.PLAN)
        if left:
            self.set_camera(left)

    def set_viewpoint(self, **changes: float) -> None:
        """Show the whole mine in 3D, with these fields of its `Viewpoint` changed."""
        self.set_projection(Projection.THREE_D)
        self._orbit = self.camera.orbit._replace(**changes)
        self.fit()
        self.projection_changed.emit()

    def reset_camera(self) -> None:
        """Show the plan view of a mine that has just been opened."""
        self._orbit, self._camera_before_3d = self._default_orbit, None
        self.set_projection(Projection.PLAN)
        self.fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Zoom with the wheel. Two fingers on a touch pad pan, or zoom if Ctrl is held."""
        device, slide = event.device(), event.pixelDelta()
        on_pad = device is not None and device.type() == QInputDevice.DeviceType.TouchPad and not slide.isNull()
        if on_pad and not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.set_camera(self.camera.panned(slide.x(), slide.y()))
        else:
            notches = max(-20, min(20, event.angleDelta().y() / NOTCH))
            self.zoom(ZOOM_PER_NOTCH**notches, (event.position().x(), event.position().y()))
        event.accept()

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            self.zoom(1 + event.value(), (event.position().x(), event.position().y()))
            return True
        return super().viewportEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._keeps_fitting:
            self.fit()

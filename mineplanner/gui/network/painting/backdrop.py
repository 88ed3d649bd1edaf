"""The scanned plan behind the map."""

import math
from pathlib import Path, PureWindowsPath

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QImageReader, QPainter

from mineplanner.gui.network.scene.camera import Camera
from mineplanner.model.backdrop import Backdrop
from mineplanner.model.problems import InputError

OPACITY = 0.5
# An A0 sheet scanned at 300 dots an inch needs 560 MB.
MAX_MEGABYTES = 600
LONGEST_SIDE = 8192


def read_picture(path: Path) -> QImage:
    if not _is_file(path):
        raise InputError("the background picture is not there; choose it again", path)
    reader = QImageReader(str(path))
    reader.setDecideFormatFromContent(True)
    reader.setAutoTransform(True)
    QImageReader.setAllocationLimit(MAX_MEGABYTES)
    image = reader.read()
    if image.isNull():
        raise InputError(f"cannot be read as a picture ({reader.errorString()}); save it as PNG or JPEG", path)
    return image


class BackdropPicture:
    """Reads the picture once, and keeps halved copies so that a large scan is quick and smooth when zoomed out."""

    def __init__(self) -> None:
        self.problem = ""
        self._path = ""
        self._project_file: Path | None = None
        self._size = (0, 0)
        self._halvings: list[QImage] = []

    def load(self, backdrop: Backdrop | None, project_file: Path | None) -> None:
        path = backdrop.path if backdrop else ""
        if path == self._path and (self._halvings or project_file == self._project_file):
            return
        self._path, self._project_file, self._halvings, self.problem = path, project_file, [], ""
        try:
            if path:
                self.keep(path, read_picture(_located(path, project_file)))
        except InputError as error:
            self.problem = f"{PureWindowsPath(path).name}: {error.problems[0]}"

    def keep(self, path: str, image: QImage) -> None:
        self._path, self._size, self.problem = path, (image.width(), image.height()), ""
        while max(image.width(), image.height()) > LONGEST_SIDE:
            image = _halved(image)
        self._halvings = [image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)]

    @property
    def size(self) -> tuple[int, int] | None:
        """The size in the file's pixels, or None while there is no picture."""
        return self._size if self._halvings else None

    def paint(self, painter: QPainter, camera: Camera, backdrop: Backdrop) -> None:
        if not self._halvings:
            return
        zoom = backdrop.metres_per_pixel * camera.scale
        painter.save()
        painter.translate(*camera.to_screen((backdrop.x, backdrop.y, 0)).tolist())
        painter.rotate(backdrop.rotation)
        painter.scale(zoom, zoom)
        painter.setOpacity(OPACITY)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawImage(
            QRectF(0, 0, *self._size), self._at_width(self._size[0] * zoom * painter.device().devicePixelRatioF())
        )
        painter.restore()

    def _at_width(self, pixels: float) -> QImage:
        wanted = min(8, max(0, math.floor(math.log2(self._halvings[0].width() / pixels))))
        while len(self._halvings) <= wanted:
            self._halvings.append(_halved(self._halvings[-1]))
        return self._halvings[wanted]


def _located(path: str, project_file: Path | None) -> Path:
    """Return the picture's path. A project that has moved to another computer finds the picture in its own folder."""
    folder = project_file.parent if project_file else Path()
    places = (folder / path, folder / PureWindowsPath(path).name)
    return next(filter(_is_file, places), places[0])


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # a name that is too long, or a folder that may not be read
        return False


def _halved(image: QImage) -> QImage:
    width, height = max(1, image.width() // 2), max(1, image.height() // 2)
    return image.scaled(width, height, mode=Qt.TransformationMode.SmoothTransformation)

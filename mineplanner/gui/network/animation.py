"""The playback of a plan as an animated GIF, which slides, browsers and mail programs all play."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage
from PySide6.QtWidgets import QWidget

from mineplanner.charts.palette import LATE
from mineplanner.gui.network.camera import Array, Camera, middle_of
from mineplanner.gui.network.camera_view import LARGEST_FITTED_SCALE
from mineplanner.gui.network.mine_view import MineView
from mineplanner.gui.network.painting import overlays
from mineplanner.gui.network.painting.brush import Brush, faded, mixed
from mineplanner.gui.network.painting.text import label_font, plate
from mineplanner.gui.network.time_bar import time_text
from mineplanner.gui.theme import colours
from mineplanner.gui.workspace import Workspace

# The frames are laid out at this size, and a finer animation has more pixels for the same picture.
SIZE = (960, 540)
FRAME_MILLISECONDS = 100
LAST_FRAME_MILLISECONDS = 2500
PALETTE_SIZE = 256


class Film(NamedTuple):
    """`turn` is the degrees that a 3D view orbits in all, and `ratio` is the pixels for each pixel of `SIZE`."""

    seconds: int
    turn: float = 0.0
    ratio: int = 1

    @property
    def frame_count(self) -> int:
        return self.seconds * 1000 // FRAME_MILLISECONDS + 1


class Recorder(MineView):
    """A hidden copy of a view. It has its own workspace, so that the user's view and time cursor stay as they are."""

    def __init__(self, view: MineView, film: Film) -> None:
        workspace, source = Workspace(), view.workspace
        workspace.document.open(source.project, source.document.path)
        workspace.show_plan(source.plan)
        workspace.set_filter(source.filter)
        super().__init__(workspace)
        workspace.setParent(self)
        self.film, self.state.display = film, view.state.display
        self.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, on=False)
        self.resize(*SIZE)
        self.show()
        self._pivot = middle_of(self.frame.shown_points)
        self._first_camera = self._camera_like(view)

    def frames(self) -> Iterator[Array]:
        """Yield the pixels of each frame, as rows of red, green and blue. The last shows the whole plan."""
        plan, first = self.workspace.plan, self._first_camera
        for share in np.linspace(0, 1, self.film.frame_count).tolist():
            self.set_camera(first.orbited(first.orbit.turned(share * self.film.turn, 0), self._pivot))
            self.workspace.set_time(share * plan.schedule.makespan if plan and share < 1 else None)
            image = QImage(SIZE[0] * self.film.ratio, SIZE[1] * self.film.ratio, QImage.Format.Format_RGB32)
            image.setDevicePixelRatio(self.film.ratio)
            QWidget.render(self, image)
            image = image.convertToFormat(QImage.Format.Format_RGB888)
            yield np.array(image.constBits()).reshape(image.height(), image.width(), 3)

    def palette_colours(self) -> list[int]:
        """Return the red, green and blue of every colour in use, with blends into the background for smooth edges."""
        ink, plan = colours(), self.state.plan
        machines = plan.colours.values() if plan else ()
        inks = dict.fromkeys(
            (ink.text, ink.muted, ink.accent, ink.warning, LATE, *machines, *self.state.colouring.palette)
        )
        steps = min(12, (PALETTE_SIZE - 2) // len(inks))
        shades = (mixed(colour, ink.base, step / steps) for colour in inks for step in range(steps))
        every = (QColor(ink.base), QColor(ink.grid), *shades)
        return [channel for colour in every for channel in (colour.red(), colour.green(), colour.blue())]

    def paint_overlay(self, brush: Brush) -> None:
        super().paint_overlay(brush)
        overlays.paint_footer(brush, self.camera, self.workspace.project.name)
        if plan := self.workspace.plan:
            time, font = self.workspace.time, label_font(bold=True, scale=1.5)
            text = time_text(plan.project, plan.schedule.makespan if time is None else time)
            rect = QRectF(6, SIZE[1] - overlays.FOOTER - 36, font.width(text) + 12, 32)
            plate(brush, rect, faded(colours().base, 0.88))
            font.write(brush, text, rect.left() + 5, rect.center().y(), colours().text)

    def _camera_like(self, view: MineView) -> Camera:
        """Return a camera on what the view shows. If that is the whole mine, all of it stays in view as it turns."""
        seen, points = view.camera, self.frame.shown_points
        if not seen.sees(seen.to_screen(points)).all():
            closer = seen.zoomed(seen.scale * float(np.divide(SIZE, seen.size).min()), seen.centre)
            return closer.panned(SIZE[0] / 2 - seen.centre[0], SIZE[1] / 2 - seen.centre[1])
        turns = (seen.orbited(seen.orbit.turned(turn, 0), self._pivot) for turn in np.linspace(0, self.film.turn, 25))
        self.set_camera(seen)
        self.frame_scene(
            np.vstack([each.to_screen(points) - seen.offset for each in turns]) / seen.scale, LARGEST_FITTED_SCALE
        )
        return self.camera


def gif_pieces(frames: Iterable[Array], frame_count: int, palette: list[int]) -> Iterator[bytes]:
    """Yield the bytes of a looping GIF, one frame at a time. Each holds only the part that has changed."""
    from PIL import GifImagePlugin, Image

    colour_table = Image.new("P", (1, 1))
    colour_table.putpalette(palette)
    before = None
    for number, pixels in enumerate(frames, start=1):
        picture = Image.fromarray(pixels).quantize(palette=colour_table, dither=Image.Dither.NONE)
        now, header = np.asarray(picture), []
        if before is None:
            header, box = GifImagePlugin.getheader(picture, info={"loop": 0})[0], (0, 0, *picture.size)
        else:
            box = Image.fromarray(now != before).getbbox() or (0, 0, 1, 1)
        is_last, before = number == frame_count, now
        duration = LAST_FRAME_MILLISECONDS if is_last else FRAME_MILLISECONDS
        yield b"".join(
            [*header, *GifImagePlugin.getdata(picture.crop(box), box[:2], duration=duration), b";" * is_last]
        )

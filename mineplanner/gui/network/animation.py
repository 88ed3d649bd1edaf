"""Saving the playback of a plan as an animated GIF, which slides, browsers and mail programs all play."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QObject, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QImage
from PySide6.QtWidgets import QProgressDialog, QWidget

from mineplanner.charts.palette import LATE
from mineplanner.files.storage import require_writable, write_bytes
from mineplanner.gui.network.camera_view import LARGEST_FITTED_SCALE
from mineplanner.gui.network.mine_view import MineView
from mineplanner.gui.network.painting import overlays
from mineplanner.gui.network.painting.primitives import BatchPainter, blended, label_font, paint_box, translucent
from mineplanner.gui.network.scene.camera import Array, Camera, middle_of
from mineplanner.gui.network.time_bar import NO_PLAN, time_text
from mineplanner.gui.theme import colours
from mineplanner.gui.widgets.actions import make_action, set_disabled_reason
from mineplanner.gui.widgets.form_dialog import Parameter, ParameterDialog
from mineplanner.gui.widgets.labels import escape_markup
from mineplanner.gui.widgets.standard_dialogs import ask_save_file, show_error
from mineplanner.gui.workspace import Workspace
from mineplanner.model.backdrop import Degrees
from mineplanner.model.problems import InputError
from mineplanner.model.schedule import Drive

# The frames are laid out at this size, and a finer animation has more pixels for the same picture.
SIZE = (960, 540)
FRAME_MILLISECONDS = 100
LAST_FRAME_MILLISECONDS = 2500
PALETTE_SIZE = 256

TITLE = "Save animation"
ABOUT = "Saves the plan from its start to its end as a GIF, with the view, the colours and the filters that are on now."
RATIOS = {f"{SIZE[0] * ratio} × {SIZE[1] * ratio} pixels": ratio for ratio in (1, 2)}


class AnimationOptions(NamedTuple):
    """`turn` is the degrees that a 3D view orbits in all, and `ratio` is the pixels for each pixel of `SIZE`."""

    seconds: int
    turn: float = 0.0
    ratio: int = 1

    @property
    def frame_count(self) -> int:
        return self.seconds * 1000 // FRAME_MILLISECONDS + 1


class OffscreenView(MineView):
    """A hidden copy of a view. It has its own workspace, so that the user's view and time cursor stay as they are."""

    def __init__(self, view: MineView, options: AnimationOptions) -> None:
        workspace, source = Workspace(), view.workspace
        workspace.document.open(source.project, source.document.path)
        workspace.show_plan(source.plan)
        workspace.set_filter(source.filter)
        super().__init__(workspace)
        workspace.setParent(self)
        self.options, self.state.display = options, view.state.display
        self.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, on=False)
        self.resize(*SIZE)
        self.show()
        self._pivot = middle_of(self.screen_geometry.shown_points)
        self._first_camera = self._camera_like(view)

    def frames(self) -> Iterator[Array]:
        """Yield the pixels of each frame, as rows of red, green and blue. The last shows the whole plan."""
        plan, first = self.workspace.plan, self._first_camera
        for share in np.linspace(0, 1, self.options.frame_count).tolist():
            self.set_camera(first.orbited(first.orbit.turned(share * self.options.turn, 0), self._pivot))
            self.workspace.set_time(share * plan.schedule.makespan if plan and share < 1 else None)
            image = QImage(SIZE[0] * self.options.ratio, SIZE[1] * self.options.ratio, QImage.Format.Format_RGB32)
            image.setDevicePixelRatio(self.options.ratio)
            QWidget.render(self, image)
            image = image.convertToFormat(QImage.Format.Format_RGB888)
            yield np.array(image.constBits()).reshape(image.height(), image.width(), 3)

    def palette_colours(self) -> list[int]:
        """Return the red, green and blue of every colour in use, with blends into the background for smooth edges."""
        theme, plan = colours(), self.state.plan
        machines = plan.colours.values() if plan else ()
        used = dict.fromkeys(
            (theme.text, theme.muted, theme.accent, theme.warning, LATE, *machines, *self.state.colouring.palette)
        )
        steps = min(12, (PALETTE_SIZE - 2) // len(used))
        colour_ids = (blended(colour, theme.base, step / steps) for colour in used for step in range(steps))
        every = (QColor(theme.base), QColor(theme.grid), *colour_ids)
        return [channel for colour in every for channel in (colour.red(), colour.green(), colour.blue())]

    def paint_overlay(self, painter: BatchPainter) -> None:
        super().paint_overlay(painter)
        overlays.paint_footer(painter, self.camera, self.workspace.project.name)
        if plan := self.workspace.plan:
            time, font = self.workspace.time, label_font(bold=True, scale=1.5)
            text = time_text(plan.project, plan.schedule.makespan if time is None else time)
            rect = QRectF(6, SIZE[1] - overlays.FOOTER - 36, font.width(text) + 12, 32)
            paint_box(painter, rect, translucent(colours().base, 0.88))
            font.write(painter, text, rect.left() + 5, rect.center().y(), colours().text)

    def _camera_like(self, view: MineView) -> Camera:
        """Return a camera on what the view shows. If that is the whole mine, all of it stays in view as it turns."""
        seen, points = view.camera, self.screen_geometry.shown_points
        if not seen.sees(seen.to_screen(points)).all():
            closer = seen.zoomed(seen.scale * float(np.divide(SIZE, seen.size).min()), seen.centre)
            return closer.panned(SIZE[0] / 2 - seen.centre[0], SIZE[1] / 2 - seen.centre[1])
        turns = (
            seen.orbited(seen.orbit.turned(turn, 0), self._pivot) for turn in np.linspace(0, self.options.turn, 25)
        )
        self.set_camera(seen)
        self.frame_scene(
            np.vstack([each.to_screen(points) - seen.offset for each in turns]) / seen.scale, LARGEST_FITTED_SCALE
        )
        return self.camera


def gif_chunks(frames: Iterable[Array], frame_count: int, palette: list[int]) -> Iterator[bytes]:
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


class AnimationCommands(QObject):
    def __init__(self, view: MineView) -> None:
        super().__init__(view)
        self._view, self._workspace = view, view.workspace
        self.save = make_action(self, "Save a&nimation…", self._ask, icon="movie-open-outline", tip=ABOUT)
        self._workspace.plan_changed.connect(self._update_actions)
        self._update_actions()

    def _update_actions(self) -> None:
        plan = self._workspace.plan
        has_drives = plan and any(isinstance(task, Drive) for task in plan.schedule.tasks)
        set_disabled_reason(self.save, "" if has_drives else NO_PLAN)

    def _ask(self) -> None:
        parameters = [
            Parameter("seconds", "Seconds", range(1, 121), 15),
            Parameter("size", "Size", tuple(RATIOS), next(iter(RATIOS))),
        ]
        parameters += [Parameter("turn", "Turn the mine by", Degrees, 0, "°")] if self._view.camera.is_3d else []
        ParameterDialog(self._view, TITLE, ABOUT, parameters, self._record).open()

    def _record(self, *, seconds: int, size: str, turn: float = 0) -> None:
        name = f"{self._workspace.project.name or 'mine'} playback.gif"
        if path := ask_save_file(self._view, TITLE, "Animated GIF (*.gif)", name):
            require_writable(path)
            AnimationProgress(self._view, AnimationOptions(seconds, turn, RATIOS[size]), path).show()


class AnimationProgress(QProgressDialog):
    """Renders one frame in each turn of the event loop, so that Cancel works. The file is written at the end."""

    def __init__(self, view: MineView, options: AnimationOptions, path: Path) -> None:
        super().__init__(escape_markup(f"Saving {path.name}…"), "Cancel", 0, options.frame_count + 1, view)
        self.setWindowTitle(TITLE)
        self._view, self._path = view, path
        self._offscreen = OffscreenView(view, options)
        self._pending: Iterator[bytes] = gif_chunks(
            self._offscreen.frames(), options.frame_count, self._offscreen.palette_colours()
        )
        self._chunks: list[bytes] = []
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._advance)
        self.canceled.connect(self._finish)
        self._timer.start()

    def _advance(self) -> None:
        if chunk := next(self._pending, None):
            self._chunks.append(chunk)
            self.setValue(len(self._chunks))
            return
        self._finish()
        try:
            write_bytes(self._path, b"".join(self._chunks))
        except InputError as error:
            show_error(self._view, TITLE, error)
        else:
            self._view.workspace.message.emit(f"Saved {self._path.name}")

    def _finish(self) -> None:
        self._timer.stop()
        self.hide()
        self._offscreen.hide()
        self._offscreen.deleteLater()
        self.deleteLater()

"""The base class of gestures, and the feedback that they paint at the pointer."""

import math
from typing import NamedTuple, Protocol

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QKeyEvent

from mineplanner.gui.network.painting.primitives import BatchPainter, label_font, paint_box, translucent
from mineplanner.gui.network.painting.symbols import dot
from mineplanner.gui.network.scene.camera import Camera, Pixel
from mineplanner.gui.network.scene.screen_geometry import ScreenGeometry
from mineplanner.gui.network.scene.snapping import Snapper, SnapTarget
from mineplanner.gui.network.scene.state import MapState
from mineplanner.gui.theme import colours
from mineplanner.model.problems import Item
from mineplanner.model.project import Project
from mineplanner.model.values import Point

# A press that strays less than this many pixels is a click.
DRAG_THRESHOLD = 4


class Pointer(NamedTuple):
    """The pixel of the mouse, and the modifier keys that are held."""

    at: Pixel
    shift: bool = False
    control: bool = False

    @classmethod
    def of(cls, at: Pixel, keys: Qt.KeyboardModifier) -> "Pointer":
        shift, control = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier
        return cls(at, bool(keys & shift), bool(keys & control))


class GestureHost(Protocol):
    """The view, as gestures see it. `pointer` is None while the mouse is outside it."""

    state: MapState
    pointer: Pointer | None

    @property
    def screen_geometry(self) -> ScreenGeometry: ...
    @property
    def camera(self) -> Camera: ...
    def set_camera(self, camera: Camera) -> None: ...
    def items_labelled_at(self, pixel: Pixel) -> list[Item]: ...
    def begin(self, gesture: "Gesture") -> None: ...
    def end(self, gesture: "Gesture") -> None: ...


class Gesture:
    """The base of tools and drags. The mouse methods are called for the left button.

    A `prompt` is shown prominently above the footer, and a `hint` in the footer.
    """

    cursor = Qt.CursorShape.ArrowCursor
    hint = ""
    prompt = ""
    snaps = False
    moves_picture = False

    def __init__(self, host: GestureHost) -> None:
        self.host, self.state, self.workspace = host, host.state, host.state.workspace
        # Where Tab was pressed, and how often.
        self._tab_presses: tuple[Pixel, int] = ((0, 0), 0)

    @property
    def project(self) -> Project:
        return self.workspace.project

    @property
    def is_under_way(self) -> bool:
        """Whether Esc or a right click has something to end."""
        return True

    def press(self, pointer: Pointer) -> None: ...
    def move(self, pointer: Pointer) -> None: ...
    def release(self, pointer: Pointer) -> None: ...
    def paint(self, painter: BatchPainter) -> None: ...
    def project_changed(self) -> None: ...
    def selection_changed(self) -> None: ...
    def key_press(self, event: QKeyEvent) -> None: ...

    def current_hint(self) -> str:
        return self.hint

    def double_click(self, pointer: Pointer) -> None:
        self.press(pointer)

    def takes_key(self, event: QKeyEvent) -> bool:
        """Return whether the gesture takes this key, ahead of any shortcut."""
        return False

    def cancel(self) -> None:
        self.host.end(self)

    def snapper(self, pointer: Pointer, anchor: Point | None = None) -> Snapper:
        return Snapper(self.host.screen_geometry, self.state.display.snap_to_grid, pointer.shift, anchor)

    def targets(self, pointer: Pointer) -> list[SnapTarget]:
        """Return where a click would land, followed by the places on other levels that Tab goes through."""
        return []

    def target(self, pointer: Pointer) -> SnapTarget:
        """Return where a click would land, on the level that Tab has chosen."""
        return self._targets_from_chosen(pointer)[0]

    def other_level(self, pointer: Pointer) -> SnapTarget | None:
        """Return the place that the next Tab would give."""
        return next(iter(self._targets_from_chosen(pointer)[1:]), None)

    def forget_level(self) -> None:
        self._tab_presses = ((0, 0), 0)

    def choose_next_level(self, pointer: Pointer) -> None:
        self._tab_presses = (pointer.at, self._tab_count_at(pointer) + 1)

    def _targets_from_chosen(self, pointer: Pointer) -> list[SnapTarget]:
        targets = self.targets(pointer)
        turn = self._tab_count_at(pointer) % max(1, len(targets))
        return targets[turn:] + targets[:turn]

    def _tab_count_at(self, pointer: Pointer) -> int:
        at, turns = self._tab_presses
        return turns if math.dist(at, pointer.at) <= 2 * DRAG_THRESHOLD else 0


def paint_readout(painter: BatchPainter, at: Pixel, *parts: str) -> None:
    """Paint the texts on a dark box beside the pointer."""
    if not (text := "   ".join(filter(None, parts))):
        return
    theme, font = colours(), label_font(bold=True, scale=1)
    width, height = font.width(text) + 14, 22
    left = at[0] + 16 if at[0] + 16 + width < painter.size[0] else max(0, at[0] - 16 - width)
    top = at[1] - 34 if at[1] > 36 else at[1] + 16
    paint_box(painter, QRectF(left, top, width, height), translucent(theme.text, 0.9), radius=4)
    font.write(painter, text, left + 7, top + height / 2, theme.base)


def paint_target(painter: BatchPainter, camera: Camera, target: SnapTarget) -> None:
    """Paint a ring on a crossing, a cross on a heading that would be split, or else a dot."""
    theme, at = colours(), np.floor(camera.to_screen([target.point]) + 1e-6) + 0.5
    if target.spot:
        arms = np.tile(at, 2) + np.array([[-5, -5, 5, 5], [-5, 5, 5, -5]])
        painter.lines(arms, theme.base, 5)
        painter.lines(arms, theme.accent, 2.2)
    elif target.crossing:
        painter.sprites(at, dot(23, "transparent", theme.accent, painter.ratio))
    else:
        painter.sprites(at, dot(9, theme.accent, theme.base, painter.ratio))


def paint_hover(painter: BatchPainter, screen: ScreenGeometry, item: Item) -> None:
    theme, topology = colours(), screen.topology
    if item.kind == "crossing":
        ring = dot(17, "transparent", theme.accent, painter.ratio)
        painter.sprites(screen.crossings[topology.crossing_rows_of([item.id])], ring)
        return
    if item.kind == "job" or screen.end_on[topology.heading_row[item.id]]:
        painter.sprites(
            screen.work_pixels[[topology.work_row[item.id]]], dot(21, "transparent", theme.accent, painter.ratio)
        )
        return
    heading = topology.mask_of([item.id])
    painter.lines(screen.lines(heading), translucent(theme.accent, 0.25), 11)
    if not screen.camera.is_3d:
        painter.sprites(screen.bend_handles(heading), dot(9, theme.base, theme.accent, painter.ratio, square=True))

"""What every gesture can hear and do."""

import math
from typing import NamedTuple, Protocol

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from mineplanner.gui.network.camera import Camera, Pixel
from mineplanner.gui.network.frame import Frame
from mineplanner.gui.network.painting.brush import Brush
from mineplanner.gui.network.snapping import Snapper, Target
from mineplanner.gui.network.state import MapState
from mineplanner.model.project import Project
from mineplanner.model.values import Point

# A press that strays less than this many pixels is a click.
SLOP = 4


class Pointer(NamedTuple):
    """The pixel of the mouse, and the modifier keys that are held."""

    at: Pixel
    shift: bool = False
    control: bool = False

    @classmethod
    def of(cls, at: Pixel, keys: Qt.KeyboardModifier) -> "Pointer":
        shift, control = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier
        return cls(at, bool(keys & shift), bool(keys & control))


class Host(Protocol):
    """The view, as gestures see it. `pointer` is None while the mouse is outside it."""

    state: MapState
    pointer: Pointer | None

    @property
    def frame(self) -> Frame: ...
    @property
    def camera(self) -> Camera: ...
    def set_camera(self, camera: Camera) -> None: ...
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

    def __init__(self, host: Host) -> None:
        self.host, self.state, self.workspace = host, host.state, host.state.workspace
        # Where Tab was pressed, and how often.
        self._level_asked: tuple[Pixel, int] = ((0, 0), 0)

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
    def paint(self, brush: Brush) -> None: ...
    def project_changed(self) -> None: ...
    def selection_changed(self) -> None: ...
    def key(self, event: QKeyEvent) -> None: ...

    def current_hint(self) -> str:
        return self.hint

    def double_click(self, pointer: Pointer) -> None:
        self.press(pointer)

    def wants(self, event: QKeyEvent) -> bool:
        """Return whether the gesture takes this key, ahead of any shortcut."""
        return False

    def cancel(self) -> None:
        self.host.end(self)

    def snapper(self, pointer: Pointer, anchor: Point | None = None) -> Snapper:
        return Snapper(self.host.frame, self.state.display.snap_to_grid, pointer.shift, anchor)

    def targets(self, pointer: Pointer) -> list[Target]:
        """Return where a click would land, followed by the places on other levels that Tab goes through."""
        return []

    def target(self, pointer: Pointer) -> Target:
        """Return where a click would land, on the level that Tab has chosen."""
        return self._from_asked(pointer)[0]

    def other_level(self, pointer: Pointer) -> Target | None:
        """Return the place that the next Tab would give."""
        return next(iter(self._from_asked(pointer)[1:]), None)

    def forget_level(self) -> None:
        self._level_asked = ((0, 0), 0)

    def ask_next_level(self, pointer: Pointer) -> None:
        self._level_asked = (pointer.at, self._turns_at(pointer) + 1)

    def _from_asked(self, pointer: Pointer) -> list[Target]:
        targets = self.targets(pointer)
        turn = self._turns_at(pointer) % max(1, len(targets))
        return targets[turn:] + targets[:turn]

    def _turns_at(self, pointer: Pointer) -> int:
        at, turns = self._level_asked
        return turns if math.dist(at, pointer.at) <= 2 * SLOP else 0

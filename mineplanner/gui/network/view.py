"""The interactive map, which hands the mouse and the keys to the current gesture."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from PySide6.QtCore import QEvent, QPoint, Qt, QTimer, Signal
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QHelpEvent, QKeyEvent, QKeySequence, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QToolTip

from mineplanner.gui.network.gestures.draw import DrawTool
from mineplanner.gui.network.gestures.gesture import Gesture, Pointer
from mineplanner.gui.network.gestures.navigation import Orbit, Pan
from mineplanner.gui.network.gestures.prompted import PickHeadings
from mineplanner.gui.network.gestures.select import SelectTool
from mineplanner.gui.network.mine_view import MineView
from mineplanner.gui.network.painting import overlays
from mineplanner.gui.network.painting.primitives import BatchPainter
from mineplanner.gui.network.scene import picking
from mineplanner.gui.network.scene.texts import tooltip
from mineplanner.gui.theme import colours
from mineplanner.gui.widgets.labels import escape_markup
from mineplanner.gui.workspace import Workspace
from mineplanner.model.problems import Item

Button = Qt.MouseButton
REFUSAL_MILLISECONDS = 5000
# The wheel counts as still turning for this long after a notch.
WHEEL_MILLISECONDS = 150
EMPTY_ADVICE = "The first crossing is the access, and F5 plans.\nOr insert a longwall panel, or import a drawing."


class NetworkView(MineView):
    """`menu_requested` carries the position in the viewport, or None if the keyboard asked for the menu."""

    menu_requested = Signal(object)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.setObjectName("network")
        self.setAccessibleName("Drawing of the mine")
        self.setMinimumSize(240, 120)
        self.viewport().setMouseTracking(True)
        self.pointer: Pointer | None = None
        self._gestures: list[Gesture] = [SelectTool(self)]
        self._space_is_down = self._suppresses_menu = False
        self._refusal = ""
        self._refusal_timer = QTimer(self, singleShot=True, interval=REFUSAL_MILLISECONDS)
        self._refusal_timer.timeout.connect(self._show_refusal)
        self._wheel_timer = QTimer(self, singleShot=True, interval=WHEEL_MILLISECONDS)
        self._wheel_timer.timeout.connect(self._show_gesture)
        self.state.refused.connect(self._show_refusal)
        workspace.document.changed.connect(self._notify_project_changed)
        workspace.document.opened.connect(self._reset_gestures)
        workspace.selection_changed.connect(self._notify_selection_changed)
        workspace.pick_requested.connect(self._pick)

    @property
    def gesture(self) -> Gesture:
        return self._gestures[-1]

    def set_tool(self, tool: Callable[["NetworkView"], Gesture]) -> None:
        self.cancel_gestures()
        self._gestures = [tool(self)]
        self._show_gesture()

    def start_prompted(self, gesture: Gesture) -> None:
        """Start a gesture for a command, and cancel whatever was under way."""
        self.cancel_gestures()
        self.begin(gesture)
        self.setFocus()

    def begin(self, gesture: Gesture) -> None:
        self._gestures.append(gesture)
        self._show_gesture()

    def end(self, gesture: Gesture) -> None:
        self._gestures[1:] = [other for other in self._gestures[1:] if other is not gesture]
        self._show_gesture()

    def cancel_gestures(self) -> None:
        for gesture in self._gestures[::-1]:
            gesture.cancel()
        self._show_gesture()

    def shows_fine_grid(self) -> bool:
        return self.state.display.snap_to_grid and any(gesture.snaps for gesture in self._gestures)

    def paint_overlay(self, painter: BatchPainter) -> None:
        camera, project, gesture = self.camera, self.workspace.project, self.gesture
        if not (project.crossings or project.backdrop or gesture.prompt):
            title = (
                "Click to draw headings" if isinstance(gesture, DrawTool) else "Press H, then click to draw headings"
            )
            overlays.paint_empty_message(painter, camera, title, EMPTY_ADVICE)
        super().paint_overlay(painter)
        position = camera.to_world(self.pointer.at, camera.origin) if self.pointer else None
        overlays.paint_footer(painter, camera, gesture.current_hint(), position)
        gesture.paint(painter)
        if text := self._refusal or gesture.prompt or (self.backdrop.problem if self.state.display.backdrop else ""):
            overlays.paint_prompt(
                painter, camera, text, colours().accent if text == gesture.prompt else colours().error
            )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._button_down(event, self.gesture.press)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Button.MiddleButton:
            self.fit()
        else:
            self._button_down(event, self.gesture.double_click)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        with self._mouse_event(event) as pointer:
            self.gesture.move(pointer)
        self.state.set_moving(self.gesture.moves_picture)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        with self._mouse_event(event) as pointer:
            if isinstance(self.gesture, Pan) or event.button() == Button.LeftButton:
                self.gesture.move(pointer)  # the release may lie beyond the last move that Qt reported
                self.gesture.release(pointer)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.state.set_moving(self.state.is_moving or self._wheel_timer.isActive())
        self._wheel_timer.start()
        super().wheelEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        if not (by_mouse and self._suppresses_menu) and not self.gesture.is_under_way:
            self.menu_requested.emit(event.pos() if by_mouse else None)
        self._suppresses_menu = False

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and self._gesture_takes(event):
            event.accept()
            return True
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and self._took_tab(event):
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self._gesture_takes(event):
            with self.state.reporting_refusals():
                self.gesture.cancel() if event.key() == Qt.Key.Key_Escape else self.gesture.key_press(event)
        elif event.key() == Qt.Key.Key_Escape:  # the window's own Esc has not taken it
            self.workspace.select()
            event.ignore()
        elif not self._trigger_action_of(event):
            self._note_keys(event, is_down=True)
            event.setAccepted(event.key() == Qt.Key.Key_Space)
        self._show_gesture()

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        self._note_keys(event, is_down=False)
        self._show_gesture()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._space_is_down = False
        self._show_gesture()
        super().focusOutEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), escape_markup(self.tooltip_at(event.pos())), self.viewport())
            return True
        if event.type() == QEvent.Type.Leave:
            self.pointer = None
            self.viewport().update()
        return super().viewportEvent(event)

    def tooltip_at(self, place: QPoint) -> str:
        if machine := self.legend.machine_at(place.toPointF()):
            return f"Click to show the tour of {machine}"
        items = (
            [] if isinstance(self.gesture, DrawTool) else picking.items_at(self.screen_geometry, (place.x(), place.y()))
        )
        item = min(items, key=lambda item: item not in self.workspace.selection.items, default=None)
        return tooltip(self.state, self.screen_geometry, item) if item else ""

    def _button_down(self, event: QMouseEvent, action: Callable[[Pointer], None]) -> None:
        button = event.button()
        self._show_refusal()
        with self._mouse_event(event) as pointer:
            if button == Button.RightButton:
                self._suppresses_menu = self.gesture.is_under_way
                self.gesture.cancel()
            elif button == Button.MiddleButton or (button == Button.LeftButton and self._space_is_down):
                if not event.buttons() & ~button:
                    self.begin((Orbit if pointer.shift and self.camera.is_3d else Pan)(self, pointer))
            elif button == Button.LeftButton and not self._chose_from_legend(event):
                action(pointer)

    def _chose_from_legend(self, event: QMouseEvent) -> bool:
        machine = self.legend.machine_at(event.position()) if isinstance(self.gesture, SelectTool) else None
        if machine is None or machine not in self.workspace.project.machine_by_id:
            return False
        item = Item("machine", machine)
        self.workspace.select([] if self.workspace.selection.items == (item,) else [item])
        return True

    @contextmanager
    def _mouse_event(self, event: QMouseEvent) -> Iterator[Pointer]:
        self.pointer = Pointer.of((event.position().x(), event.position().y()), event.modifiers())
        with self.state.reporting_refusals():
            yield self.pointer
        self.viewport().update()

    def _gesture_takes(self, event: QKeyEvent) -> bool:
        """Return whether the gesture takes the key. It takes Esc only if under way, since Esc also stops a search."""
        return self.gesture.is_under_way if event.key() == Qt.Key.Key_Escape else self.gesture.takes_key(event)

    def _took_tab(self, event: QKeyEvent) -> bool:
        """Go to the next level if Tab is pressed over several, and return whether that happened."""
        pointer, gesture = self.pointer, self.gesture
        if event.key() != Qt.Key.Key_Tab or pointer is None or gesture.other_level(pointer) is None:
            return False
        gesture.choose_next_level(pointer)
        with self.state.reporting_refusals():
            gesture.move(pointer)
        self.viewport().update()
        return True

    def _note_keys(self, event: QKeyEvent, *, is_down: bool) -> None:
        if event.key() == Qt.Key.Key_Space and not event.isAutoRepeat():
            self._space_is_down = is_down
        elif event.key() == Qt.Key.Key_Shift and self.pointer:
            self.pointer = self.pointer._replace(shift=is_down)

    def _trigger_action_of(self, event: QKeyEvent) -> bool:
        """Trigger the key's action, and return whether it has one.

        Qt's shortcuts work only in the active window, and automation sends keys to inactive ones too.
        """
        action = next(
            (each for each in self.actions() if QKeySequence(event.keyCombination()) in each.shortcuts()), None
        )
        if action and action.isEnabled():
            action.trigger()
        return action is not None

    def _show_gesture(self) -> None:
        self.state.set_moving(self.state.is_moving and self.gesture.moves_picture)
        offers_hand = self._space_is_down and not isinstance(self.gesture, Pan)
        self.viewport().setCursor(Qt.CursorShape.OpenHandCursor if offers_hand else self.gesture.cursor)
        self.viewport().update()

    def _show_refusal(self, reason: str = "") -> None:
        self._refusal = reason
        if reason:
            self._refusal_timer.start()
        self.viewport().update()

    def _pick(self, prompt: str, picked: Callable[[str], None]) -> None:
        self.start_prompted(PickHeadings(self, prompt, picked))

    def _notify_project_changed(self) -> None:
        for gesture in self._gestures[::-1]:
            gesture.project_changed()

    def _notify_selection_changed(self) -> None:
        for gesture in self._gestures[::-1]:
            gesture.selection_changed()

    def _reset_gestures(self) -> None:
        del self._gestures[1:]
        self.cancel_gestures()

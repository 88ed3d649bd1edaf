"""The Gantt as something to work in: select, move the time cursor, pan, and drag a bar to pin it."""

from functools import partial

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QMenu, QToolTip

from mineplanner.gui.gantt.canvas import GanttCanvas
from mineplanner.gui.gantt.chart import Chart
from mineplanner.gui.gantt.frame import Hit, hit_at
from mineplanner.gui.gantt.overlay import Drop, selected_bars
from mineplanner.gui.gantt.tips import tip_for
from mineplanner.gui.labels import menu_text, plain
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.pins import pin, pin_refusal, unpin
from mineplanner.gui.theme import icon
from mineplanner.model.problems import Item
from mineplanner.model.schedule import Drive, Task

Key = Qt.Key
ARROWS = {Key.Key_Left: (0, -1), Key.Key_Right: (0, 1), Key.Key_Up: (-1, 0), Key.Key_Down: (1, 0)}
ZOOMS = {Key.Key_Plus: 1, Key.Key_Equal: 1, Key.Key_Minus: -1}


class GanttView(GanttCanvas):
    def __init__(self, controller: PlanController) -> None:
        super().__init__(controller)
        self.setObjectName("gantt")
        self.setAccessibleName("Gantt chart")
        self._pressed: Hit | None = None
        self._dragged: Drive | None = None
        self._last_point = QPointF()
        self.workspace.selection_changed.connect(self._reveal_selection)

    def hit(self, point: QPointF) -> Hit:
        chart = self.chart
        return hit_at(chart, self.frame(chart), point) if chart else Hit("nothing")

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent) and (chart := self.chart):
            QToolTip.showText(event.globalPos(), plain(tip_for(chart, self.hit(event.pos().toPointF()))), self)
            return True
        return super().viewportEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        chart, point = self.chart, event.position()
        self._last_point = point
        if chart is None or event.button() != Qt.MouseButton.LeftButton:
            self._pressed = Hit("nothing") if event.button() == Qt.MouseButton.MiddleButton else None
            return
        self._pressed = hit = self.hit(point)
        task = _task_of(chart, hit)
        self._dragged = task if hit.kind == "bar" and isinstance(task, Drive) and chart.row_kind == "machine" else None
        toggles = bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
        if hit.kind == "header":
            self._move_cursor(chart, point.x())
        elif hit.kind == "name":
            self._select_item(chart.row_item(hit.number), toggles=toggles)
        elif task:
            self._select_task(task, toggles=toggles)
        elif not toggles:
            self.workspace.select()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        chart, point = self.chart, event.position()
        if chart is None or self._pressed is None:
            return
        moved = point - self._last_point
        if self._pressed.kind == "header":
            self._move_cursor(chart, point.x())
        elif self._dragged is None:
            self.pan(-moved.x(), -moved.y())
            self._last_point = point
        elif self.drop or moved.manhattanLength() >= QApplication.startDragDistance():
            self._drag(chart, self._dragged, point)

    def mouseReleaseEvent(self, _event: QMouseEvent) -> None:
        drop = self.drop
        self._end_gesture()
        if drop and drop.refusal:
            self.workspace.message.emit(f"Not pinned to {drop.machine}: {drop.refusal}")
        elif drop:
            pin(self.workspace, drop.heading, drop.machine)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.hit(event.position()).kind == "header":
            self.workspace.set_time(None)
        elif items := self.workspace.selection.items:
            self.workspace.reveal_requested.emit(items[-1])

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and self._takes(event):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if not self._takes(event):
            super().keyPressEvent(event)
        elif key == Key.Key_Escape:
            self._end_gesture()
        elif key == Key.Key_F:
            self.fit()
        elif key in ZOOMS:
            self.zoom(ZOOMS[Key(key)])
        elif chart := self.chart:
            self._step(chart, *ARROWS[Key(key)])

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if (chart := self.chart) is None:
            return
        if event.reason() == QContextMenuEvent.Reason.Keyboard:
            task = next((chart.tasks[bar] for bar in selected_bars(chart, self.workspace.selection)), None)
        else:
            task = _task_of(chart, self.hit(event.pos().toPointF()))
        menu = QMenu(self, toolTipsVisible=True)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if task:
            self._select_task(task)
            if isinstance(task, Drive):
                self._add_pin_entries(menu, chart, task)
            menu.addAction(self.controller.actions.why)
            menu.addSeparator()
        menu.addAction("&Fit the plan", self.fit)
        menu.popup(event.globalPos())

    def _add_pin_entries(self, menu: QMenu, chart: Chart, drive: Drive) -> None:
        project = self.workspace.project
        heading = project.heading_by_id.get(drive.heading)
        machines = menu.addMenu(icon("pin"), "&Pin to")
        machines.setToolTipsVisible(True)
        for machine in project.machine_by_id:
            entry = machines.addAction(menu_text(machine), partial(pin, self.workspace, drive.heading, machine))
            refusal = self._refusal(chart, drive, machine)
            entry.setCheckable(True)
            entry.setChecked(heading is not None and heading.machine == machine)
            entry.setEnabled(not refusal)
            entry.setToolTip(plain(refusal))
        if heading and heading.machine:
            menu.addAction(icon("pin-off-outline"), "&Remove pin", partial(unpin, self.workspace, [heading.id]))

    def _takes(self, event: QKeyEvent) -> bool:
        """Keys that the Gantt keeps from the window's shortcuts while it has the focus."""
        if event.modifiers() & ~(Qt.KeyboardModifier.KeypadModifier | Qt.KeyboardModifier.ShiftModifier):
            return False
        return event.key() in (*ARROWS, *ZOOMS, Key.Key_F) or (event.key() == Key.Key_Escape and self.drop is not None)

    def _refusal(self, chart: Chart, drive: Drive, machine: str) -> str:
        if chart.is_fixed(drive):
            return "it had begun by the status date"
        return pin_refusal(self.workspace.project, drive.heading, machine)

    def _drag(self, chart: Chart, drive: Drive, point: QPointF) -> None:
        row = min(max(0, self.frame(chart).row_at(point.y())), len(chart.row_ids) - 1)
        self.bring_into_view(chart, row)
        machine = chart.row_ids[row]
        is_home = machine == drive.machine
        self.drop = None if is_home else Drop(drive.heading, machine, self._refusal(chart, drive, machine))
        self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
        self.viewport().update()

    def _end_gesture(self) -> None:
        self._pressed = self._dragged = self.drop = None
        self.viewport().unsetCursor()
        self.viewport().update()

    def _move_cursor(self, chart: Chart, x: float) -> None:
        frame = self.frame(chart)
        position = frame.position(min(max(x, frame.names_width + 1), frame.width - 1))
        self.workspace.set_time(min(chart.scale.time_at(position), chart.schedule.makespan))

    def _select_item(self, item: Item, *, toggles: bool = False) -> None:
        project, selected = self.workspace.project, self.workspace.selection.items
        if item.id not in (project.machine_by_id if item.kind == "machine" else project.heading_by_id):
            return  # deleted since this plan was made
        others = [each for each in selected if each != item] if toggles else []
        self.workspace.select(others if toggles and item in selected else [*others, item])

    def _select_task(self, task: Task, *, toggles: bool = False) -> None:
        if isinstance(task, Drive):
            self._select_item(Item("heading", task.heading), toggles=toggles)
        else:
            self.workspace.select(transport=task)

    def _step(self, chart: Chart, rows: int, places: int) -> None:
        """Selects the next bar along the row, or the one nearest in time in the next row that has any."""
        bars = chart.bars
        selected = selected_bars(chart, self.workspace.selection)
        if not selected:
            self._select_task(chart.tasks[0])
            return
        here = selected[-1]
        offsets, later = bars.rows - bars.rows[here], np.arange(len(chart.tasks)) - here
        candidates = np.flatnonzero(offsets * rows > 0 if rows else (offsets == 0) & (later * places > 0))
        if len(candidates):
            apart = np.abs(bars.lefts - bars.lefts[here])[candidates]
            self._select_task(chart.tasks[candidates[np.lexsort((apart, np.abs(offsets[candidates])))[0]]])

    def _reveal_selection(self) -> None:
        selection = self.workspace.selection
        if self._pressed or len(selection.items) > 1 or not self.isVisible() or (chart := self.chart) is None:
            return
        for bar in selected_bars(chart, selection):
            self.bring_into_view(chart, int(chart.bars.rows[bar]), chart.bars.lefts[bar], chart.bars.rights[bar])
        for name in selection.ids("machine"):
            if chart.row_kind == "machine" and name in chart.row_of:
                self.bring_into_view(chart, chart.row_of[name])


def _task_of(chart: Chart, hit: Hit) -> Task | None:
    match hit.kind:
        case "bar":
            return chart.tasks[hit.number]
        case "due":
            return chart.schedule.drives[chart.due_headings[hit.number]]
        case "ghost":
            return chart.schedule.drives.get(chart.ghost_drives[hit.number].heading)
    return None

"""The Gantt chart of the current plan, with the mouse and keys for selecting, panning and starting a drag."""

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QApplication

from mineplanner.gui.controls.plan_actions import PlanActions
from mineplanner.gui.gantt import overlay
from mineplanner.gui.gantt.canvas import GanttCanvas
from mineplanner.gui.gantt.chart import Chart
from mineplanner.gui.gantt.context_menu import GanttMenu, edit_downtime
from mineplanner.gui.gantt.dragging import DragSession, hover_cursor, is_draggable
from mineplanner.gui.gantt.frame import Frame, Hit, task_at
from mineplanner.gui.gantt.rows import Arrangement, Row
from mineplanner.gui.panels.timetables import CapacityDialog
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.current_plan import LARGE_MINE_HEADINGS
from mineplanner.gui.widgets.refresher import Refresher
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model.comparison import moved_work
from mineplanner.model.problems import InputError, Item
from mineplanner.model.schedule import Task, Transport
from mineplanner.model.status import with_breakdowns

Key, Modifier = Qt.Key, Qt.KeyboardModifier
ARROWS = {Key.Key_Left: (0, -1), Key.Key_Right: (0, 1), Key.Key_Up: (-1, 0), Key.Key_Down: (1, 0)}
ZOOMS = {Key.Key_Plus: 1, Key.Key_Equal: 1, Key.Key_Minus: -1}


class GanttView(GanttCanvas):
    """During a drag, only this view shows the re-timed plan. It becomes the project's plan on the drop."""

    def __init__(self, planner: PlanController, actions: PlanActions) -> None:
        super().__init__(workspace := planner.workspace)
        self.setObjectName("gantt")
        self.setAccessibleName("Gantt chart")
        self.arrangement = Arrangement()
        self._planner, self._actions = planner, actions
        self._pressed: Hit | None = None
        self._last_point = QPointF()
        self._drag: DragSession | None = None
        self._refresher = Refresher(self, self.invalidate_chart)
        self.viewport().setMouseTracking(True)
        self.addActions(actions.moves)
        workspace.plan_changed.connect(self._on_plan_changed)
        workspace.selection_changed.connect(self._reveal_selection)
        workspace.time_changed.connect(self._on_time_changed)
        for signal in (planner.reference.changed, workspace.filter_changed):
            signal.connect(self.invalidate_chart)
        for signal in (workspace.highlight_changed, planner.chain.changed):
            signal.connect(self._on_chain_changed)

    @property
    def drag_preview(self) -> overlay.DragPreview | None:
        return self._drag.preview if self._drag else None

    def arrange(self, arrangement: Arrangement) -> None:
        if arrangement[:2] != self.arrangement[:2]:
            self.verticalScrollBar().setValue(0)
        self.arrangement = arrangement
        self.invalidate_chart()

    def make_chart(self) -> Chart | None:
        workspace, plan, order = self.workspace, self.workspace.plan, None
        if plan is None or not plan.schedule.tasks:
            return None
        if self._drag and self._drag.outcome and (proposal := self._drag.outcome.proposal):
            moved, order = moved_work(plan.schedule, proposal.schedule), self._drag.chart.rows.order
            plan = ShownPlan(with_breakdowns(proposal.project), proposal.schedule, proposal.project)
        else:
            moved = workspace.moved
        ghost, passes = self._planner.reference.schedule, workspace.passes if workspace.filter else None
        return Chart(plan, self.arrangement, ghost=ghost, moved=moved, passes=passes, order=order)

    def hint(self) -> str:
        if (plan := self.workspace.plan) is None:
            return "The plan appears here once there is one."
        return "The filter hides all the work." if plan.schedule.tasks else "Nothing is left to do."

    def base_layer_key(self) -> object:
        return None if self._drag else (self.workspace.highlight, self._planner.chain.links)

    def paint_base_layer(self, painter: QPainter, chart: Chart, frame: Frame) -> None:
        super().paint_base_layer(painter, chart, frame)
        if self.workspace.highlight and not self._drag:
            overlay.paint_chain(painter, chart, frame, self.workspace.highlight, self._planner.chain.links)

    def paint_overlay(self, painter: QPainter, chart: Chart, frame: Frame) -> None:
        super().paint_overlay(painter, chart, frame)
        if self.workspace.time is not None:
            overlay.paint_cursor(painter, chart, frame, self.workspace.time)
        if self.drag_preview:
            overlay.paint_drag_preview(painter, frame, self.drag_preview)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._refresher.catch_up()
        chart, point = self.chart, event.position()
        self._end_gesture()
        self._last_point = point
        if chart is None or event.button() != Qt.MouseButton.LeftButton:
            self._pressed = Hit("nothing") if event.button() == Qt.MouseButton.MiddleButton else None
            return
        self._pressed = hit = self.hit(point)
        toggles = bool(event.modifiers() & Modifier.ControlModifier)
        if is_draggable(chart, hit):
            self._planner.pool.stop_auto_update()
        if hit.kind == "header":
            self._move_cursor(chart, point.x())
        elif hit.kind == "name":
            self._on_name_pressed(chart.rows.at_line[hit.number], toggles=toggles)
        elif task := task_at(chart, hit):
            self._select_task(task, toggles=toggles)
        elif not toggles:
            self.workspace.select()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        chart, point, pressed = self._drag.chart if self._drag else self.chart, event.position(), self._pressed
        if chart is None:
            return
        moved = point - self._last_point
        if pressed is None:
            self.viewport().setCursor(hover_cursor(chart, self.frame(chart), self.hit(point), point.x()))
        elif pressed.kind == "header":
            self._move_cursor(chart, point.x())
        elif not is_draggable(chart, pressed):
            self.pan(-moved.x(), -moved.y())
            self._last_point = point
        elif self._drag is None and moved.manhattanLength() >= QApplication.startDragDistance():
            self._begin_drag(chart, pressed)
        if self._drag:
            self._drag.move_to(point, bool(event.modifiers() & Modifier.ShiftModifier))

    def mouseReleaseEvent(self, _event: QMouseEvent) -> None:
        outcome = self._drag.final_outcome() if self._drag else None
        self._end_gesture()
        if outcome and outcome.proposal:
            self._planner.apply(outcome.proposal)
        elif outcome:
            self.workspace.message.emit(outcome.text)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        hit = self.hit(event.position())
        if hit.kind == "header":
            self.workspace.set_time(None)
        elif hit.kind == "absence" and (chart := self.chart):
            edit_downtime(self, chart.absences[hit.number].machine)
        elif hit.kind == "load" and (chart := self.chart):
            CapacityDialog(self, self.workspace, [chart.rows.at_line[hit.number].id]).open()
        elif items := self.workspace.selection.items:
            self.workspace.reveal_requested.emit(items[-1])

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and self._handles_key(event):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if not self._handles_key(event):
            super().keyPressEvent(event)
        elif key == Key.Key_Escape:
            self._end_gesture()
        elif self._drag:
            return
        elif key == Key.Key_F:
            self.fit()
        elif key in ZOOMS:
            self.zoom(ZOOMS[Key(key)])
        elif (chart := self.chart) and chart.tasks:
            self._select_neighbour(chart, *ARROWS[Key(key)])

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if (chart := self.chart) is None:
            return
        point, hit = event.pos().toPointF(), Hit("nothing")
        if event.reason() == QContextMenuEvent.Reason.Keyboard:
            task = next((chart.tasks[bar] for bar in overlay.selected_bars(chart, self.workspace.selection)), None)
        else:
            task = task_at(chart, hit := self.hit(point))
        menu = GanttMenu(self, self._planner)
        if task:
            if isinstance(task, Transport) or task.work not in self.workspace.selection.work:
                self._select_task(task)
            menu.add_task_entries(task, self._actions)
        if hit.kind not in ("nothing", "header"):
            menu.add_downtime_entries(chart, hit, point)
        menu.addAction("&Fit the plan", self.fit)
        menu.popup(event.globalPos())

    def _handles_key(self, event: QKeyEvent) -> bool:
        """Return whether the Gantt takes this key from the window's shortcuts. During a drag it takes all keys."""
        if self._drag:
            return True
        is_plain = not event.modifiers() & ~(Modifier.KeypadModifier | Modifier.ShiftModifier)
        return is_plain and event.key() in (*ARROWS, *ZOOMS, Key.Key_F)

    def _begin_drag(self, chart: Chart, hit: Hit) -> None:
        try:
            scheduler = self._planner.begin_by_hand()
        except InputError as error:
            self._pressed = None
            self._planner.report_refusal(error)
            return
        if (plan := self.workspace.plan) and plan.schedule.tasks == chart.schedule.tasks:
            self._drag = DragSession(self, scheduler, chart, hit, self._last_point.x())
        else:
            self._pressed = None  # a search has changed the plan under the pointer

    def _end_gesture(self) -> None:
        drag, self._drag, self._pressed = self._drag, None, None
        if drag:
            drag.close()
        self.viewport().unsetCursor()

    def _on_plan_changed(self) -> None:
        if self._pressed and self._pressed.kind in ("bar", "absence"):
            self._end_gesture()  # what was grabbed is no longer there
        if self._can_defer():
            self._refresher.request_in_a_pause()
            return
        if self.isVisible() and self.workspace.redraw_delay_ms and self.workspace.plan:
            self._refresher.request_later(delay_ms=self.workspace.redraw_delay_ms)
        else:
            self.invalidate_chart()
        if self.hasFocus() and not self.workspace.is_searching:
            self._reveal_selection()

    def _on_chain_changed(self) -> None:
        """Repaint, unless the chain is that of a new plan, which is painted with it once it is laid out."""
        if self._drag or self._chart is None or self._chart.plan is self.workspace.plan:
            self.viewport().update()

    def _can_defer(self) -> bool:
        """Return whether the layout can wait for a pause, as a run of undos in a large mine needs."""
        workspace = self.workspace
        if workspace.plan is None or workspace.is_searching or self.hasFocus() or not self.isVisible():
            return False
        return workspace.document.step.is_from_history and len(workspace.project.headings) > LARGE_MINE_HEADINGS

    def _move_cursor(self, chart: Chart, x: float) -> None:
        frame = self.frame(chart)
        position = frame.position(min(max(x, frame.names_width + 1), frame.width - 1))
        self.workspace.set_time(min(chart.scale.time_at(position), chart.schedule.makespan))

    def _on_time_changed(self) -> None:
        time = self.workspace.time
        if self.isVisible() and time is not None and (chart := self.chart):
            frame = self.frame(chart)
            x = frame.x(float(chart.scale.ends(time)))
            if not frame.names_width <= x <= frame.width:
                self.pan(x - frame.names_width - frame.plot.width() / 10, 0)
        self.viewport().update()

    def _on_name_pressed(self, row: Row, *, toggles: bool) -> None:
        if row.kind == "group":
            self.arrange(self.arrangement._replace(folded=self.arrangement.folded ^ {row.id}))
        elif row.item:
            self._select_item(row.item, toggles=toggles)

    def _select_item(self, item: Item, *, toggles: bool = False) -> None:
        selected = self.workspace.selection.items
        others = [each for each in selected if each != item] if toggles else []
        self.workspace.select(others if toggles and item in selected else [*others, item])

    def _select_task(self, task: Task, *, toggles: bool = False) -> None:
        if isinstance(task, Transport):
            self.workspace.select(transport=task)
        elif task.work in self.workspace.project.work_by_id:
            self._select_item(self.workspace.project.item_of(task.work), toggles=toggles)

    def _select_neighbour(self, chart: Chart, down: int, right: int) -> None:
        selected = overlay.selected_bars(chart, self.workspace.selection)
        if task := chart.neighbour(selected[-1], down, right) if selected else chart.tasks[0]:
            self._select_task(task)

    def _reveal_selection(self) -> None:
        selection = self.workspace.selection
        if self._pressed or len(selection.items) > 1 or not self.isVisible() or (chart := self.chart) is None:
            return
        for bar in overlay.selected_bars(chart, selection):
            self.bring_into_view(chart, int(chart.bars.lines[bar]), chart.bars.lefts[bar], chart.bars.rights[bar])
        for item in selection.items:
            if row := chart.rows.of_item.get(item):
                self.bring_into_view(chart, row.lines.start)

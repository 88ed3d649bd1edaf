"""The Gantt of the current plan, to work in: select, move the time cursor, pan, and drag work or downtime."""

from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QApplication, QMenu

from mineplanner.gui.controls.plan_actions import PlanActions
from mineplanner.gui.gantt import overlay
from mineplanner.gui.gantt.canvas import GanttCanvas
from mineplanner.gui.gantt.chart import Chart
from mineplanner.gui.gantt.dragging import BarDrag, DowntimeDrag, Wish, dragged_ends
from mineplanner.gui.gantt.frame import Frame, Hit
from mineplanner.gui.gantt.rows import Arrangement, Row
from mineplanner.gui.panels.timetables import CapacityDialog, DowntimeDialog
from mineplanner.gui.planning.comparison import change_text, is_worse
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.current_plan import SLOW_HEADINGS
from mineplanner.gui.planning.manual_scheduling import HandScheduler, Proposal
from mineplanner.gui.widgets.labels import escape_mnemonics
from mineplanner.gui.widgets.refresher import Refresher
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model import wording
from mineplanner.model.comparison import moved_work
from mineplanner.model.edits import downtime_of
from mineplanner.model.problems import InputError, Item
from mineplanner.model.schedule import Drive, Task, Transport
from mineplanner.model.status import as_run

Key, Modifier = Qt.Key, Qt.KeyboardModifier
ARROWS = {Key.Key_Left: (0, -1), Key.Key_Right: (0, 1), Key.Key_Up: (-1, 0), Key.Key_Down: (1, 0)}
ZOOMS = {Key.Key_Plus: 1, Key.Key_Equal: 1, Key.Key_Minus: -1}
NEW_DOWNTIME_DAYS = 2
EDGE_SCROLL = 20  # pixels that a zoomed chart moves with each move of a drag beyond its edge


class _Trial(NamedTuple):
    """What came of a wish: a proposal, or else the reason why there is none."""

    key: object
    proposal: Proposal | None
    text: str
    role: str


class _Dragging(NamedTuple):
    """`chart` is the one from before the drag, against which the pointer is read."""

    gesture: BarDrag | DowntimeDrag
    hand: HandScheduler
    chart: Chart


class GanttView(GanttCanvas):
    """A drag shows the re-timed plan here alone. It becomes the project's plan when the bar is dropped."""

    def __init__(self, planner: PlanController, actions: PlanActions) -> None:
        super().__init__(workspace := planner.workspace)
        self.setObjectName("gantt")
        self.setAccessibleName("Gantt chart")
        self.arrangement = Arrangement()
        self.ghost: overlay.Ghost | None = None
        self._planner, self._actions = planner, actions
        self._pressed: Hit | None = None
        self._last_point = QPointF()
        self._dragging: _Dragging | None = None
        self._trial: _Trial | None = None
        self._pointer = (QPointF(), False)
        self._retiming = QTimer(self, singleShot=True, interval=0)
        self._retiming.timeout.connect(self._follow_pointer)
        self._turn = QTimer(self, singleShot=True)
        self._turn.timeout.connect(self.lay_out_anew)
        self._refresher = Refresher(self, self.lay_out_anew)
        self.viewport().setMouseTracking(True)
        self.addActions(actions.moves)
        workspace.plan_changed.connect(self._follow_plan)
        workspace.selection_changed.connect(self._reveal_selection)
        workspace.time_changed.connect(self._follow_cursor)
        for signal in (planner.reference.changed, workspace.filter_changed):
            signal.connect(self.lay_out_anew)
        for signal in (workspace.highlight_changed, planner.chain.changed):
            signal.connect(self.viewport().update)

    def arrange(self, arrangement: Arrangement) -> None:
        if arrangement[:2] != self.arrangement[:2]:
            self.verticalScrollBar().setValue(0)
        self.arrangement = arrangement
        self.lay_out_anew()

    def make_chart(self) -> Chart | None:
        workspace, plan, order = self.workspace, self.workspace.plan, None
        if plan is None or not plan.schedule.tasks:
            return None
        if self._dragging and self._trial and (proposal := self._trial.proposal):
            moved, order = moved_work(plan.schedule, proposal.schedule), self._dragging.chart.rows.order
            plan = ShownPlan(as_run(proposal.project), proposal.schedule, proposal.project)
        else:
            moved = workspace.moved
        ghost, passes = self._planner.reference.schedule, workspace.passes if workspace.filter else None
        return Chart(plan, self.arrangement, ghost=ghost, moved=moved, passes=passes, order=order)

    def hint(self) -> str:
        if (plan := self.workspace.plan) is None:
            return "The plan appears here once there is one."
        return "The filter hides all the work." if plan.schedule.tasks else "Nothing is left to do."

    def picture_key(self) -> object:
        return None if self._dragging else (self.workspace.highlight, self._planner.chain.links)

    def paint_picture(self, painter: QPainter, chart: Chart, frame: Frame) -> None:
        super().paint_picture(painter, chart, frame)
        if self.workspace.highlight and not self._dragging:
            overlay.paint_chain(painter, chart, frame, self.workspace.highlight, self._planner.chain.links)

    def paint_overlay(self, painter: QPainter, chart: Chart, frame: Frame) -> None:
        super().paint_overlay(painter, chart, frame)
        if self.workspace.time is not None:
            overlay.paint_cursor(painter, chart, frame, self.workspace.time)
        if self.ghost:
            overlay.paint_ghost(painter, frame, self.ghost)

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
        if _is_draggable(chart, hit):
            self._planner.pool.stop_leading()
        if hit.kind == "header":
            self._move_cursor(chart, point.x())
        elif hit.kind == "name":
            self._press_name(chart.rows.at_line[hit.number], toggles=toggles)
        elif task := _task_of(chart, hit):
            self._select_task(task, toggles=toggles)
        elif not toggles:
            self.workspace.select()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        chart, point, pressed = self._dragging.chart if self._dragging else self.chart, event.position(), self._pressed
        if chart is None:
            return
        moved = point - self._last_point
        if pressed is None:
            self._shape_pointer(chart, point)
        elif pressed.kind == "header":
            self._move_cursor(chart, point.x())
        elif not _is_draggable(chart, pressed):
            self.pan(-moved.x(), -moved.y())
            self._last_point = point
        elif self._dragging or (
            moved.manhattanLength() >= QApplication.startDragDistance() and self._begin_drag(chart, pressed)
        ):
            self._pointer = (point, bool(event.modifiers() & Modifier.ShiftModifier))
            self._retiming.start()  # after the moves that are queued, which a large mine could not keep up with

    def mouseReleaseEvent(self, _event: QMouseEvent) -> None:
        if self._retiming.isActive():
            self._follow_pointer()
        trial = self._trial
        self._end_gesture()
        if trial and trial.proposal:
            self._planner.apply(trial.proposal)
        elif trial:
            self.workspace.message.emit(trial.text)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        hit = self.hit(event.position())
        if hit.kind == "header":
            self.workspace.set_time(None)
        elif hit.kind == "absence" and (chart := self.chart):
            self._edit_downtime(chart.absences[hit.number].machine)
        elif hit.kind == "load" and (chart := self.chart):
            CapacityDialog(self, self.workspace, [chart.rows.at_line[hit.number].id]).open()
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
        elif self._dragging:
            return
        elif key == Key.Key_F:
            self.fit()
        elif key in ZOOMS:
            self.zoom(ZOOMS[Key(key)])
        elif (chart := self.chart) and chart.tasks:
            self._step(chart, *ARROWS[Key(key)])

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if (chart := self.chart) is None:
            return
        point, hit = event.pos().toPointF(), Hit("nothing")
        if event.reason() == QContextMenuEvent.Reason.Keyboard:
            task = next((chart.tasks[bar] for bar in overlay.selected_bars(chart, self.workspace.selection)), None)
        else:
            task = _task_of(chart, hit := self.hit(point))
        menu = QMenu(self, toolTipsVisible=True)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if task:
            if isinstance(task, Transport) or task.work not in self.workspace.selection.work:
                self._select_task(task)
            if isinstance(task, Drive):
                self._add_machine_menu(menu, task)
            menu.addActions(self._actions.for_task(task))
            menu.addSeparator()
        if hit.kind not in ("nothing", "header"):
            self._add_downtime_entries(menu, chart, hit, point)
        menu.addAction("&Fit the plan", self.fit)
        menu.popup(event.globalPos())

    def _add_machine_menu(self, menu: QMenu, drive: Drive) -> None:
        machines, project = menu.addMenu("&Give to"), self.workspace.project
        for machine in project.machines:
            give = partial(HandScheduler.moved, work_id=drive.heading, time=drive.start, machine_id=machine.id)
            entry = machines.addAction(escape_mnemonics(machine.id), partial(self._planner.change_by_hand, give))
            entry.setEnabled(
                machine.id != drive.machine and project.can_drive(machine, project.heading_by_id[drive.heading])
            )

    def _add_downtime_entries(self, menu: QMenu, chart: Chart, hit: Hit, point: QPointF) -> None:
        frame = self.frame(chart)
        if (row := chart.rows.at_line[frame.line_at(point.y())]).kind != "machine":
            return
        change = partial(HandScheduler.with_downtime, machine_id=row.id, old=None, new=None)
        if hit.kind == "absence" and chart.is_editable(absence := chart.absences[hit.number]):
            text, change = "Remove this &downtime", partial(change, old=absence.downtime)
        else:
            day = float(int(chart.scale.time_at(frame.position(max(point.x(), frame.names_width)))))
            text, change = "Add &downtime here", partial(change, new=downtime_of(chart.project, day, NEW_DOWNTIME_DAYS))
        menu.addAction(text, partial(self._planner.change_by_hand, change))
        menu.addAction(f"Downtime of {escape_mnemonics(row.id)}…", partial(self._edit_downtime, row.id))
        menu.addSeparator()

    def _edit_downtime(self, machine_id: str) -> None:
        DowntimeDialog(self, self.workspace, [machine_id]).open()

    def _takes(self, event: QKeyEvent) -> bool:
        """Keys that the Gantt keeps from the window's shortcuts while it has the focus; in a drag, all of them."""
        if self._dragging:
            return True
        is_plain = not event.modifiers() & ~(Modifier.KeypadModifier | Modifier.ShiftModifier)
        return is_plain and event.key() in (*ARROWS, *ZOOMS, Key.Key_F)

    def _shape_pointer(self, chart: Chart, point: QPointF) -> None:
        hit, frame = self.hit(point), self.frame(chart)
        if hit.kind == "absence" and _is_draggable(chart, hit):
            is_whole = all(dragged_ends(chart, frame, hit.number, frame.position(point.x())))
            self.viewport().setCursor(Qt.CursorShape.OpenHandCursor if is_whole else Qt.CursorShape.SizeHorCursor)
        else:
            self.viewport().unsetCursor()

    def _begin_drag(self, chart: Chart, hit: Hit) -> bool:
        try:
            hand = self._planner.begin_by_hand()
        except InputError as error:
            self._pressed = None
            self.workspace.message.emit(f"Not changed: {error.problems[0]}")
            return False
        if (plan := self.workspace.plan) is None or plan.schedule.tasks != chart.schedule.tasks:
            self._pressed = None  # a search has changed the plan under the pointer
            return False
        frame = self.held_frame = self.frame(chart)
        at = frame.position(self._last_point.x())
        gesture = BarDrag(chart, hit.number, at) if hit.kind == "bar" else DowntimeDrag(chart, frame, hit.number, at)
        self._dragging = _Dragging(gesture, hand, chart)
        self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
        return True

    def _follow_pointer(self) -> None:
        self._retiming.stop()
        if (dragging := self._dragging) is None:
            return
        (point, is_shifted), plot = self._pointer, self.frame(dragging.chart).plot
        beyond = QPointF(point.x() - plot.center().x(), point.y() - plot.center().y())
        self.pan(
            *(
                EDGE_SCROLL * np.sign(far) * (abs(far) > size / 2)
                for far, size in zip((beyond.x(), beyond.y()), (plot.width(), plot.height()), strict=True)
            )
        )
        wish = dragging.gesture.wish(self.frame(dragging.chart), point, is_shifted)
        if self._trial is None or self._trial.key != wish.key:
            self._trial = _try(wish, dragging.hand, dragging.chart.plan)
            self.lay_out_anew()
        self.ghost = overlay.Ghost(wish.outline, point, self._trial.text, self._trial.role)
        self.viewport().update()

    def _end_gesture(self) -> None:
        if self._dragging:
            self.lay_out_anew()
        self._retiming.stop()
        self._pressed = self._dragging = self._trial = self.ghost = self.held_frame = None
        self.viewport().unsetCursor()

    def _follow_plan(self) -> None:
        if self._pressed and self._pressed.kind in ("bar", "absence"):
            self._end_gesture()  # what was grabbed is no longer there
        if self._can_wait():
            self._refresher.request_in_a_pause()
            return
        if not (self.isVisible() and self.workspace.redraw_delay_ms and self.workspace.plan):
            self._turn.stop()
            self.lay_out_anew()
        elif not self._turn.isActive():
            self._turn.start(self.workspace.redraw_delay_ms)
        if self.hasFocus() and not self.workspace.is_searching:
            self._reveal_selection()

    def _can_wait(self) -> bool:
        """Undos come in runs, and a large plan is too slow to lay out for each, unless the user works here."""
        workspace = self.workspace
        if workspace.plan is None or workspace.is_searching or self.hasFocus() or not self.isVisible():
            return False
        return workspace.document.step.is_from_history and len(workspace.project.headings) > SLOW_HEADINGS

    def _move_cursor(self, chart: Chart, x: float) -> None:
        frame = self.frame(chart)
        position = frame.position(min(max(x, frame.names_width + 1), frame.width - 1))
        self.workspace.set_time(min(chart.scale.time_at(position), chart.schedule.makespan))

    def _follow_cursor(self) -> None:
        time = self.workspace.time
        if self.isVisible() and time is not None and (chart := self.chart):
            frame = self.frame(chart)
            x = frame.x(float(chart.scale.ends(time)))
            if not frame.names_width <= x <= frame.width:
                self.pan(x - frame.names_width - frame.plot.width() / 10, 0)
        self.viewport().update()

    def _press_name(self, row: Row, *, toggles: bool) -> None:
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

    def _step(self, chart: Chart, down: int, right: int) -> None:
        """Select the next bar along the row, or the one nearest in time in the next row that has any."""
        selected = overlay.selected_bars(chart, self.workspace.selection)
        if not selected:
            self._select_task(chart.tasks[0])
            return
        bars, here = chart.bars, selected[-1]
        rows = np.array([row.number for row in chart.rows.at_line])[bars.lines]
        offsets, later = rows - rows[here], np.arange(len(chart.tasks)) - here
        is_ahead = offsets * down > 0 if down else (offsets == 0) & (later * right > 0)
        is_ahead[chart.bars_of([chart.work_ids[here]] if chart.is_work[here] else [])] = False
        if len(candidates := np.flatnonzero(is_ahead)):
            apart = np.abs(bars.lefts - bars.lefts[here] if down else later)[candidates]
            self._select_task(chart.tasks[candidates[np.lexsort((apart, np.abs(offsets[candidates])))[0]]])

    def _reveal_selection(self) -> None:
        selection = self.workspace.selection
        if self._pressed or len(selection.items) > 1 or not self.isVisible() or (chart := self.chart) is None:
            return
        for bar in overlay.selected_bars(chart, selection):
            self.bring_into_view(chart, int(chart.bars.lines[bar]), chart.bars.lefts[bar], chart.bars.rights[bar])
        for item in selection.items:
            if row := chart.rows.of_item.get(item):
                self.bring_into_view(chart, row.lines.start)


def _try(wish: Wish, hand: HandScheduler, plan: ShownPlan) -> _Trial:
    try:
        proposal = wish.propose(hand)
    except InputError as error:
        return _Trial(wish.key, None, f"Not here: {error.problems[0]}", "error")
    before, after = plan.schedule, proposal.schedule
    if after.tasks == before.tasks and proposal.project == plan.source:
        return _Trial(
            wish.key,
            proposal,
            "No change: work starts as early as its place allows.\nDrag with Shift to hold it until a date.",
            "muted",
        )
    start = f", starting on {wording.start_text(plan.project, after.work[wish.work].start)}" if wish.work else ""
    text = f"{proposal.step}{start}\n{change_text(plan.project, before, after) or 'same cost and dates'}"
    return _Trial(wish.key, proposal, text, "warning" if is_worse(before, after) else "good")


def _is_draggable(chart: Chart, hit: Hit) -> bool:
    if hit.kind == "absence":
        return chart.is_editable(chart.absences[hit.number])
    return hit.kind == "bar" and bool(chart.is_work[hit.number])


def _task_of(chart: Chart, hit: Hit) -> Task | None:
    match hit.kind:
        case "bar":
            return chart.tasks[hit.number]
        case "due":
            return chart.schedule.work[chart.due_work[hit.number]]
        case "ghost":
            return chart.schedule.work.get(chart.ghost_tasks[hit.number].work)
    return None

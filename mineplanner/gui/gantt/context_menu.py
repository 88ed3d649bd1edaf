"""The Gantt chart's context menu."""

from functools import partial

from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QMenu

from mineplanner.gui.controls.plan_actions import PlanActions
from mineplanner.gui.gantt.canvas import GanttCanvas
from mineplanner.gui.gantt.chart import Chart
from mineplanner.gui.gantt.frame import Hit
from mineplanner.gui.panels.timetables import DowntimeDialog
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.manual_scheduling import ManualScheduler
from mineplanner.gui.widgets.labels import escape_mnemonics
from mineplanner.model.edits import downtime_of
from mineplanner.model.schedule import Drive, Task

NEW_DOWNTIME_DAYS = 2


class GanttMenu(QMenu):
    def __init__(self, canvas: GanttCanvas, planner: PlanController) -> None:
        super().__init__(canvas, toolTipsVisible=True)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._canvas, self._planner = canvas, planner

    def add_task_entries(self, task: Task, actions: PlanActions) -> None:
        if isinstance(task, Drive):
            self._add_machines(task)
        self.addActions(actions.for_task(task))
        self.addSeparator()

    def add_downtime_entries(self, chart: Chart, hit: Hit, point: QPointF) -> None:
        """Add the entries for a machine's downtime, if the point is in a machine's row."""
        frame = self._canvas.frame(chart)
        if (row := chart.rows.at_line[frame.line_at(point.y())]).kind != "machine":
            return
        change = partial(ManualScheduler.set_downtime, machine_id=row.id, old=None, new=None)
        if hit.kind == "absence" and chart.is_editable(absence := chart.absences[hit.number]):
            text, change = "Remove this &downtime", partial(change, old=absence.downtime)
        else:
            day = float(int(chart.scale.time_at(frame.position(max(point.x(), frame.names_width)))))
            text, change = "Add &downtime here", partial(change, new=downtime_of(chart.project, day, NEW_DOWNTIME_DAYS))
        self.addAction(text, partial(self._planner.change_by_hand, change))
        self.addAction(f"Downtime of {escape_mnemonics(row.id)}…", partial(edit_downtime, self._canvas, row.id))
        self.addSeparator()

    def _add_machines(self, drive: Drive) -> None:
        submenu, project = self.addMenu("&Give to"), self._planner.workspace.project
        heading = project.heading_by_id[drive.heading]
        for machine in project.machines:
            give = partial(ManualScheduler.move, work_id=drive.heading, time=drive.start, machine_id=machine.id)
            action = submenu.addAction(escape_mnemonics(machine.id), partial(self._planner.change_by_hand, give))
            action.setEnabled(machine.id != drive.machine and project.can_drive(machine, heading))


def edit_downtime(canvas: GanttCanvas, machine_id: str) -> None:
    DowntimeDialog(canvas, canvas.workspace, [machine_id]).open()

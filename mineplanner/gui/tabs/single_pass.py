"""The paper's method in plain view: one pass with the current weights, beside the plan, and the q of each decision."""

from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSpinBox, QSplitter, QVBoxLayout, QWidget

from mineplanner.gui.background import LatestWorker
from mineplanner.gui.gantt.canvas import GanttCanvas
from mineplanner.gui.gantt.chart import Chart
from mineplanner.gui.gantt.rows import Arrangement
from mineplanner.gui.planning.comparison import change_text
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.widgets.labels import ElidedLabel
from mineplanner.gui.widgets.record_table import Column, RecordTable
from mineplanner.gui.widgets.refresher import LazyView
from mineplanner.gui.workspace import ShownPlan, Workspace
from mineplanner.model import wording
from mineplanner.model.criterion import TERMS, Criterion
from mineplanner.model.problems import InputError, Item
from mineplanner.model.project import Project
from mineplanner.model.sameness import same_problem
from mineplanner.search.results import Alternative, Decision, Trajectory

if TYPE_CHECKING:
    from mineplanner.search.preview import Previewer


class _Pass(NamedTuple):
    """`headings` are those that it decided on, in order of start; `decision` is on the one at `place`."""

    remainder: Project
    previewer: "Previewer"
    plan: ShownPlan
    headings: list[str]
    place: int
    decision: Decision | None


class _PassChart(GanttCanvas):
    """The pass, with the current plan's bars as ghosts beneath. A click selects a heading."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.setAccessibleName("Gantt chart of the single pass")
        self.plan: ShownPlan | None = None

    def make_chart(self) -> Chart | None:
        current = self.workspace.plan
        return Chart(self.plan, Arrangement(), ghost=current.schedule) if self.plan and current else None

    def hint(self) -> str:
        return "The single pass appears here once there is a plan."

    def mousePressEvent(self, event: QMouseEvent) -> None:
        chart, hit = self.chart, self.hit(event.position())
        if chart and hit.kind == "bar" and (name := chart.work_ids[hit.number]) in self.workspace.project.work_by_id:
            self.workspace.select([self.workspace.project.item_of(name)])


class SinglePass(LazyView):
    """It follows the sliders, or shows one trajectory of the last search until the next step."""

    def __init__(self, planner: PlanController) -> None:
        super().__init__(workspace := planner.workspace)
        self._planner = planner
        self._worker = LatestWorker(self)
        self._trajectory: Trajectory | None = None
        self.shown: _Pass | None = None
        self.chart, self.alternatives = _PassChart(workspace), RecordTable("The alternatives of a decision")
        self.figures, self.state = (
            ElidedLabel("pass:figures", keeps_room=True),
            ElidedLabel("pass:state", keeps_room=True),
        )
        self.number = QSpinBox(prefix="Decision ", minimum=1)
        self.number.setAccessibleName("Decision")
        self.take_button = QPushButton("Take this plan")
        self._lay_out()
        self.number.valueChanged.connect(self._select_decision)
        self.take_button.clicked.connect(self._take)
        workspace.document.stepped.connect(partial(self.show_trajectory, None))
        for signal in (workspace.plan_changed, workspace.selection_changed):
            signal.connect(self.invalidate)

    @property
    def is_busy(self) -> bool:
        return self.is_stale or self._worker.is_busy

    def show_trajectory(self, trajectory: Trajectory | None) -> None:
        self._trajectory = trajectory
        self.invalidate()

    def refresh(self) -> None:
        plan, selected = self._workspace.plan, self._workspace.selection.ids("heading")
        if plan is None or not plan.can_search:
            self._worker.discard()
            self._show(None)
            return
        criterion = self._trajectory.criterion if self._trajectory else self._workspace.project.criterion
        work = partial(_run, plan, criterion, selected[-1] if selected else None, self.shown)
        self._worker.submit(work, self._show, self._refuse)

    def _lay_out(self) -> None:
        splitter = QSplitter()
        for label, control, body in (
            (self.figures, self.take_button, self.chart),
            (self.state, self.number, self.alternatives),
        ):
            half, top = QWidget(), QHBoxLayout()
            top.setContentsMargins(6, 1, 2, 1)
            top.addWidget(label, 1)
            top.addWidget(control)
            column = QVBoxLayout(half)
            column.setContentsMargins(0, 0, 0, 0)
            column.setSpacing(0)
            column.addLayout(top)
            column.addWidget(body, 1)
            splitter.addWidget(half)
        splitter.setSizes([5000, 5000])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(splitter)

    def _refuse(self, error: InputError) -> None:
        self._show(None)
        self.figures.show_text(str(error.problems[0]), "error")

    def _show(self, made: _Pass | None) -> None:
        self.shown, self.chart.plan, current = made, made and made.plan, self._workspace.plan
        self.chart.lay_out_anew()
        self.take_button.setEnabled(bool(made))
        self.number.setEnabled(bool(made and made.decision))
        self.figures.show_text("")
        self.state.show_text("")
        self.alternatives.show_rows([], [])
        if made is None or current is None:
            return
        project, schedule = made.plan.project, made.plan.schedule
        title = f"Trajectory {self._trajectory.number:,}" if self._trajectory else "One pass"
        change = change_text(project, current.schedule, schedule) or "the same cost and dates"
        text = f"{title}, against the plan: {change}"
        self.figures.show_text(
            text, tip=f"{text}\nIt costs {wording.money(schedule.cost.total, project.currency)} in all"
        )
        if decision := made.decision:
            self.number.blockSignals(True)
            self.number.setMaximum(len(made.headings))
            self.number.setValue(made.place + 1)
            self.number.blockSignals(False)
            text = f"On {wording.start_text(project, decision.time)}, {decision.machine} was free and took the least q"
            self.state.show_text(text, tip=f"{text}, in {project.currency or 'money'} per machine-day")
            self.alternatives.show_rows(
                _decision_columns(made.remainder, decision.alternatives[0]), decision.alternatives
            )

    def _select_decision(self, number: int) -> None:
        if self.shown and (name := self.shown.headings[number - 1]) in self._workspace.project.heading_by_id:
            self._workspace.select([Item("heading", name)])

    def _take(self) -> None:
        if self.shown:
            self._planner.take(self.shown.plan.schedule, "Take the single pass")


def _run(plan: ShownPlan, criterion: Criterion, heading_id: str | None, last: _Pass | None) -> _Pass:
    from mineplanner.search.preview import Previewer

    rest = plan.rest
    previewer = last.previewer if last and same_problem(last.remainder, rest.remainder) else Previewer(rest.remainder)
    schedule = previewer.plan(criterion)
    headings = list(schedule.drives)
    place = headings.index(heading_id) if heading_id in schedule.drives else 0
    decision = previewer.decision(criterion, headings[place]) if headings else None
    shown = ShownPlan(plan.project, rest.joined(schedule), plan.edited)
    return _Pass(rest.remainder, previewer, shown, headings, place, decision)


def _decision_columns(project: Project, taken: Alternative) -> list[Column]:
    def name(each: Alternative) -> str:
        text = f"{project.heading_by_id[each.heading].label} from {each.source}" if each.heading else "wait"
        text += ", shared" * each.shared
        return f"✓ {text}" if each is taken else text

    def term(number: int, each: Alternative) -> str:
        return wording.number(round(each.terms[number]))

    return [
        Column("Decision", name, ink=lambda each: "good" if each is taken else "text"),
        Column("q", lambda each: wording.number(round(each.q)), True, tip="The sum of the columns to the right"),
        Column("ΔQ", lambda each: wording.number(round(each.added_cost)), True, tip="The cost that it adds"),
        Column(
            "Q̂", lambda each: wording.number(round(each.remaining_cost)), True, tip="Its effect on the cost to come"
        ),
        *(Column(each.symbol, partial(term, number), True, tip=each.label) for number, each in enumerate(TERMS)),
        Column("nudge", lambda each: wording.number(round(each.nudge)), True, tip="What sets near ties apart"),
    ]

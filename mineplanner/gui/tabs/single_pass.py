"""Shows the paper's method: one pass with the current weights beside the plan, and the q of each decision."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QPushButton, QSpinBox

from mineplanner.gui.background import LatestWorker
from mineplanner.gui.gantt.canvas import GanttCanvas
from mineplanner.gui.gantt.chart import Chart
from mineplanner.gui.gantt.rows import Arrangement
from mineplanner.gui.planning.comparison import change_text
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.widgets.labels import ElidedLabel
from mineplanner.gui.widgets.layouts import container, hbox, side_by_side, vbox
from mineplanner.gui.widgets.record_table import Column, RecordTable
from mineplanner.gui.widgets.refresher import LazyView
from mineplanner.gui.workspace import ShownPlan, Workspace
from mineplanner.model import wording
from mineplanner.model.comparison import same_problem
from mineplanner.model.criterion import TERMS, Criterion
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.search.results import Alternative, Decision, Trajectory

if TYPE_CHECKING:
    from mineplanner.search.preview import Previewer


class _PassResult(NamedTuple):
    """`headings` are in order of start, and `decision` is the one that began `headings[decided]`."""

    remainder: Project
    previewer: "Previewer"
    plan: ShownPlan
    headings: list[str]
    decided: int
    decision: Decision | None


class _PassChart(GanttCanvas):
    """The Gantt chart of the pass, with the current plan as ghost bars. A click selects a heading."""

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
        if chart and hit.kind == "bar":
            self.workspace.select_work(chart.work_ids[hit.number])


class SinglePass(LazyView):
    """Follows the sliders, or shows one trajectory of the last search until the next step."""

    def __init__(self, planner: PlanController) -> None:
        super().__init__(workspace := planner.workspace)
        self._planner = planner
        self._worker = LatestWorker(self)
        self._trajectory: Trajectory | None = None
        self.shown: _PassResult | None = None
        self.chart, self.alternatives = _PassChart(workspace), RecordTable("The alternatives of a decision")
        self.figures = ElidedLabel("pass:figures", keeps_room=True)
        self.state = ElidedLabel("pass:state", keeps_room=True)
        self.number = QSpinBox(prefix="Decision ", minimum=1)
        self.number.setAccessibleName("Decision")
        self.take_button = QPushButton("Take this plan")
        left = vbox(hbox((self.figures, 1), self.take_button, margins=(6, 1, 2, 1)), (self.chart, 1))
        right = vbox(hbox((self.state, 1), self.number, margins=(6, 1, 2, 1)), (self.alternatives, 1))
        self.setLayout(vbox(side_by_side(container(left), container(right))))
        self.number.valueChanged.connect(self._select_decision)
        self.take_button.clicked.connect(self._take)
        workspace.document.stepped.connect(partial(self.show_trajectory, None))
        for signal in (workspace.plan_changed, workspace.selection_changed):
            signal.connect(self.invalidate)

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
        work = partial(_run_pass, plan, criterion, selected[-1] if selected else None, self.shown)
        self._worker.submit(work, self._show, self._show_error)

    def _show_error(self, error: InputError) -> None:
        self._show(None)
        self.figures.show_text(str(error.problems[0]), "error")

    def _show(self, result: _PassResult | None) -> None:
        self.shown, self.chart.plan, current = result, result and result.plan, self._workspace.plan
        self.chart.invalidate_chart()
        self.take_button.setEnabled(bool(result))
        self.number.setEnabled(bool(result and result.decision))
        self.figures.show_text("")
        self.state.show_text("")
        self.alternatives.show_rows([], [])
        if result is None or current is None:
            return
        project, schedule = result.plan.project, result.plan.schedule
        title = f"Trajectory {self._trajectory.number:,}" if self._trajectory else "One pass"
        change = change_text(project, current.schedule, schedule) or "the same cost and dates"
        text = f"{title}, against the plan: {change}"
        self.figures.show_text(
            text, tip=f"{text}\nIt costs {wording.money(schedule.cost.total, project.currency)} in all"
        )
        if decision := result.decision:
            with QSignalBlocker(self.number):
                self.number.setMaximum(len(result.headings))
                self.number.setValue(result.decided + 1)
            text = f"On {wording.start_text(project, decision.time)}, {decision.machine} was free and took the least q"
            self.state.show_text(text, tip=f"{text}, in {project.currency or 'money'} per machine-day")
            self.alternatives.show_rows(
                _decision_columns(result.remainder, decision.alternatives[0]), decision.alternatives
            )

    def _select_decision(self, number: int) -> None:
        if self.shown:
            self._workspace.select_work(self.shown.headings[number - 1])

    def _take(self) -> None:
        if self.shown:
            self._planner.take(self.shown.plan.schedule, "Take the single pass")


def _run_pass(plan: ShownPlan, criterion: Criterion, heading_id: str | None, last: _PassResult | None) -> _PassResult:
    from mineplanner.search.preview import Previewer

    rest = plan.rest
    previewer = last.previewer if last and same_problem(last.remainder, rest.remainder) else Previewer(rest.remainder)
    schedule = previewer.plan(criterion)
    headings = list(schedule.drives)
    index = headings.index(heading_id) if heading_id in schedule.drives else 0
    decision = previewer.decision(criterion, headings[index]) if headings else None
    shown = ShownPlan(plan.project, rest.joined(schedule), plan.edited)
    return _PassResult(rest.remainder, previewer, shown, headings, index, decision)


def _decision_columns(project: Project, taken: Alternative) -> list[Column]:
    def name(each: Alternative) -> str:
        text = f"{project.heading_by_id[each.heading].label} from {each.source}" if each.heading else "wait"
        text += ", shared" * each.shared
        return f"✓ {text}" if each is taken else text

    def amount(title: str, value: Callable[[Alternative], float], tip: str) -> Column:
        return Column(title, lambda each: wording.number(round(value(each))), is_number=True, tip=tip)

    def term(number: int, each: Alternative) -> float:
        return each.terms[number]

    return [
        Column("Decision", name, colour=lambda each: "good" if each is taken else "text"),
        amount("q", lambda each: each.q, "The sum of the columns to the right"),
        amount("ΔQ", lambda each: each.added_cost, "The cost that it adds"),
        amount("Q̂", lambda each: each.remaining_cost, "Its effect on the cost to come"),
        *(amount(each.symbol, partial(term, number), each.label) for number, each in enumerate(TERMS)),
        amount("nudge", lambda each: each.nudge, "What sets near ties apart"),
    ]

"""Why a heading starts when it does, and why its machine was given it rather than something else."""

from functools import partial
from typing import NamedTuple

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from mineplanner.gui.labels import Note, empty_note
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.latest import LatestJob
from mineplanner.gui.planning.lazy_view import LazyView
from mineplanner.gui.planning.planner import Previews
from mineplanner.gui.planning.reasons import link_text, start_sentence, task_name
from mineplanner.gui.planning.rows import Column, RowsView
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model import wording
from mineplanner.model.criterion import TERMS
from mineplanner.model.dependencies import Link
from mineplanner.model.problems import Item
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Schedule
from mineplanner.search.results import Alternative, Decision


class _Explained(NamedTuple):
    decision: Decision | None
    is_of_this_plan: bool


class WhyTab(LazyView):
    def __init__(self, controller: PlanController) -> None:
        super().__init__(controller.workspace)
        self._controller = controller
        self._job = LatestJob(self)
        self.hint = empty_note("")
        self.start_note, self.decision_note = Note(role="text"), Note(role="text")
        self.links, self.alternatives = RowsView("What the start waited for"), RowsView("The alternatives")
        self._halves = QSplitter()
        self._halves.addWidget(_stacked(self.start_note, self.links))
        self._halves.addWidget(_stacked(self.decision_note, self.alternatives))
        self._halves.setSizes([4200, 5800])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.hint)
        layout.addWidget(self._halves)
        self.links.chosen.connect(self._select_link)
        self.alternatives.chosen.connect(self._reveal_alternative)
        for signal in (controller.chain.changed, self._workspace.selection_changed, self._workspace.plan_changed):
            signal.connect(self.invalidate)
        controller.kernels.changed.connect(self.invalidate)

    @property
    def is_busy(self) -> bool:
        return self.is_stale or self._job.is_busy

    def showEvent(self, event: QShowEvent) -> None:
        self._controller.chain.set_explained(True)
        super().showEvent(event)

    def hideEvent(self, _event: QHideEvent) -> None:
        self._controller.chain.set_explained(False)

    def refresh(self) -> None:
        plan, links = self._workspace.plan, self._controller.chain.links
        self._job.discard()
        self._halves.setVisible(bool(plan and links))
        self.hint.say("" if plan and links else self._hint_text())
        if plan and links:
            self.start_note.setText(start_sentence(plan.project, links[0]))
            self.links.show_rows(_link_columns(plan.project), links)
            self._ask_decision(plan, links[0])

    def _hint_text(self) -> str:
        if self._workspace.plan is None:
            return "Once there is a plan, select a heading to see what its start waited for."
        return "Select one heading that the plan drives, to see what it waited for and what else its machine could do."

    def _ask_decision(self, plan: ShownPlan, link: Link) -> None:
        controller = self._controller
        if not isinstance(link.task, Drive):
            self._say_instead("A transport is decided with the heading that it leads to. Select that heading.")
        elif controller.is_searching:
            self._say_instead("The alternatives are shown once the search has ended.")
        elif not controller.kernels.is_ready:
            self._say_instead("The alternatives are shown once the search is compiled.")
        else:
            keeper = controller.keeper
            work = partial(_explain, keeper.previews, plan, keeper.kept_schedule, link.task.heading)
            self._job.submit(
                work, partial(self._show_decision, plan.project), lambda error: self._say_instead(str(error))
            )

    def _say_instead(self, text: str) -> None:
        self.decision_note.setText(text)
        self.alternatives.show_rows([], [])

    def _show_decision(self, project: Project, explained: _Explained) -> None:
        decision = explained.decision
        if decision is None:
            self._say_instead("It had begun by the status date, so there was nothing to decide.")
            return
        lead = "On" if explained.is_of_this_plan else "No weights reproduce this plan. With the sliders' weights, on"
        unit = f"{project.currency or 'money'} per machine-day"
        self.decision_note.setText(
            f"{lead} {wording.start_text(project, decision.time)}, {decision.machine} was free "
            f"and took the least q ({unit}):"
        )
        self.alternatives.show_rows(_decision_columns(project, decision.alternatives[0]), decision.alternatives)

    def _select_link(self, link: Link) -> None:
        if not isinstance(link.task, Drive):
            self._workspace.select(transport=link.task)
        elif link.task.heading in self._workspace.project.heading_by_id:
            self._workspace.select([Item("heading", link.task.heading)])

    def _reveal_alternative(self, alternative: Alternative) -> None:
        if alternative.heading in self._workspace.project.heading_by_id:
            self._workspace.reveal_requested.emit(Item("heading", alternative.heading))


def _explain(previews: Previews, plan: ShownPlan, kept: Schedule | None, heading_id: str) -> _Explained:
    is_reproduced = previews.plan(plan.project, kept).drives == plan.schedule.drives
    return _Explained(previews.decision(plan.project, kept, heading_id), is_reproduced)


def _link_columns(project: Project) -> list[Column]:
    return [
        Column("Task", lambda link: task_name(project, link.task)),
        Column("Starts", lambda link: wording.start_text(project, link.task.start)),
        Column("Waited for", link_text, tip="The task in the next row, or a date"),
    ]


def _decision_columns(project: Project, taken: Alternative) -> list[Column]:
    def name(each: Alternative) -> str:
        text = f"{project.heading_by_id[each.heading].label} from {each.source}" if each.heading else "wait"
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
    ]


def _stacked(note: Note, table: RowsView) -> QWidget:
    note.setMargin(4)
    half = QWidget()
    layout = QVBoxLayout(half)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    layout.addWidget(note)
    layout.addWidget(table, 1)
    return half

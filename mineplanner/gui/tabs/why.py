"""Why work starts when it does, and what it would cost to do it otherwise. All of it is about the plan on screen."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QModelIndex
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from mineplanner.gui.background import LatestWorker
from mineplanner.gui.planning.comparison import change_text, is_worse
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.manual_scheduling import HandScheduler, Proposal
from mineplanner.gui.widgets.labels import Note, placeholder_note
from mineplanner.gui.widgets.record_table import Column, RecordTable
from mineplanner.gui.widgets.refresher import LazyView
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model import wording
from mineplanner.model.comparison import moved_work
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Transport, WorkTask
from mineplanner.search.reasons import awaited_text, room_sentence, start_sentence, task_name

if TYPE_CHECKING:
    from mineplanner.search.dependencies import Link


MOST_MACHINES = 12
Change = Callable[[HandScheduler], Proposal]


class _Alternative(NamedTuple):
    """Another way to do the work, and what comes of it in one of the theme's colours."""

    title: str
    change: Change
    outcome: str
    role: str


class WhyTab(LazyView):
    def __init__(self, planner: PlanController) -> None:
        super().__init__(planner.workspace)
        self._planner = planner
        self._worker = LatestWorker(self)
        self.hint = placeholder_note("")
        self.start_note, self.alternatives_note = Note(role="text"), Note(role="text")
        self.links, self.alternatives = RecordTable("What the start waited for"), RecordTable("Other ways to do it")
        self._halves = QSplitter()
        self._halves.addWidget(_stacked(self.start_note, self.links))
        self._halves.addWidget(_stacked(self.alternatives_note, self.alternatives))
        self._halves.setSizes([5200, 4800])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.hint)
        layout.addWidget(self._halves)
        self.links.chosen.connect(self._select_link)
        self.alternatives.activated.connect(self._take)
        for signal in (planner.chain.changed, self._workspace.selection_changed, self._workspace.plan_changed):
            signal.connect(self.invalidate)
        planner.search.finished.connect(self.invalidate)

    @property
    def is_busy(self) -> bool:
        return self.is_stale or self._worker.is_busy

    def showEvent(self, event: QShowEvent) -> None:
        self._planner.chain.set_explained(True)
        super().showEvent(event)

    def hideEvent(self, _event: QHideEvent) -> None:
        self._planner.chain.set_explained(False)

    def refresh(self) -> None:
        plan, links = self._workspace.plan, self._planner.chain.links
        self._worker.discard()
        self._halves.setVisible(bool(plan and links))
        self.hint.show_text("" if plan and links else self._hint_text())
        if plan and links:
            project, task = plan.project, links[0].task
            self.start_note.setText(
                f"{start_sentence(project, links[0])} {room_sentence(project, task, plan.floats[task])}"
            )
            self.links.show_rows(_link_columns(project), links)
            self.alternatives.show_rows([], [])
            if isinstance(task, Transport):
                self.alternatives_note.setText(
                    "A transport follows from the heading that it leads to. Select that heading."
                )
            elif self._planner.is_searching:
                self.alternatives_note.setText("Other ways to do it are tried once the search has ended.")
            else:
                self.alternatives_note.setText(
                    f"{_ties_text(project, task)}Other ways, with the rest in its order. Double-click to take one."
                )
                self._worker.submit(
                    partial(_alternatives, plan, task), partial(self.alternatives.show_rows, _ALTERNATIVE_COLUMNS)
                )

    def _hint_text(self) -> str:
        plan, selected = self._workspace.plan, self._workspace.selection.work
        if plan is None or not plan.has_kernels:
            return "Once the plan is ready, select a heading or a job to see what its start waited for."
        if len(selected) == 1 and selected[0] in plan.schedule.work:
            return "This was done by the status date, so there is nothing left to decide."
        return "Select one heading or job of the plan, to see what it waited for and what other ways would cost."

    def _select_link(self, link: "Link") -> None:
        if isinstance(link.task, Transport):
            self._workspace.select(transport=link.task)
        elif link.task.work in self._workspace.project.work_by_id:
            self._workspace.select([self._workspace.project.item_of(link.task.work)])

    def _take(self, index: QModelIndex) -> None:
        self._planner.change_by_hand(self.alternatives.records[index.row()].change)


def _ties_text(project: Project, task: WorkTask) -> str:
    if task.work in project.locks:
        return "You have locked it. "
    if not isinstance(task, Drive):
        return ""
    heading = project.heading_by_id[task.heading]
    is_only = not any(project.can_drive(machine, heading) for machine in project.machines if machine.id != task.machine)
    return (
        f"It is pinned to {task.machine}. "
        if heading.machine
        else f"Only {task.machine} may drive it. "
        if is_only
        else ""
    )


def _alternatives(plan: ShownPlan, task: WorkTask) -> list[_Alternative]:
    """Try each change by hand. Those that work come first, the best at the top."""
    hand, tried, refused = HandScheduler(plan), [], []
    for title, change in _changes(plan.project, task):
        try:
            schedule = change(hand).schedule
        except InputError as error:
            refused.append(_Alternative(title, change, str(error.problems[0]), "muted"))
            continue
        if not moved_work(plan.schedule, schedule):
            continue
        outcome = change_text(plan.project, plan.schedule, schedule) or "same cost and dates"
        role = "warning" if is_worse(plan.schedule, schedule) else "good"
        tried.append((schedule.rank, _Alternative(title, change, outcome, role)))
    return [*(each for _, each in sorted(tried, key=lambda pair: pair[0])), *refused]


def _changes(project: Project, task: WorkTask) -> Iterator[tuple[str, Change]]:
    yield "One place earlier", partial(HandScheduler.stepped, work_id=task.work, places=-1)
    yield "One place later", partial(HandScheduler.stepped, work_id=task.work, places=1)
    if isinstance(task, Drive):
        heading = project.heading_by_id[task.heading]
        yield "From the other end", partial(HandScheduler.reversed, heading_id=task.heading)
        if project.type_of(task.machine).sharing:
            title = "With the whole machine" if task.shared else "Beside other faces"
            yield title, partial(HandScheduler.with_sharing, heading_id=task.heading, shared=not task.shared)
        others = [each.id for each in project.machines if each.id != task.machine and project.can_drive(each, heading)]
        for machine in others[:MOST_MACHINES]:
            yield f"By {machine}", partial(HandScheduler.moved, work_id=task.work, time=task.start, machine_id=machine)


def _link_columns(project: Project) -> list[Column]:
    return [
        Column("Task", lambda link: task_name(project, link.task)),
        Column("Starts", lambda link: wording.start_text(project, link.task.start)),
        Column("Waited for", partial(awaited_text, project)),
    ]


_ALTERNATIVE_COLUMNS = [
    Column("Instead", lambda each: each.title),
    Column("The plan would change by", lambda each: each.outcome, ink=lambda each: each.role),
]


def _stacked(note: Note, table: RecordTable) -> QWidget:
    note.setMargin(4)
    half = QWidget()
    layout = QVBoxLayout(half)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    layout.addWidget(note)
    layout.addWidget(table, 1)
    return half

"""The Why? tab: why work starts when it does, and what other ways of doing it would cost."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QModelIndex
from PySide6.QtGui import QHideEvent, QShowEvent

from mineplanner.gui.background import LatestWorker
from mineplanner.gui.planning.comparison import change_text, is_worse
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.manual_scheduling import ManualScheduler, Proposal
from mineplanner.gui.widgets.labels import Note, placeholder_note
from mineplanner.gui.widgets.layouts import container, side_by_side, vbox
from mineplanner.gui.widgets.record_table import Column, RecordTable
from mineplanner.gui.widgets.refresher import LazyView
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model import wording
from mineplanner.model.comparison import moved_work
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Task, Transport, WorkTask
from mineplanner.search.reasons import awaited_text, room_sentence, start_sentence, task_name

if TYPE_CHECKING:
    from mineplanner.search.dependencies import Link


MAX_MACHINES_TRIED = 12
Change = Callable[[ManualScheduler], Proposal]


class _Alternative(NamedTuple):
    """Another way to do the work. `role` names the colour of its `outcome`."""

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
        for note in (self.start_note, self.alternatives_note):
            note.setMargin(4)
        left = container(vbox(self.start_note, (self.links, 1)))
        right = container(vbox(self.alternatives_note, (self.alternatives, 1)))
        self._halves = side_by_side(left, right, 0.52)
        self.setLayout(vbox(self.hint, self._halves))
        self.links.chosen.connect(self._select_link)
        self.alternatives.activated.connect(self._take)
        for signal in (planner.chain.changed, self._workspace.selection_changed, self._workspace.plan_changed):
            signal.connect(self.invalidate)
        planner.search.finished.connect(self.invalidate)

    def showEvent(self, _event: QShowEvent) -> None:
        self._planner.chain.set_why_visible(True)
        self._refresher.catch_up()

    def hideEvent(self, _event: QHideEvent) -> None:
        self._planner.chain.set_why_visible(False)

    def refresh(self) -> None:
        plan, links = self._workspace.plan, self._planner.chain.links
        self._worker.discard()
        self._halves.setVisible(bool(plan and links))
        self.hint.show_text("" if plan and links else self._hint_text())
        if plan and links:
            project, task = plan.project, links[0].task
            sentences = (start_sentence(project, links[0]), room_sentence(project, task, plan.floats[task]))
            self.start_note.setText(" ".join(sentences))
            self.links.show_rows(_link_columns(project), links)
            self._show_alternatives(plan, task)

    def _show_alternatives(self, plan: ShownPlan, task: Task) -> None:
        self.alternatives.show_rows([], [])
        if isinstance(task, Transport):
            note = "A transport follows from the heading that it leads to. Select that heading."
        elif self._planner.is_searching:
            note = "Other ways to do it are tried once the search has ended."
        else:
            restriction = _restriction_text(plan.project, task)
            note = f"{restriction}Other ways, with the rest in its order. Double-click to take one."
            show = partial(self.alternatives.show_rows, _ALTERNATIVE_COLUMNS)
            self._worker.submit(partial(_alternatives, plan, task, self._worker.is_discarded), show)
        self.alternatives_note.setText(note)

    def _hint_text(self) -> str:
        plan, selected = self._workspace.plan, self._workspace.selection.work
        if plan is None or not plan.can_time:
            return "Once the plan is ready, select a heading or a job to see what its start waited for."
        if len(selected) == 1 and selected[0] in plan.schedule.work:
            return "This was done by the status date, so there is nothing left to decide."
        return "Select one heading or job of the plan, to see what it waited for and what other ways would cost."

    def _select_link(self, link: "Link") -> None:
        if isinstance(link.task, Transport):
            self._workspace.select(transport=link.task)
        else:
            self._workspace.select_work(link.task.work)

    def _take(self, index: QModelIndex) -> None:
        self._planner.change_by_hand(self.alternatives.records[index.row()].change)


def _restriction_text(project: Project, task: WorkTask) -> str:
    if task.work in project.locks:
        return "You have locked it. "
    if not isinstance(task, Drive):
        return ""
    heading = project.heading_by_id[task.heading]
    if heading.machine:
        return f"It is pinned to {task.machine}. "
    others = (machine for machine in project.machines if machine.id != task.machine)
    is_only = not any(project.can_drive(machine, heading) for machine in others)
    return f"Only {task.machine} may drive it. " if is_only else ""


def _alternatives(plan: ShownPlan, task: WorkTask, is_discarded: Callable[[], bool]) -> list[_Alternative]:
    """Return the outcome of each possible change, with the best first and the refused ones last."""
    scheduler, tried, refused = ManualScheduler(plan), [], []
    for title, change in _changes(plan.project, task):
        if is_discarded():  # on a large mine, the rest would slow the window for seconds
            break
        try:
            schedule = change(scheduler).schedule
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
    yield "One place earlier", partial(ManualScheduler.swap_with_neighbour, work_id=task.work, places=-1)
    yield "One place later", partial(ManualScheduler.swap_with_neighbour, work_id=task.work, places=1)
    if isinstance(task, Drive):
        heading = project.heading_by_id[task.heading]
        yield "From the other end", partial(ManualScheduler.reverse, heading_id=task.heading)
        if project.type_of(task.machine).sharing:
            title = "With the whole machine" if task.shared else "Beside other faces"
            yield title, partial(ManualScheduler.set_sharing, heading_id=task.heading, shared=not task.shared)
        others = [each.id for each in project.machines if each.id != task.machine and project.can_drive(each, heading)]
        for machine in others[:MAX_MACHINES_TRIED]:
            yield f"By {machine}", partial(ManualScheduler.move, work_id=task.work, time=task.start, machine_id=machine)


def _link_columns(project: Project) -> list[Column]:
    return [
        Column("Task", lambda link: task_name(project, link.task)),
        Column("Starts", lambda link: wording.start_text(project, link.task.start)),
        Column("Waited for", partial(awaited_text, project)),
    ]


_ALTERNATIVE_COLUMNS = [
    Column("Instead", lambda each: each.title),
    Column("The plan would change by", lambda each: each.outcome, colour=lambda each: each.role),
]

"""The Inspector panel: the values of the selection, and what the plan does with it."""

import math
from collections.abc import Iterator, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabBar, QWidget

from mineplanner.gui.panels.item_form import ItemForm
from mineplanner.gui.widgets.labels import Note, placeholder_note
from mineplanner.gui.widgets.layouts import container, scroll_area, vbox
from mineplanner.gui.widgets.refresher import Refresher
from mineplanner.gui.workspace import ShownPlan, Workspace
from mineplanner.model import edits, wording
from mineplanner.model.edits.levels import MIN_GRADIENT
from mineplanner.model.figures import due_margin, fleet_figures, last_development, late_cost, task_cost, task_metres
from mineplanner.model.jobs import Job
from mineplanner.model.network import Heading
from mineplanner.model.past import parts_by_work
from mineplanner.model.problems import ItemKind, listed
from mineplanner.model.project import Project
from mineplanner.model.schedule import Task, Transport, WorkTask
from mineplanner.model.wording import counted

KINDS: tuple[ItemKind, ...] = ("heading", "job", "crossing")

MAX_MACHINES = 8


class Inspector(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setObjectName("inspector")
        self._workspace = workspace
        self._kinds = QTabBar(expanding=True, drawBase=False, usesScrollButtons=False)
        self._kinds.setAccessibleName("Kind of item")
        for kind in KINDS:
            self._kinds.addTab(kind)
        self.facts = Note()
        # It always has two lines, so that the fields beneath stay under the pointer while plans come and go.
        self.facts.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.facts.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._empty = placeholder_note("Click a heading or a crossing to see and change its values.\nPress H to draw.")
        self.forms = {kind: ItemForm(workspace, kind) for kind in KINDS}
        column = vbox(self._kinds, self.facts, *self.forms.values(), self._empty, None, margins=(8, 2, 8, 2), spacing=3)
        self.setLayout(vbox(scroll_area(container(column))))
        self._refresher = Refresher(self, self._refresh)
        self._kinds.currentChanged.connect(self._refresher.request_now)
        workspace.selection_changed.connect(self._refresher.request_now)
        workspace.document.edited_beyond_weights.connect(self._refresher.request)
        self._facts_refresher = Refresher(self, self._show_facts)
        workspace.plan_changed.connect(self._facts_refresher.request_now)

    def _refresh(self) -> None:
        ids = {kind: self._workspace.selection.ids(kind) for kind in KINDS}
        shown = self._shown_kind()
        self._kinds.blockSignals(True)
        self._kinds.setVisible(sum(map(bool, ids.values())) > 1)
        for tab, kind in enumerate(KINDS):
            self._kinds.setTabText(tab, counted(len(ids[kind]), kind))
            self._kinds.setTabVisible(tab, bool(ids[kind]))
            self.forms[kind].show_items(ids[kind] if kind == shown else ())
            self.forms[kind].setVisible(kind == shown)
        self._kinds.setCurrentIndex(KINDS.index(shown or KINDS[0]))
        self._kinds.blockSignals(False)
        self._show_facts()

    def _shown_kind(self) -> ItemKind | None:
        present = [kind for kind in KINDS if self._workspace.selection.ids(kind)]
        chosen = KINDS[self._kinds.currentIndex()] if self._kinds.isVisible() else None
        return chosen if chosen in present else next(iter(present), None)

    def _show_facts(self) -> None:
        shown = self._shown_kind()
        self.facts.show_text("\n".join(_selection_facts(self._workspace, shown)))
        self._empty.setVisible(shown is None and not self.facts.text())


def _selection_facts(workspace: Workspace, kind: ItemKind | None) -> Iterator[str]:
    """Yield a few lines on the selection beyond its values, such as what the plan does with it."""
    selection, project, plan = workspace.selection, workspace.project, workspace.plan
    ids = selection.ids(kind) if kind else []
    if len(ids) > 1:
        length = f", {wording.metres(project.metres_of(ids))}" if kind == "heading" else ""
        yield f"{wording.counted(len(ids), str(kind))}{length}. A value that you enter goes to all."
    elif kind == "crossing":
        yield _about_crossing(project, ids[0])
    elif kind == "heading":
        yield from _about_drive(plan, project.heading_by_id[ids[0]])
        yield from _about_line(project, project.heading_by_id[ids[0]])
    elif kind == "job":
        yield from _about_job(plan, project.job_by_id[ids[0]])
    if plan and selection.transport:
        yield from _about_transport(plan, selection.transport)
    if kind is None and selection.items:
        if plan:
            yield from _about_machines(plan, selection.ids("machine")[:MAX_MACHINES])
        yield "Machines, their types and resources are edited in the Fleet panel."


def _parts(plan: ShownPlan, task: Task) -> Sequence[Task]:
    """Return all the parts of the task's work. Work that is under way on a status date has several."""
    return [task] if isinstance(task, Transport) or not task.part else parts_by_work(plan.schedule.tasks)[task.work]


def _span(plan: ShownPlan, task: Task) -> str:
    start, end = _parts(plan, task)[0].start, wording.end_text(plan.project, task.end)
    return f"{wording.start_text(plan.project, start)} – {end}" if task.end > start else end


def _cost(plan: ShownPlan, task: Task) -> str:
    return wording.money(sum(task_cost(plan.project, part) for part in _parts(plan, task)), plan.project.currency)


def _margin(plan: ShownPlan, task: WorkTask) -> str:
    """Return the days to spare before the due date, the cost of a missed target, or "" if there is no date."""
    if (margin := due_margin(plan.project, task)) is None:
        return ""
    if (cost := late_cost(plan.project, task)) is not None:
        return f"{wording.counted(-margin, 'day')} past its target, for {wording.money(cost, plan.project.currency)}"
    return wording.margin_text(margin)


def _about_crossing(project: Project, crossing_id: str) -> str:
    headings = [heading.label for heading in project.headings if crossing_id in (heading.source, heading.target)]
    return f"A crossing of {listed(dict.fromkeys(headings), most=4)}." if headings else "A crossing with no heading."


def _about_drive(plan: ShownPlan | None, heading: Heading) -> Iterator[str]:
    if heading.driven:
        yield "It exists already, so it is not planned."
    elif plan is None or (drive := plan.schedule.drives.get(heading.id)) is None:
        yield "Not planned yet."
    else:
        yield f"{drive.machine}{', shared' if drive.shared else ''}: {_span(plan, drive)}"
        yield f"{_cost(plan, drive)} · {margin}" if (margin := _margin(plan, drive)) else f"Costs {_cost(plan, drive)}"


def _about_line(project: Project, heading: Heading) -> Iterator[str]:
    facts = []
    if (gradient := project.gradient(heading)) >= MIN_GRADIENT:
        facts.append("Vertical" if math.isinf(gradient) else f"Gradient {wording.number(gradient)}%")
    if heading.roadway and len(pieces := edits.whole_roadways(project, [heading.id])) > 1:
        facts.append(f"One of {len(pieces):,} pieces, {wording.metres(project.metres_of(pieces))} in all")
    if facts:
        yield " · ".join(facts)


def _about_job(plan: ShownPlan | None, job: Job) -> Iterator[str]:
    if job.done:
        yield "It is done already, so it is not planned."
    elif plan is None or (task := plan.schedule.jobs.get(job.id)) is None:
        yield "Not planned yet."
    else:
        yield _span(plan, task)
        if margin := _margin(plan, task):
            yield margin
        if last := last_development(plan.project, plan.schedule, plan.project.job_by_id[job.id]):
            days, name = (
                wording.counted(_parts(plan, task)[0].start - last.end, "day"),
                plan.project.heading_by_id[last.heading].label,
            )
            yield f"Development float: {days} after {name}"


def _about_transport(plan: ShownPlan, transport: Transport) -> Iterator[str]:
    yield f"Transport of {transport.machine} from {transport.source} to {transport.target}"
    yield _span(plan, transport)
    route = wording.counted(len(transport.route), "heading")
    yield f"{wording.metres(task_metres(plan.project, transport))} through {route} · {_cost(plan, transport)}"


def _about_machines(plan: ShownPlan, ids: list[str]) -> Iterator[str]:
    for figures in fleet_figures(plan.project, plan.schedule) if ids else ():
        if figures.machine in ids:
            headings, moves = wording.counted(figures.headings, "heading"), figures.transports
            yield f"{figures.machine} drives {headings}, {wording.metres(figures.metres_driven)}"
            yield f"{wording.counted(moves, 'transport')} · idle {wording.counted(figures.days_idle, 'day')}"
            yield f"Costs {wording.money(figures.cost.total, plan.project.currency)}"

"""Two plans side by side, and what moved between them."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from msgspec import Struct
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSplitter, QVBoxLayout

from mineplanner.gui.planning.comparison import ReferenceBox, signed_money
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.saved_plans import Fit, name_of
from mineplanner.gui.widgets.labels import Note, placeholder_note
from mineplanner.gui.widgets.record_table import Column, RecordTable
from mineplanner.gui.widgets.refresher import LazyView
from mineplanner.model import wording
from mineplanner.model.comparison import Comparison, Move, compare, move_text, shift_text
from mineplanner.model.project import Project
from mineplanner.model.schedule import COST_PARTS, Schedule

HINT = "Choose above what to compare the plan with: itself before the last step, or a plan saved with Plan ▸ Save plan."


class _Figure(NamedTuple):
    """More is worse, for each of them."""

    name: str
    before: str
    after: str
    change: str
    is_worse: bool


class _Change(Struct, frozen=True):
    """A move is put into words only once its row is seen."""

    work: str
    what: Move | str

    @property
    def text(self) -> str:
        return self.what if isinstance(self.what, str) else move_text(self.what)

    @property
    def shift(self) -> float:
        return 0.0 if isinstance(self.what, str) else self.what.end_shift


class CompareTab(LazyView):
    def __init__(self, planner: PlanController) -> None:
        super().__init__(planner.workspace)
        self._reference = planner.reference
        self.reference = ReferenceBox(planner.reference)
        self.count, self.hint = Note(), placeholder_note(HINT)
        self.figures, self.moves = RecordTable("Figures of both plans"), RecordTable("What moved", sortable=True)
        self._halves = QSplitter()
        self._lay_out()
        self.moves.chosen.connect(self._select)
        self._workspace.plan_changed.connect(self.invalidate)
        self._reference.changed.connect(self.invalidate)

    def refresh(self) -> None:
        plan, other = self._workspace.plan, self._reference.figures()
        self._halves.setVisible(bool(plan and other))
        self.hint.setVisible(not (plan and other))
        self.count.setText("")
        if plan and other:
            other_title, fit = other
            project, comparison = plan.project, compare(fit.schedule, plan.schedule)
            title = name_of(self._workspace.project, plan.schedule) or "Now"
            figures = list(_figures(project, fit, plan.schedule, comparison))
            self.figures.show_rows(_figure_columns(other_title, title), figures)
            self.moves.show_rows(
                _change_columns(project), [*_changes(comparison), *_job_changes(fit.schedule, plan.schedule)]
            )
            reassigned = sum(move.is_reassigned for move in comparison.moves)
            moved = f"{wording.counted(len(comparison.moves), 'heading')} moved, {reassigned:,} to another machine"
            self.count.setText(moved)

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        top.setContentsMargins(6, 2, 6, 2)
        top.setSpacing(8)
        top.addWidget(QLabel("The plan, against"))
        top.addWidget(self.reference)
        top.addWidget(self.count, 1)
        self._halves.addWidget(self.figures)
        self._halves.addWidget(self.moves)
        self._halves.setSizes([5000, 5000])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(top)
        layout.addWidget(self.hint, 1)
        layout.addWidget(self._halves, 1)

    def _select(self, change: _Change) -> None:
        if change.work in self._workspace.project.work_by_id:
            self._workspace.select([self._workspace.project.item_of(change.work)])


def _figures(project: Project, fit: Fit, after: Schedule, comparison: Comparison) -> Iterator[_Figure]:
    before = fit.schedule

    def cost(name: str, old: float, new: float) -> _Figure:
        texts = (wording.money(amount, project.currency) for amount in (old, new))
        return _Figure(name, next(texts), next(texts), signed_money(new - old, project.currency), new > old)

    def count(name: str, of: Callable[[Schedule], float]) -> _Figure:
        change = round(of(after) - of(before), 6)
        text = f"{'+' if change > 0 else '−'}{wording.number(abs(change))}" if change else ""
        return _Figure(name, wording.number(of(before)), wording.number(of(after)), text, change > 0)

    shift = comparison.makespan_change
    old_end, new_end = (wording.end_text(project, schedule.makespan) for schedule in (before, after))
    if fit.former_cost is None:
        yield cost("Total cost", before.cost.total, after.cost.total)
    else:  # today's total charges the old plan for a machine added since, which would always seem to pay
        yield cost("Total as saved", fit.former_cost, after.cost.total)
        yield cost("Total after edits", before.cost.total, after.cost.total)
    yield count("Days late", lambda schedule: schedule.days_late)
    yield _Figure("Ends", old_end, new_end, shift_text(shift) if shift else "", shift > 0)
    for part in COST_PARTS if project.targets else COST_PARTS[:-1]:
        yield cost(f"{part.title()} cost", getattr(before.cost, part), getattr(after.cost, part))
    yield count("Transports", lambda schedule: len(schedule.transports))


def _changes(comparison: Comparison) -> Iterator[_Change]:
    yield from (_Change(name, "new in the plan") for name in comparison.added)
    yield from (_Change(name, "no longer in the plan") for name in comparison.removed)
    yield from (_Change(move.heading, move) for move in comparison.moves)


def _job_changes(before: Schedule, after: Schedule) -> Iterator[_Change]:
    yield from (_Change(name, "no longer in the plan") for name in before.jobs if name not in after.jobs)
    for name, task in after.jobs.items():
        if name not in before.jobs:
            yield _Change(name, "new in the plan")
        elif shift := round(task.end - before.jobs[name].end, 6):
            yield _Change(name, f"ends {shift_text(shift)}")


def _figure_columns(before: str, after: str) -> list[Column]:
    return [
        Column("", lambda figure: figure.name),
        Column(before, lambda figure: figure.before, True),
        Column(after, lambda figure: figure.after, True),
        Column("Change", lambda figure: figure.change, True, ink=lambda each: "warning" if each.is_worse else "good"),
    ]


def _change_columns(project: Project) -> list[Column]:
    def label(change: _Change) -> str:
        work = project.work_by_id.get(change.work)
        return work.label if work else change.work

    return [
        Column("Work" if project.jobs else "Heading", label),
        Column("What moved", lambda each: each.text, order=lambda each: each.shift),
    ]

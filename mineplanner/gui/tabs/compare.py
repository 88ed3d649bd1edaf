"""The Compare tab: two plans' figures side by side, and the work that moved between them."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from msgspec import Struct
from PySide6.QtWidgets import QLabel

from mineplanner.gui.controls.plans_panel import ReferencePlanBox
from mineplanner.gui.planning.comparison import signed_money
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.planning.saved_plans import CheckedSchedule, name_of
from mineplanner.gui.widgets.labels import Note, placeholder_note
from mineplanner.gui.widgets.layouts import hbox, side_by_side, vbox
from mineplanner.gui.widgets.record_table import Column, RecordTable
from mineplanner.gui.widgets.refresher import LazyView
from mineplanner.model import wording
from mineplanner.model.comparison import Comparison, Move, compare, move_text, shift_text
from mineplanner.model.figures import cost_parts
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule

HINT = "Choose above what to compare the plan with: itself before the last step, or a plan saved with Plan ▸ Save plan."


class _FigureRow(NamedTuple):
    """One figure of both plans, as text. For every figure, more is worse."""

    name: str
    before: str
    after: str
    change: str
    is_worse: bool


class _MoveRow(Struct, frozen=True):
    """A change to one heading or job. A `Move` is put into words only when its row is shown."""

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
        self.reference = ReferencePlanBox(planner.reference)
        self.count, self.hint = Note(), placeholder_note(HINT)
        self.figures, self.moves = RecordTable("Figures of both plans"), RecordTable("What moved", sortable=True)
        self._halves = side_by_side(self.figures, self.moves)
        top = hbox(QLabel("The plan, against"), self.reference, (self.count, 1), margins=(6, 2, 6, 2), spacing=8)
        self.setLayout(vbox(top, (self.hint, 1), (self._halves, 1)))
        self.moves.chosen.connect(lambda change: self._workspace.select_work(change.work))
        self._workspace.plan_changed.connect(self.invalidate)
        self._reference.changed.connect(self.invalidate)

    def refresh(self) -> None:
        plan, other = self._workspace.plan, self._reference.titled_plan()
        self._halves.setVisible(bool(plan and other))
        self.hint.setVisible(not (plan and other))
        self.count.setText("")
        if plan and other:
            other_title, checked = other
            project, comparison = plan.project, compare(checked.schedule, plan.schedule)
            title = name_of(self._workspace.project, plan.schedule) or "Now"
            figures = list(_figures(project, checked, plan.schedule, comparison))
            self.figures.show_rows(_figure_columns(other_title, title), figures)
            self.moves.show_rows(
                _change_columns(project), [*_changes(comparison), *_job_changes(checked.schedule, plan.schedule)]
            )
            reassigned = sum(move.is_reassigned for move in comparison.moves)
            to_others = f", {reassigned:,} to another machine" if reassigned else ""
            self.count.setText(f"{wording.counted(len(comparison.moves), 'heading')} moved{to_others}")


def _figures(
    project: Project, checked: CheckedSchedule, after: Schedule, comparison: Comparison
) -> Iterator[_FigureRow]:
    before = checked.schedule

    def cost(name: str, old: float, new: float) -> _FigureRow:
        old_text, new_text = (wording.money(amount, project.currency) for amount in (old, new))
        return _FigureRow(name, old_text, new_text, signed_money(new - old, project.currency), new > old)

    def count(name: str, of: Callable[[Schedule], float]) -> _FigureRow:
        change = round(of(after) - of(before), 6)
        text = f"{'+' if change > 0 else '−'}{wording.number(abs(change))}" if change else ""
        return _FigureRow(name, wording.number(of(before)), wording.number(of(after)), text, change > 0)

    shift = comparison.makespan_change
    old_end, new_end = (wording.end_text(project, schedule.makespan) for schedule in (before, after))
    if checked.former_cost is None:
        yield cost("Total cost", before.cost.total, after.cost.total)
    else:  # today's total charges the old plan for a machine added since, which would always seem to pay
        yield cost("Total as saved", checked.former_cost, after.cost.total)
        yield cost("Total after edits", before.cost.total, after.cost.total)
    yield count("Days late", lambda schedule: schedule.days_late)
    yield _FigureRow("Ends", old_end, new_end, shift_text(shift) if shift else "", shift > 0)
    for part in cost_parts(project):
        yield cost(f"{part.title()} cost", getattr(before.cost, part), getattr(after.cost, part))
    yield count("Transports", lambda schedule: len(schedule.transports))


def _changes(comparison: Comparison) -> Iterator[_MoveRow]:
    yield from (_MoveRow(name, "new in the plan") for name in comparison.added)
    yield from (_MoveRow(name, "no longer in the plan") for name in comparison.removed)
    yield from (_MoveRow(move.heading, move) for move in comparison.moves)


def _job_changes(before: Schedule, after: Schedule) -> Iterator[_MoveRow]:
    yield from (_MoveRow(name, "no longer in the plan") for name in before.jobs if name not in after.jobs)
    for name, task in after.jobs.items():
        if name not in before.jobs:
            yield _MoveRow(name, "new in the plan")
        elif shift := round(task.end - before.jobs[name].end, 6):
            yield _MoveRow(name, f"ends {shift_text(shift)}")


def _figure_columns(before: str, after: str) -> list[Column]:
    return [
        Column("", lambda figure: figure.name),
        Column(before, lambda figure: figure.before, True),
        Column(after, lambda figure: figure.after, True),
        Column(
            "Change", lambda figure: figure.change, True, colour=lambda each: "warning" if each.is_worse else "good"
        ),
    ]


def _change_columns(project: Project) -> list[Column]:
    def label(change: _MoveRow) -> str:
        work = project.work_by_id.get(change.work)
        return work.label if work else change.work

    return [
        Column("Work" if project.jobs else "Heading", label),
        Column("What moved", lambda each: each.text, sort_key=lambda each: each.shift),
    ]

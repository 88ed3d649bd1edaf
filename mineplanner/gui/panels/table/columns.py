"""The table's columns: the values of an item, and what the plan does with it."""

import datetime as dt
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from mineplanner.charts.labels import with_unit, working_days
from mineplanner.gui.panels.properties import Property
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model import wording
from mineplanner.model.continuation import merge_parts
from mineplanner.model.edits.levels import MIN_GRADIENT
from mineplanner.model.figures import development_floats, due_margin
from mineplanner.model.past import parts_by_work
from mineplanner.model.problems import ItemKind
from mineplanner.model.profiles import resource_loads
from mineplanner.model.project import Project, natural_order
from mineplanner.model.schedule import Drive, Schedule, WorkTask


@dataclass(frozen=True)
class Snapshot:
    """The project and the plan that the table shows, with the figures that several rows share."""

    project: Project
    plan: ShownPlan | None = None

    @property
    def schedule(self) -> Schedule | None:
        return self.plan.schedule if self.plan else None

    @cached_property
    def development_floats(self) -> dict[str, float]:
        return development_floats(self.plan.project, self.plan.schedule) if self.plan else {}

    @cached_property
    def peak_loads(self) -> dict[str, float]:
        loads = resource_loads(self.plan.project, self.plan.schedule) if self.plan else {}
        return {name: max((span.amount for span in load), default=0.0) for name, load in loads.items()}

    @cached_property
    def tasks(self) -> dict[str, WorkTask]:
        """The task of each work id. The parts of work that is under way on a status date count as one."""
        return (
            {name: merge_parts(parts) for name, parts in parts_by_work(self.plan.schedule.tasks).items()}
            if self.plan
            else {}
        )


class Column(NamedTuple):
    """Only a column with a property can be edited. `total` makes one value of a group's, such as their sum."""

    title: str
    tip: str
    value: Callable[[Snapshot, Any], Any]
    show: Callable[[Any], str]
    prop: Property | None = None
    is_numeric: bool = False
    is_wide: bool = False
    total: Callable[[list[Any]], Any] | None = None

    @property
    def is_flag(self) -> bool:
        return self.prop is not None and self.prop.spec.kind == "flag"

    def text(self, snapshot: Snapshot, item: Any) -> str:
        value = self.value(snapshot, item)
        return "" if value is None or self.is_flag else self.show(value)

    def total_text(self, snapshot: Snapshot, items: Iterable[Any]) -> str:
        if self.total is None:
            return ""
        values = [value for item in items if (value := self.value(snapshot, item)) is not None]
        return self.show(self.total(values)) if values else ""

    def sort_key(self, snapshot: Snapshot, item: Any) -> tuple[Any, ...] | None:
        """Return a key by which days sort among dates, and H2 before H10, or None for a blank."""
        value = self.value(snapshot, item)
        if isinstance(value, dt.date) and self.prop and self.prop.key == "due":
            return (0, snapshot.project.deadline(value), value.toordinal())
        if isinstance(value, dt.date):
            return (0, snapshot.project.release(value), value.toordinal())
        if isinstance(value, int | float):
            return (0, value)
        return (1, natural_order(text)) if (text := self.text(snapshot, item)) else None


def columns_of(project: Project, kind: ItemKind, props: Sequence[Property]) -> list[Column]:
    """Return the table's columns. Those of the plan follow the due date, so that both are in view together."""
    columns = [_column_of(project, prop) for prop in props]
    if kind == "resource":
        return [*columns, PEAK_LOAD]
    keys = [prop.key for prop in props]
    if kind == "heading" and len({crossing.z for crossing in project.crossings}) > 1:
        columns.insert(keys.index("target") + 1, GRADIENT)
    place = keys.index("not_before")
    planned = [STARTS, ENDS, DEVELOPMENT_FLOAT] if kind == "job" else [MACHINE, STARTS, ENDS]
    columns[place:place] = [*planned, MARGIN, FLOAT]
    return columns


def _column_of(project: Project, prop: Property) -> Column:
    spec, title = prop.spec, with_unit(prop.label, prop.notation.unit)
    if prop.key == "length":
        return Column(title, spec.tip, _length, "{:,.1f}".format, prop, is_numeric=True, total=sum)
    adds_up = prop.key == "days" or (prop.key.startswith("uses.") and project.resource_by_id[prop.label].per_day)
    return Column(
        title,
        spec.tip,
        lambda _, item: prop.of(item),
        prop.notation.shown,
        prop,
        is_numeric=spec.kind in ("number", "factor"),
        is_wide=spec.kind in ("moment", "links", "ids") or prop.key in ("name", "notes"),
        total=sum if adds_up else None,
    )


def _length(snapshot: Snapshot, heading: Any) -> float:
    return float(heading.length or snapshot.project.drawn_length(heading))


def _planned(value: Callable[[Project, WorkTask], Any]) -> Callable[[Snapshot, Any], Any]:
    return lambda snapshot, work: value(snapshot.project, task) if (task := snapshot.tasks.get(work.id)) else None


def _machine(_: Project, task: WorkTask) -> str:
    return task.machine + (", shared" if task.shared else "") if isinstance(task, Drive) else ""


def _first_day(project: Project, task: WorkTask) -> dt.date | int:
    return _date_or_number(project, working_days(task)[0])


def _last_day(project: Project, task: WorkTask) -> dt.date | int:
    return _date_or_number(project, working_days(task)[1])


def _date_or_number(project: Project, day: int) -> dt.date | int:
    return project.calendar.end_date(day) if project.calendar else day


def _margin(project: Project, task: WorkTask) -> float | None:
    margin = due_margin(project, task)
    return None if margin is None else round(margin, 5)


def _float(snapshot: Snapshot, work: Any) -> float | None:
    days = (
        snapshot.plan.floats.get(task) if snapshot.plan and (task := snapshot.plan.schedule.work.get(work.id)) else None
    )
    return round(days, 5) if days is not None and math.isfinite(days) else None


def _gradient_text(gradient: float) -> str:
    return "vertical" if math.isinf(gradient) else wording.number(gradient if gradient >= MIN_GRADIENT else 0)


def _day_text(day: dt.date | int) -> str:
    return wording.date_text(day) if isinstance(day, dt.date) else f"day {day:,}"


# fmt: off
GRADIENT = Column("Gradient (%)", "All its rise and fall, in per cent of its length in plan.",
                  lambda snapshot, heading: snapshot.project.gradient(heading), _gradient_text, is_numeric=True)
MACHINE = Column("Planned machine", "The machine that drives it in the plan.", _planned(_machine), str)
STARTS = Column("Starts", "Its first day in the plan.", _planned(_first_day), _day_text, is_wide=True, total=min)
ENDS = Column("Ends", "Its last day in the plan.", _planned(_last_day), _day_text, is_wide=True, total=max)
MARGIN = Column("Margin (days)", "Working days from its end to its due date.", _planned(_margin), wording.number,
                is_numeric=True, total=min)
FLOAT = Column("Float (days)", "Working days that it can slip before a due date or the plan's end moves.", _float,
               wording.number, is_numeric=True, total=min)
DEVELOPMENT_FLOAT = Column("Development float (days)", "Working days from the end of its development to its start.",
                           lambda snapshot, job: snapshot.development_floats.get(job.id), wording.number,
                           is_numeric=True, total=min)
PEAK_LOAD = Column("Peak in the plan", "The most that the plan holds of it at any time.",
                   lambda snapshot, resource: snapshot.peak_loads.get(resource.id), wording.number, is_numeric=True)
# fmt: on

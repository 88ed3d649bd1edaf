"""The table's columns: the values of an item, and what the plan does with it."""

import datetime as dt
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from mineplanner.gui.panels.facts import gradient_text
from mineplanner.gui.panels.properties import Property
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model import wording
from mineplanner.model.attributes import natural_order
from mineplanner.model.calendar import ending_day, starting_day
from mineplanner.model.continuation import in_one
from mineplanner.model.loading import development_floats, resource_loads
from mineplanner.model.past import parts_by_work
from mineplanner.model.problems import ItemKind
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Schedule, WorkTask


@dataclass(frozen=True)
class Sheet:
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
            {name: in_one(parts) for name, parts in parts_by_work(self.plan.schedule.tasks).items()}
            if self.plan
            else {}
        )


class Column(NamedTuple):
    """Only a column with a property can be edited. `total` makes one value of a group's, such as their sum."""

    title: str
    tip: str
    value: Callable[[Sheet, Any], Any]
    show: Callable[[Any], str]
    prop: Property | None = None
    is_numeric: bool = False
    is_wide: bool = False
    total: Callable[[list[Any]], Any] | None = None

    @property
    def is_flag(self) -> bool:
        return self.prop is not None and self.prop.spec.kind == "flag"

    def text(self, sheet: Sheet, item: Any) -> str:
        value = self.value(sheet, item)
        return "" if value is None or self.is_flag else self.show(value)

    def total_text(self, sheet: Sheet, items: Iterable[Any]) -> str:
        if self.total is None:
            return ""
        values = [value for item in items if (value := self.value(sheet, item)) is not None]
        return self.show(self.total(values)) if values else ""

    def sort_key(self, sheet: Sheet, item: Any) -> tuple[Any, ...] | None:
        """Return a key by which days sort among dates, and H2 before H10, or None for a blank."""
        value = self.value(sheet, item)
        if isinstance(value, dt.date) and self.prop and self.prop.key == "due":
            return (0, sheet.project.deadline(value), value.toordinal())
        if isinstance(value, dt.date):
            return (0, sheet.project.release(value), value.toordinal())
        if isinstance(value, int | float):
            return (0, value)
        return (1, natural_order(text)) if (text := self.text(sheet, item)) else None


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
    spec, unit = prop.spec, prop.notation.unit
    title = f"{prop.label} ({unit})" if unit else prop.label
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


def _length(sheet: Sheet, heading: Any) -> float:
    return float(heading.length or sheet.project.drawn_length(heading))


def _planned(value: Callable[[Project, WorkTask], Any]) -> Callable[[Sheet, Any], Any]:
    return lambda sheet, work: value(sheet.project, task) if (task := sheet.tasks.get(work.id)) else None


def _machine(_: Project, task: WorkTask) -> str:
    return task.machine + (", shared" if task.shared else "") if isinstance(task, Drive) else ""


def _first_day(project: Project, task: WorkTask) -> dt.date | int:
    if task.end <= task.start:  # a milestone falls on the day on which what it waits for ends
        return _last_day(project, task)
    return project.calendar.start_date(task.start) if project.calendar else starting_day(task.start)


def _last_day(project: Project, task: WorkTask) -> dt.date | int:
    return project.calendar.end_date(task.end) if project.calendar else ending_day(task.end)


def _margin(project: Project, task: WorkTask) -> float | None:
    due = project.due_times.get(task.work)
    return None if due is None else round(due - task.end, 5)


def _float(sheet: Sheet, work: Any) -> float | None:
    days = sheet.plan.floats.get(task) if sheet.plan and (task := sheet.plan.schedule.work.get(work.id)) else None
    return round(days, 5) if days is not None and math.isfinite(days) else None


def _day_text(day: dt.date | int) -> str:
    return wording.date_text(day) if isinstance(day, dt.date) else f"day {day:,}"


# fmt: off
GRADIENT = Column("Gradient (%)", "All its rise and fall, in per cent of its length in plan.",
                  lambda sheet, heading: sheet.project.gradient(heading), gradient_text, is_numeric=True)
MACHINE = Column("Planned machine", "The machine that drives it in the plan.", _planned(_machine), str)
STARTS = Column("Starts", "Its first day in the plan.", _planned(_first_day), _day_text, is_wide=True, total=min)
ENDS = Column("Ends", "Its last day in the plan.", _planned(_last_day), _day_text, is_wide=True, total=max)
MARGIN = Column("Margin (days)", "Working days from its end to its due date.", _planned(_margin), wording.number,
                is_numeric=True, total=min)
FLOAT = Column("Float (days)", "Working days that it can slip before a due date or the plan's end moves.", _float,
               wording.number, is_numeric=True, total=min)
DEVELOPMENT_FLOAT = Column("Development float (days)", "Working days from the end of its development to its start.",
                           lambda sheet, job: sheet.development_floats.get(job.id), wording.number, is_numeric=True,
                           total=min)
PEAK_LOAD = Column("Peak in the plan", "The most that the plan holds of it at any time.",
                   lambda sheet, resource: sheet.peak_loads.get(resource.id), wording.number, is_numeric=True)
# fmt: on

"""The table's columns: every value of a heading, then what the plan does with it."""

import datetime as dt
import re
from collections.abc import Callable
from typing import Any, NamedTuple

from mineplanner.gui.panels.properties import Property, heading_properties
from mineplanner.gui.workspace import Workspace
from mineplanner.model import wording
from mineplanner.model.calendar import ending_day, starting_day
from mineplanner.model.network import Heading
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Schedule

NUMERIC = ("length", "rate_factor", "cost_factor")
WIDE = ("name", "due", "not_before", "after", "machine_types", "notes")


class Sheet(NamedTuple):
    """What the table shows. It has no schedule where the plan is outdated."""

    project: Project
    schedule: Schedule | None = None


class Column(NamedTuple):
    """Only a column with a property can be edited."""

    title: str
    tip: str
    value: Callable[[Sheet, Heading], Any]
    show: Callable[[Any], str]
    prop: Property | None = None
    is_numeric: bool = False
    is_wide: bool = False

    @property
    def is_flag(self) -> bool:
        return self.prop is not None and self.prop.editor == "flag"

    def text(self, sheet: Sheet, heading: Heading) -> str:
        value = self.value(sheet, heading)
        return "" if value is None or self.is_flag else self.show(value)

    def sort_key(self, sheet: Sheet, heading: Heading) -> tuple[Any, ...] | None:
        """Days sort among dates, and H2 before H10. A blank has no key."""
        value = self.value(sheet, heading)
        if isinstance(value, dt.date) and self.prop and self.prop.key == "due":
            return (0, sheet.project.deadline(value), value.toordinal())
        if isinstance(value, dt.date):
            return (0, sheet.project.release(value), value.toordinal())
        if isinstance(value, int | float):
            return (0, value)
        if not (text := self.text(sheet, heading)):
            return None
        return (1, re.sub("[0-9]+", lambda digits: digits[0].zfill(12), text.casefold()))


def heading_columns(workspace: Workspace) -> list[Column]:
    return [
        *(_column_of(prop) for prop in heading_properties(workspace) if prop.key != "via"),
        Column("Planned machine", "The machine that drives it in the plan.", _planned(lambda _, d: d.machine), str),
        Column("Starts", "Its first day in the plan.", _planned(_first_day), _day_text, is_wide=True),
        Column("Ends", "Its last day in the plan.", _planned(_last_day), _day_text, is_wide=True),
        Column("Days to spare", "Working days from its end to its due date.", _planned(_spare), wording.number,
               is_numeric=True),
    ]  # fmt: skip


def _column_of(prop: Property) -> Column:
    def value(sheet: Sheet, heading: Heading) -> Any:
        if prop.key == "length":
            return heading.length or sheet.project.drawn_length(heading)
        return prop.of(heading)

    title = f"{prop.label} ({prop.notation.unit})" if prop.notation.unit else prop.label
    show = "{:,.1f}".format if prop.key == "length" else prop.notation.shown
    return Column(title, prop.tip, value, show, prop, prop.key in NUMERIC, prop.key in WIDE)


def _planned(value: Callable[[Project, Drive], Any]) -> Callable[[Sheet, Heading], Any]:
    def look_up(sheet: Sheet, heading: Heading) -> Any:
        drive = sheet.schedule and sheet.schedule.drives.get(heading.id)
        return value(sheet.project, drive) if drive else None

    return look_up


def _first_day(project: Project, drive: Drive) -> dt.date | int:
    return project.calendar.start_date(drive.start) if project.calendar else starting_day(drive.start)


def _last_day(project: Project, drive: Drive) -> dt.date | int:
    return project.calendar.end_date(drive.end) if project.calendar else ending_day(drive.end)


def _spare(project: Project, drive: Drive) -> float | None:
    due = project.due_times.get(drive.heading)
    return None if due is None else round(due - drive.end, 5)


def _day_text(day: dt.date | int) -> str:
    return wording.date_text(day) if isinstance(day, dt.date) else f"day {day:,}"

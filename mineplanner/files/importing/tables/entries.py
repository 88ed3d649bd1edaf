"""Rows as the values of their fields, and the state that the tables of one import share."""

import dataclasses
import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from mineplanner.files.importing.import_report import ImportReport
from mineplanner.files.importing.lookup import IdLookup
from mineplanner.files.importing.options import ImportOptions, SameIds, TableOptions
from mineplanner.files.importing.tables.cells import chosen_workdays
from mineplanner.files.importing.tables.columns import Table
from mineplanner.files.importing.tables.units import HOURS_IN, WEEKS_IN, is_same_currency
from mineplanner.model.calendar import Calendar, Weekday
from mineplanner.model.problems import quoted
from mineplanner.model.project import Project
from mineplanner.model.values import Point
from mineplanner.model.wording import counted


@dataclass
class UnitSettings:
    """The working time and the currency by which units are converted.

    `calendar` is the project's, if it has one already. `currency` is its own, or the first that a table names.
    """

    options: TableOptions
    report: ImportReport
    calendar: Calendar | None
    currency: str

    def days_in(self, period: str, subject: str) -> float:
        """Return the working days in an hour, a shift, a month or the like, or any figure if that has to be asked."""
        if period in WEEKS_IN:
            return WEEKS_IN[period] * len(self._workdays(f"{subject} counts {period}s"))
        option, noun = ("shifts_per_day", "shifts") if period == "shift" else ("hours_per_day", "hours")
        answer = self.report.choices[option] = getattr(self.options, option)
        if answer is None:
            self.report.add("question", f"{subject} counts {period}s: how many {noun} are worked in a day?", option)
        return HOURS_IN.get(period, 1) / float(answer or 1)

    def accept_currency(self, currency: str) -> None:
        """Raise `ValueError` for a second currency, since no rate of exchange is known."""
        self.currency = self.currency or currency
        if not is_same_currency(currency, self.currency):
            raise ValueError(f"is in {currency}, while the project's costs are in {self.currency}")

    def _workdays(self, cause: str) -> tuple[Weekday, ...]:
        if self.calendar:
            return self.calendar.workdays
        if not (self.options.workdays or self.options.start):
            self.report.choices["workdays"] = None
            self.report.add("question", f"{cause}: which days of the week are worked?", "workdays")
        return chosen_workdays(self.options)


@dataclass
class Entry:
    """The values of a row, by field. An empty cell gives none."""

    table: Table
    number: int
    values: dict[str, Any]

    @property
    def place(self) -> str:
        return f"{self.table.sheet.title}, row {self.number}"

    def header(self, field: str) -> str:
        return quoted(self.table.columns[field].text if field in self.table.columns else field)

    def copy(self) -> "Entry":
        return Entry(self.table, self.number, dict(self.values))


@dataclass
class Context:
    """What the tables of one import share. `verbatim` is for our own export, which is read without guessing."""

    options: ImportOptions
    report: ImportReport
    settings: UnitSettings
    verbatim: bool
    # Whether an id that the project has already means the same item.
    same_ids: SameIds = "update"
    # The crossings that have no coordinates, and are only laid out.
    sketched: set[str] = dataclasses.field(default_factory=set)
    # The ids of the bad rows of work, which other rows may come after.
    left_out: set[str] = dataclasses.field(default_factory=set)
    # Whether lengths have come in feet or yards, so that a rate with no unit may be in them too.
    is_imperial: bool = False
    # The rows that have been asked about. What else is wrong with one often follows from its first fault.
    _asked: set[str] = dataclasses.field(default_factory=set)

    def refuse(self, entry: Entry, cause: str, field: str = "") -> bool:
        """Report a bad row, or a bad `field` that the row can do without. Return whether the row stays."""
        policy = self.report.choices["bad_rows"] = self.options.bad_rows
        stays = bool(field) and policy != "skip"
        entry.values.pop(field, None)
        if not stays and (entry.table.has_ends or entry.table.kind == "jobs") and "id" in entry.values:
            self.left_out.add(entry.values["id"])
        if policy is None and (field or entry.place not in self._asked):
            self._asked.add(entry.place)
            self.report.add("question", f"{entry.place}: {cause}", "bad_rows")
        elif policy:
            self.report.add("skipped", f"{entry.place}{', one cell' if stays else ''}: {cause}", "bad_rows")
        return stays

    def resolve(self, entry: Entry, field: str, lookup: IdLookup, *, is_needed: bool = False) -> bool:
        """Turn what a field names, be it one item or several, into ids. Return whether the row stays."""
        value = entry.values.get(field)
        try:
            if isinstance(value, str):
                entry.values[field] = lookup.require(value)
            elif isinstance(value, tuple):
                entry.values[field] = tuple(map(lookup.require, value))
            elif isinstance(value, dict):
                entry.values[field] = {lookup.require(key): each for key, each in value.items()}
        except ValueError as error:
            return self.refuse(entry, f"{entry.header(field)} {error}", "" if is_needed else field)
        return True


def point_in(values: dict[str, Any], end: str = "") -> Point | None:
    """Return the point of a crossing, or with "1" or "2" that of a heading's end, if the values have it."""
    if f"x{end}" not in values or f"y{end}" not in values:
        return None
    return (values[f"x{end}"], values[f"y{end}"], values.get(f"z{end}", 0.0))


def without_repeats(entries: list[Entry], context: Context) -> list[Entry]:
    """Return the first entry of each id. A later one is skipped if it says the same, and refused if not."""
    firsts: dict[str, Entry] = {}
    for entry in entries:
        first = firsts.setdefault(entry.values["id"], entry)
        if first is not entry and not is_reported_repeat(entry, first, context):
            context.refuse(entry, f"the id {quoted(entry.values['id'])} is taken by {first.place}, with other values")
    return list(firsts.values())


def is_reported_repeat(entry: Entry, first: Entry, context: Context) -> bool:
    if entry.values == first.values:
        context.report.add("skipped", f"{entry.place}: the same as row {first.number}")
    return entry.values == first.values


def decide_same_ids(project: Project, crossings: list[Entry], headings: list[Entry], context: Context) -> None:
    """Decide whether the ids that the project has too mean the same items, by where they lie.

    Another district is often numbered from 1 again, and must not overwrite the mine.
    """
    tolerance, roadways = context.options.tolerance, roadway_ends(project)
    agreements = [
        math.dist(point, crossing.point) <= tolerance
        for entry in crossings
        if (crossing := project.crossing_by_id.get(entry.values.get("id", ""))) and (point := point_in(entry.values))
    ]
    in_place = [
        _has_same_ends(project, roadways.get(heading.id) or {heading.source, heading.target}, entry.values, tolerance)
        for entry in headings
        if entry.table.has_ends and (heading := project.heading_by_id.get(entry.values.get("id", "")))
    ]
    if not (shared := len(agreements) + len(in_place)):
        return
    agreements = agreements or in_place
    guess = context.options.same_ids or ("update" if 2 * sum(agreements) >= len(agreements) else "add")
    context.same_ids = context.report.choices["same_ids"] = guess
    if not context.options.same_ids:
        meaning = "the same items, to be updated" if guess == "update" else "other items, as they lie elsewhere"
        context.report.add("guessed", f"{counted(shared, 'id')} that the project has too mean {meaning}", "same_ids")


def roadway_ends(project: Project) -> dict[str, set[str]]:
    """Return the crossings along each roadway that is in pieces."""
    ends: dict[str, set[str]] = defaultdict(set)
    for heading in (each for each in project.headings if each.roadway):
        ends[heading.roadway] |= {heading.source, heading.target}
    return dict(ends)


def _has_same_ends(project: Project, ends: set[str], values: dict[str, Any], tolerance: float) -> bool:
    if points := [point for end in "12" if (point := point_in(values, end))]:
        known = [project.crossing_by_id[end].point for end in ends]
        return all(any(math.dist(point, each) <= tolerance for each in known) for point in points)
    return {values["from"], values["to"]} <= ends

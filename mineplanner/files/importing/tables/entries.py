"""Rows as the values of their fields, and what becomes of a row that is bad."""

import dataclasses
from dataclasses import dataclass
from typing import Any

from mineplanner.files.importing.options import ImportOptions
from mineplanner.files.importing.report import Report
from mineplanner.files.importing.table_options import SameIds
from mineplanner.files.importing.tables.columns import Table
from mineplanner.files.importing.tables.directory import Directory
from mineplanner.files.importing.tables.settings import Settings
from mineplanner.model.problems import quoted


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
    options: ImportOptions
    report: Report
    settings: Settings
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

    def resolve(self, entry: Entry, field: str, directory: Directory, *, is_needed: bool = False) -> bool:
        """Turn what a field names, be it one item or several, into ids. Return whether the row stays."""
        value = entry.values.get(field)
        try:
            if isinstance(value, str):
                entry.values[field] = directory.require(value)
            elif isinstance(value, tuple):
                entry.values[field] = tuple(map(directory.require, value))
            elif isinstance(value, dict):
                entry.values[field] = {directory.require(key): each for key, each in value.items()}
        except ValueError as error:
            return self.refuse(entry, f"{entry.header(field)} {error}", "" if is_needed else field)
        return True

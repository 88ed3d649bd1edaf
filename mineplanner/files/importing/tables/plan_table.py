"""Reads a plan from a table: another scheduler's, a spreadsheet's, or one that we exported."""

import datetime as dt
import math
from pathlib import Path
from typing import NamedTuple

from mineplanner.files.importing.formats import read_files
from mineplanner.files.importing.import_report import ImportReport, Note
from mineplanner.files.importing.lookup import IdLookup, WorkLookup
from mineplanner.files.importing.options import ImportOptions
from mineplanner.files.importing.tables.columns import Table, find_columns
from mineplanner.files.importing.tables.entries import Context, Entry, UnitSettings
from mineplanner.files.importing.tables.recognition import report_sheet_notes, tables_in
from mineplanner.files.importing.tables.rows import read_entries
from mineplanner.files.importing.vocabulary import folded
from mineplanner.files.storage import StrPath
from mineplanner.model.network import Heading
from mineplanner.model.problems import InputError, Problem, listed, quoted
from mineplanner.model.project import Project
from mineplanner.model.values import Moment

_KEYS = ("work", "job", "name", "id")
_NOT_WORK = ("transport", "idle", "downtime")
# There is no preview here, so a question becomes what to change in the file.
_REMEDIES = {
    "date_order": "write them as YYYY-MM-DD",
    "decimal": "write it without a thousands sign, or with another number of decimals",
    "encoding": "save the file as UTF-8",
}


class PlanRow(NamedTuple):
    """One piece of work in a plan. Times are in working days, from the start of one day to the end of another."""

    work: str
    machine: str | None = None
    source: str | None = None
    start: float | None = None
    end: float | None = None
    shared: bool = False


class PlanTable(NamedTuple):
    """A plan's rows, in its order and with each piece of work once, and warnings of what was left out."""

    rows: list[PlanRow]
    warnings: list[str]


def read_plan_table(project: Project, path: StrPath) -> PlanTable:
    """Return the plan in a CSV file or a workbook.

    Work that the project does not have, or has done already, is left out with a warning, since the plan may be older
    than the mine. Raises `InputError` for a file that holds no plan of this mine, or a cell that cannot be read.
    """
    options, report = ImportOptions(), ImportReport()
    table = _plan_table(Path(path), options, report)
    report_sheet_notes(table, options, report)
    settings = UnitSettings(options, report, project.calendar, project.currency)
    entries = read_entries(table, Context(options, report, settings, verbatim=_is_own_export(table)))
    if report.obstacles:
        raise InputError(Problem(_with_remedy(note)) for note in report.obstacles)
    entries = [entry for entry in entries if folded(entry.values.get("kind", "")) not in _NOT_WORK]
    reader = _PlanReader(project, entries, [note.text for note in report.of_kind("warning")])
    placed = [(row, entry.values.get("order", math.inf)) for entry in entries for row in reader.rows_of(entry)]
    if entries and not placed and reader.unknown:
        raise InputError(f"is no plan of this mine, which has none of {listed(reader.unknown)}", path)
    if project.to_do and not (placed or reader.warnings):
        raise InputError("holds no plan: none of its rows names a heading", path)
    return PlanTable(_in_order(placed), reader.warnings)


def _plan_table(path: Path, options: ImportOptions, report: ImportReport) -> Table:
    """Return the table that has the most columns of a plan."""
    sheets = [sheet for sheet in read_files([path], None, report).sheets if not sheet.is_hidden]
    tables = [table for sheet in sheets for table in tables_in(sheet, options, report)]
    for table in tables:
        table.kind, table.columns = "plan", find_columns(table, "plan", options)
    plans = [
        each for each in tables if each.columns.keys() & _KEYS and each.columns.keys() & {"machine", "start", "order"}
    ]
    if not plans:
        found = f"; it has {listed((each.text for each in tables[0].headers), most=12)}" if tables else ""
        raise InputError(f"holds no plan, which needs the columns heading, machine, and start or order{found}", path)
    return max(plans, key=lambda table: len(table.columns.keys() - {"name", "id"}))


def _is_own_export(table: Table) -> bool:
    """Return whether it is our own list of tasks, whose ids and numbers are read exactly as they are."""
    return table.headers[0].names == ("task",) and table.columns.keys() >= {"kind", "work", "machine", "from"}


def _with_remedy(note: Note) -> str:
    return (
        note.text
        if note.option == "bad_rows"
        else f"{note.text}; {_REMEDIES.get(note.option, 'give dates or working days')}"
    )


def _in_order(placed: list[tuple[PlanRow, float]]) -> list[PlanRow]:
    """Return the rows by start if all have one, or else by their order numbers. Ties keep the file's order."""
    is_timed = all(row.start is not None for row, _ in placed)
    has_order = any(order != math.inf for _, order in placed)

    def place(item: tuple[PlanRow, float]) -> tuple[float, ...]:
        row, order = item
        start, end = (math.inf if time is None else time for time in (row.start, row.end))
        return (start, order, end) if is_timed or not has_order else (order, start, end)

    return [row for row, _ in sorted(placed, key=place)]


class _PlanReader:
    def __init__(self, project: Project, entries: list[Entry], warnings: list[str]) -> None:
        self.warnings = warnings
        self.unknown: list[str] = []
        self._project = project
        self._work = WorkLookup(project.work_by_id.values())
        self._lookups = {
            "machine": IdLookup("machine", project.machines),
            "from": IdLookup("crossing", project.crossings),
        }
        self._to_do = {work.id for work in project.to_do}
        self._first_rows: dict[str, int] = {}
        keys = [key for key in _KEYS if any(key in entry.values for entry in entries)] or _KEYS
        self._key = max(keys, key=lambda key: sum(self._work.knows(each.values.get(key, "")) for each in entries))
        # A piece that has a row of its own is not part of the row of its roadway.
        self._with_own_rows = {self._work.find(self._label(entry)) for entry in entries}

    def rows_of(self, entry: Entry) -> list[PlanRow]:
        """Return a row for each piece of the work that the entry names."""
        names = [name for name in self._meant(entry) if self._is_new(entry, name)]
        if not names:
            return []
        start, end = self._time(entry, "start"), self._time(entry, "end")
        if all(name in self._project.job_by_id for name in names):
            return [PlanRow(name, start=start, end=end) for name in names]
        machine, source = self._id_of(entry, "machine"), self._id_of(entry, "from")
        shared = entry.values.get("shared", False)
        if len(names) > 1:  # the pieces follow one another, so only the machine and the order are known of each
            return [PlanRow(name, machine, None, start, None, shared) for name in names]
        heading = self._project.work_by_id[names[0]]
        if isinstance(heading, Heading) and source not in (None, heading.source, heading.target):
            self.warnings.append(f"{entry.place}: {quoted(source or '')} is not an end of {quoted(heading.id)}")
            source = None
        return [PlanRow(heading.id, machine, source, start, end, shared)]

    def _label(self, entry: Entry) -> str:
        """Return what the row calls its work.

        A scheduler's ids are often row numbers, so the best-known column counts.
        """
        label: str = next((entry.values[key] for key in (self._key, "work", "job") if key in entry.values), "")
        return label

    def _meant(self, entry: Entry) -> list[str]:
        if not (label := self._label(entry)):
            return []
        try:
            own = self._work.find(label)
            return [name for name in self._work.all_meant(label, {}) if name == own or name not in self._with_own_rows]
        except ValueError as error:
            self.unknown.append(label)
            self.warnings.append(f"{entry.place}: left out, since it {error}")
            return []

    def _is_new(self, entry: Entry, name: str) -> bool:
        first = self._first_rows.setdefault(name, entry.number)
        if name not in self._to_do:
            self.warnings.append(f"{entry.place}: left out, since {quoted(name)} is finished already")
        elif first != entry.number:
            self.warnings.append(f"{entry.place}: left out, since row {first} has {quoted(name)} already")
        return name in self._to_do and first == entry.number

    def _id_of(self, entry: Entry, field: str) -> str | None:
        try:
            return self._lookups[field].require(entry.values[field]) if field in entry.values else None
        except ValueError as error:
            self.warnings.append(f"{entry.place}: {entry.header(field)} {error}")
            return None

    def _time(self, entry: Entry, field: str) -> float | None:
        moment: Moment | None = entry.values.get(field)
        if isinstance(moment, dt.date) and not self._project.calendar:
            raise InputError(
                "has dates, but the project has no calendar; give it one, or give working days", entry.place
            )
        if moment is None:
            return None
        return self._project.release(moment) if field == "start" else self._project.deadline(moment)

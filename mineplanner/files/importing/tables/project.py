"""Adds tables to a project: its settings and fleet here, and its network in the modules beside this one."""

import datetime as dt
from collections import defaultdict
from typing import Any, TypeVar

from msgspec.structs import replace

from mineplanner.files.importing.completion import with_fleet
from mineplanner.files.importing.options import ImportOptions, TableKind
from mineplanner.files.importing.report import Report
from mineplanner.files.importing.tables.crossings import add_crossings
from mineplanner.files.importing.tables.directory import Directory
from mineplanner.files.importing.tables.entries import Context, Entry, read_entries
from mineplanner.files.importing.tables.headings import add_headings
from mineplanner.files.importing.tables.identity import settle_same_ids, without_repeats
from mineplanner.files.importing.tables.recognition import Table
from mineplanner.model.calendar import WEEK, Calendar
from mineplanner.model.fleet import DEFAULT_TYPES, Machine, MachineType, TransportRates
from mineplanner.model.integrity import LIMITS, dates_in, limit_problems
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.wording import counted, date_text

DATED_FIELDS = {"due", "not_before", "available_from"}

Fleet = TypeVar("Fleet", bound=Machine | MachineType)


def add_tables(project: Project, tables: list[Table], options: ImportOptions, report: Report) -> Project:
    _require_within_limits(tables)
    context = Context(options, report, verbatim=any(table.kind == "project" for table in tables))
    entries: dict[TableKind, list[Entry]] = defaultdict(list)
    for table in tables:
        entries[table.kind] += read_entries(table, context)
    for entry in entries["project"]:
        project = _with_settings(project, entry.values)
    project = _with_types(project, without_repeats(entries["machine_types"], context), bool(entries["machines"]))
    settle_same_ids(project, entries["crossings"], entries["headings"], context)
    project, crossings = add_crossings(project, entries["crossings"], entries["headings"], context)
    project = _with_machines(project, without_repeats(entries["machines"], context), crossings, context)
    if not context.verbatim:
        project = with_fleet(project, report)
    return _with_calendar(add_headings(project, entries["headings"], context), tables, options, report)


def _require_within_limits(tables: list[Table]) -> None:
    """Before any cell is read. Tables that only change headings add none."""
    counts: dict[str, int] = defaultdict(int)
    for table in tables:
        if table.kind in LIMITS:
            is_new = table.kind != "headings" or table.has_ends
            counts[table.kind] += len(table.rows) if is_new else 0
            if excess := limit_problems({table.kind: max(counts[table.kind], len(table.rows))}):
                raise InputError(excess, table.sheet.title)


def _with_settings(project: Project, values: dict[str, Any]) -> Project:
    """A project that is merged into keeps those that it has."""
    start = values.get("calendar_start")
    calendar = start and Calendar(start, values.get("workdays", WEEK), values.get("holidays", ()))
    return replace(
        project,
        name=project.name or values.get("name", ""),
        currency=project.currency or values.get("currency", ""),
        calendar=project.calendar or calendar,
        idle_until=project.idle_until if project.headings else values.get("idle_until", project.idle_until),
    )


def _with_types(project: Project, entries: list[Entry], are_needed: bool) -> Project:
    types = _updated(project.machine_types, [_machine_type(entry.values) for entry in entries])
    return replace(project, machine_types=types or (DEFAULT_TYPES if are_needed else ()))


def _machine_type(values: dict[str, Any]) -> MachineType:
    rates = {key.removeprefix("transport_"): value for key, value in values.items() if key.startswith("transport_")}
    transport = TransportRates(**{"cost": 0.0, **rates}) if "speed" in rates else None
    return MachineType(values["id"], values["drive_rate"], values["drive_cost"], values["idle_cost"], transport)


def _with_machines(project: Project, entries: list[Entry], crossings: Directory, context: Context) -> Project:
    types = Directory("machine type", project.machine_types)
    machines = [
        Machine(**entry.values)
        for entry in entries
        if context.resolve(entry, "type", types, is_needed=True) and context.resolve(entry, "start", crossings)
    ]
    return replace(project, machines=_updated(project.machines, machines))


def _updated(items: tuple[Fleet, ...], news: list[Fleet]) -> tuple[Fleet, ...]:
    return tuple({item.id: item for item in (*items, *news)}.values())


def _with_calendar(project: Project, tables: list[Table], options: ImportOptions, report: Report) -> Project:
    """Dates need a calendar, and only the user knows when it starts."""
    if project.calendar:
        return project
    dates = sorted(day for *_, day in dates_in(project))
    if not (dates or options.start or "date_order" in report.choices):
        return project
    report.choices["start"] = options.start
    if options.start is None:
        earliest = f", the first on {date_text(dates[0])}" if dates and "date_order" not in report.choices else ""
        dated = ", ".join(table.sheet.title for table in tables if DATED_FIELDS & table.columns.keys())
        report.add("question", f"there are dates in {dated}{earliest}: on which day does the work start?", "start")
    else:
        report.add("guessed", f"work goes on every day of the week from {date_text(options.start)}, with no holidays")
        if early := sum(day < options.start for day in dates):
            report.add("warning", f"{counted(early, 'date')} before the start will count as time 0", "start")
    return replace(project, calendar=Calendar(options.start or (dates[len(dates) // 2] if dates else dt.date.today())))

"""Adds tables to a project, each kind in its turn, since later ones name the items of earlier ones."""

from collections import defaultdict
from typing import Any

from msgspec.structs import replace

from mineplanner.files.importing.completion import with_fleet
from mineplanner.files.importing.options import DEGREES, ImportOptions
from mineplanner.files.importing.repairs import join_tees
from mineplanner.files.importing.report import Report
from mineplanner.files.importing.tables.columns import Table
from mineplanner.files.importing.tables.crossings import add_crossings
from mineplanner.files.importing.tables.entries import Context, Entry
from mineplanner.files.importing.tables.fields import Kind
from mineplanner.files.importing.tables.fleet import add_downtime, add_machines, add_resources, add_types
from mineplanner.files.importing.tables.identity import settle_same_ids
from mineplanner.files.importing.tables.recognition import losses_of
from mineplanner.files.importing.tables.rows import read_entries
from mineplanner.files.importing.tables.settings import Settings, with_calendar
from mineplanner.files.importing.tables.work import add_work
from mineplanner.model.calendar import WEEK, Calendar
from mineplanner.model.integrity import LIMITS, limit_problems
from mineplanner.model.plausibility import with_warnings
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.provenance import ImportDoubt


def add_tables(project: Project, tables: list[Table], options: ImportOptions, report: Report) -> Project:
    _require_within_limits(tables)
    if options.units == DEGREES and any(table.columns.keys() & {"x", "x1", "line"} for table in tables):
        raise InputError("degrees are read from drawings and from tables of strings; give these coordinates in metres")
    settings = Settings(options, report, project.calendar, options.currency or project.currency)
    context = Context(options, report, settings, verbatim=any(table.kind == "project" for table in tables))

    def entries(kind: Kind) -> list[Entry]:
        its_tables = (table for table in tables if table.kind == kind)
        return [entry for table in its_tables for entry in read_entries(table, context, project.resources)]

    for entry in entries("project"):
        project = _with_settings(project, entry.values)
        settings.calendar, settings.currency = project.calendar, settings.currency or project.currency
    project = add_resources(project, entries("resources"), context)
    listed_crossings, headings, machines = entries("crossings"), entries("headings"), entries("machines")
    project = add_types(project, entries("machine_types"), context, are_needed=bool(machines))
    settle_same_ids(project, listed_crossings, headings, context)
    project, crossings = add_crossings(project, listed_crossings, headings, context)
    project = add_machines(project, machines, crossings, context)
    if not context.verbatim:
        project = with_fleet(project, report)
    project = add_downtime(project, entries("downtime"), context)
    project = add_work(project, headings, entries("jobs"), crossings, context)
    placed = (
        entry.values.get("id", "") for entry in headings if entry.table.has_ends and "from" not in entry.table.columns
    )
    project = join_tees(project, [name for name in placed if name in project.heading_by_id], options, report)
    if losses := [text for table in tables for text in losses_of(table.sheet, options)]:
        project = with_warnings(project, (ImportDoubt("left out", text) for text in losses))
    return with_calendar(replace(project, currency=settings.currency), options, report)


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
        discount_rate=values.get("discount_rate") if project.discount_rate is None else project.discount_rate,
        provenance=project.provenance if project.headings else values.get("provenance"),
    )

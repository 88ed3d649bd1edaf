"""Adds tables to a project, one kind after another, since later kinds name the items of earlier ones."""

import datetime as dt
import re
from collections import defaultdict
from typing import Any

from msgspec.structs import replace

from mineplanner.files.importing.completion import with_calendar, with_fleet
from mineplanner.files.importing.import_report import ImportReport
from mineplanner.files.importing.lookup import IdLookup
from mineplanner.files.importing.options import DEGREES, ImportOptions
from mineplanner.files.importing.repairs import join_tees
from mineplanner.files.importing.tables.columns import Table, chosen_columns
from mineplanner.files.importing.tables.crossings import add_crossings
from mineplanner.files.importing.tables.entries import Context, Entry, UnitSettings, decide_same_ids, without_repeats
from mineplanner.files.importing.tables.recognition import losses_of
from mineplanner.files.importing.tables.rows import read_entries
from mineplanner.files.importing.tables.schema import Kind
from mineplanner.files.importing.tables.units import parse_unit
from mineplanner.files.importing.tables.work import add_work
from mineplanner.model.calendar import WEEK, Calendar
from mineplanner.model.fleet import DEFAULT_TYPES, Downtime, Machine, MachineType, Sharing, TransportRates
from mineplanner.model.integrity import LIMITS, limit_problems
from mineplanner.model.jobs import Resource
from mineplanner.model.plausibility import with_warnings
from mineplanner.model.problems import InputError, quoted
from mineplanner.model.project import ImportDoubt, Project
from mineplanner.model.values import MAX_MACHINES, MAX_STEM_LENGTH


def add_tables(project: Project, tables: list[Table], options: ImportOptions, report: ImportReport) -> Project:
    _require_within_limits(tables)
    if options.units == DEGREES and any(table.columns.keys() & {"x", "x1", "line"} for table in tables):
        raise InputError("degrees are read from drawings and from tables of strings; give these coordinates in metres")
    settings = UnitSettings(options, report, project.calendar, options.currency or project.currency)
    context = Context(options, report, settings, verbatim=any(table.kind == "project" for table in tables))

    def entries(kind: Kind) -> list[Entry]:
        its_tables = (table for table in tables if table.kind == kind)
        return [entry for table in its_tables for entry in read_entries(table, context, project.resources)]

    for entry in entries("project"):
        project = _with_settings(project, entry.values)
        settings.calendar, settings.currency = project.calendar, settings.currency or project.currency
    project = _add_resources(project, entries("resources"), context)
    listed_crossings, headings, machines = entries("crossings"), entries("headings"), entries("machines")
    project = _add_types(project, entries("machine_types"), context, are_needed=bool(machines))
    decide_same_ids(project, listed_crossings, headings, context)
    project, crossings = add_crossings(project, listed_crossings, headings, context)
    project = _add_machines(project, machines, crossings, context)
    if not context.verbatim:
        project = with_fleet(project, report)
    project = _add_downtime(project, entries("downtime"), context)
    project = add_work(project, headings, entries("jobs"), crossings, context)
    placed = (
        entry.values.get("id", "") for entry in headings if entry.table.has_ends and "from" not in entry.table.columns
    )
    project = join_tees(project, [name for name in placed if name in project.heading_by_id], options, report)
    if losses := [text for table in tables for text in losses_of(table.sheet, options)]:
        project = with_warnings(project, (ImportDoubt("left out", text) for text in losses))
    return with_calendar(replace(project, currency=settings.currency), options, report)


def _require_within_limits(tables: list[Table]) -> None:
    """Raise `InputError` for too many rows, before any cell is read. Rows that change headings add none."""
    counts: dict[str, int] = defaultdict(int)
    for table in tables:
        if table.kind in LIMITS:
            is_new = table.kind != "headings" or table.has_ends
            counts[table.kind] += len(table.rows) if is_new else 0
            if excess := limit_problems({table.kind: max(counts[table.kind], len(table.rows))}):
                raise InputError(excess, table.sheet.title)


def _with_settings(project: Project, values: dict[str, Any]) -> Project:
    """Return the project with the settings of our own export, except for those that it has already."""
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


def _add_resources(project: Project, entries: list[Entry], context: Context) -> Project:
    resources = dict(project.resource_by_id)
    for entry in without_repeats(entries, context):
        values, columns = entry.values, entry.table.columns
        if "capacity" in columns and columns["capacity"].remarks:
            values.setdefault("unit", columns["capacity"].remarks[0])
        period = parse_unit("/" + re.split("/| per ", values.get("unit", ""))[-1])
        if "per_day" not in columns and period and period.per.name in ("day", "shift", "week", "month", "year"):
            cause = "is taken to be held at that rate; a column per_day makes each use a total, spread over its days"
            context.report.add("warning", f"{entry.place}: {quoted(values['id'])}, in {values['unit']}, {cause}")
        resources[values["id"]] = replace(resources.get(values["id"]) or Resource(values["id"]), **values)
    return replace(project, resources=tuple(resources.values()))


def _add_types(project: Project, entries: list[Entry], context: Context, *, are_needed: bool) -> Project:
    """Return the project with the rows' machine types. A row of a known id changes that type.

    `are_needed` says that a table lists the machines. Without one, a type's `count` makes its machines.
    """
    types, machines = dict(project.type_by_id), dict(project.machine_by_id)
    for entry in without_repeats(entries, context):
        if kind := _machine_type(entry, types.get(entry.values["id"]), context):
            types[kind.id] = kind
            present = sum(each.type == kind.id for each in machines.values())
            wanted = min(entry.values.get("count", 1), MAX_MACHINES + 1)
            for number in range(present, wanted) if "count" in entry.table.columns and not are_needed else ():
                name = f"{kind.id[:MAX_STEM_LENGTH]} {number + 1}"
                machines.setdefault(name, Machine(name, kind.id))
    machine_types = tuple(types.values()) or (DEFAULT_TYPES if are_needed else ())
    return replace(project, machine_types=machine_types, machines=tuple(machines.values()))


def _add_machines(project: Project, entries: list[Entry], crossings: IdLookup, context: Context) -> Project:
    types, machines = IdLookup("machine type", project.machine_types), dict(project.machine_by_id)
    for entry in without_repeats(entries, context):
        if context.resolve(entry, "type", types, is_needed=True) and context.resolve(entry, "start", crossings):
            name = entry.values["id"]
            machines[name] = replace(machines.get(name) or Machine(name, ""), **entry.values)
    return replace(project, machines=tuple(machines.values()))


def _add_downtime(project: Project, entries: list[Entry], context: Context) -> Project:
    """Return the project with the rows' downtime. A span that a machine has already is not added again."""
    lookup, spans = IdLookup("machine", project.machines), defaultdict(list)
    for entry in entries:
        start, end = entry.values.get("from"), entry.values.get("to")
        if start is None or end is None or not context.resolve(entry, "machine", lookup, is_needed=True):
            continue
        if isinstance(start, dt.date) == isinstance(end, dt.date) and end < start:
            context.refuse(entry, "the downtime ends before it starts")
        else:
            spans[entry.values["machine"]].append(Downtime(start, end))
    machines = (
        replace(each, downtime=(*each.downtime, *(span for span in spans[each.id] if span not in each.downtime)))
        for each in project.machines
    )
    return replace(project, machines=tuple(machines))


def _machine_type(entry: Entry, old: MachineType | None, context: Context) -> MachineType | None:
    values = entry.values
    if not old and not _is_complete(entry, context):
        return None
    kind = old or MachineType(values["id"], 1.0, 0.0, 0.0)
    transport, sharing = _with_prefix(values, "transport_"), _with_prefix(values, "sharing_")
    own = {field: value for field, value in values.items() if field in MachineType.__struct_fields__}
    if transport and (kind.transport or "speed" in transport):
        own["transport"] = replace(kind.transport or TransportRates(1.0, 0.0), **transport)
    elif any(transport.values()) and not context.refuse(entry, "it has no 'transport_speed'", "transport_speed"):
        return None
    elif not (old or context.verbatim or "transport_speed" in entry.table.columns):
        cause = "with no 'transport_speed', its machines start at any open crossing at once"
        context.report.add("guessed", f"{entry.table.sheet.title}: {cause}", "columns")
    if sharing and (kind.sharing or len(sharing) == len(Sharing.__struct_fields__)):
        own["sharing"] = replace(kind.sharing or Sharing(2, 1.0), **sharing)
    elif sharing and not context.refuse(entry, "sharing needs both 'sharing_faces' and 'sharing_rate'", "sharing"):
        return None
    return replace(kind, **own)


def _is_complete(entry: Entry, context: Context) -> bool:
    """Return whether the row has all that a new type needs. A cost that is to be read from no column is 0."""
    table, is_complete = entry.table, True
    for field in (field for field in ("drive_rate", "drive_cost", "idle_cost") if field not in entry.values):
        if field in table.columns:
            is_complete = context.refuse(entry, f"{entry.header(field)} is empty")
        elif field == "drive_rate" or field not in chosen_columns(table, table.kind, context.options):
            question = f"which column holds the '{field}' of the machine types?"
            context.report.add("question", f"{table.sheet.title}: {question}", "columns")
            is_complete = False
    return is_complete


def _with_prefix(values: dict[str, Any], prefix: str) -> dict[str, Any]:
    return {field.removeprefix(prefix): value for field, value in values.items() if field.startswith(prefix)}

"""Makes machine types, machines, their downtime and resources of rows. A row of a known id changes that item."""

import datetime as dt
import re
from collections import defaultdict
from typing import Any

from msgspec.structs import replace

from mineplanner.files.importing.tables.columns import chosen_columns
from mineplanner.files.importing.tables.directory import Directory
from mineplanner.files.importing.tables.entries import Context, Entry
from mineplanner.files.importing.tables.identity import without_repeats
from mineplanner.files.importing.tables.units import parse_unit
from mineplanner.model.fleet import DEFAULT_TYPES, Downtime, Machine, MachineType, Sharing, TransportRates
from mineplanner.model.jobs import Resource
from mineplanner.model.problems import quoted
from mineplanner.model.project import Project
from mineplanner.model.values import LONGEST_STEM, MAX_MACHINES


def add_resources(project: Project, entries: list[Entry], context: Context) -> Project:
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


def add_types(project: Project, entries: list[Entry], context: Context, *, are_needed: bool) -> Project:
    """`are_needed` says that a table lists the machines. Without one, a type's `count` makes its machines."""
    types, machines = dict(project.type_by_id), dict(project.machine_by_id)
    for entry in without_repeats(entries, context):
        if kind := _machine_type(entry, types.get(entry.values["id"]), context):
            types[kind.id] = kind
            present = sum(each.type == kind.id for each in machines.values())
            wanted = min(entry.values.get("count", 1), MAX_MACHINES + 1)
            for number in range(present, wanted) if "count" in entry.table.columns and not are_needed else ():
                name = f"{kind.id[:LONGEST_STEM]} {number + 1}"
                machines.setdefault(name, Machine(name, kind.id))
    machine_types = tuple(types.values()) or (DEFAULT_TYPES if are_needed else ())
    return replace(project, machine_types=machine_types, machines=tuple(machines.values()))


def add_machines(project: Project, entries: list[Entry], crossings: Directory, context: Context) -> Project:
    types, machines = Directory("machine type", project.machine_types), dict(project.machine_by_id)
    for entry in without_repeats(entries, context):
        if context.resolve(entry, "type", types, is_needed=True) and context.resolve(entry, "start", crossings):
            name = entry.values["id"]
            machines[name] = replace(machines.get(name) or Machine(name, ""), **entry.values)
    return replace(project, machines=tuple(machines.values()))


def add_downtime(project: Project, entries: list[Entry], context: Context) -> Project:
    """A span that a machine has already is not added again."""
    directory, news = Directory("machine", project.machines), defaultdict(list)
    for entry in entries:
        start, end = entry.values.get("from"), entry.values.get("to")
        if start is None or end is None or not context.resolve(entry, "machine", directory, is_needed=True):
            continue
        if isinstance(start, dt.date) == isinstance(end, dt.date) and end < start:
            context.refuse(entry, "the downtime ends before it starts")
        else:
            news[entry.values["machine"]].append(Downtime(start, end))
    machines = (
        replace(each, downtime=(*each.downtime, *(span for span in news[each.id] if span not in each.downtime)))
        for each in project.machines
    )
    return replace(project, machines=tuple(machines))


def _machine_type(entry: Entry, old: MachineType | None, context: Context) -> MachineType | None:
    values = entry.values
    if not old and not _is_complete(entry, context):
        return None
    kind = old or MachineType(values["id"], 1.0, 0.0, 0.0)
    transport, sharing = _part(values, "transport_"), _part(values, "sharing_")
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
    """Whether the row has all that a new type needs. A cost that is read from no column on purpose is 0."""
    table, is_complete = entry.table, True
    for field in (field for field in ("drive_rate", "drive_cost", "idle_cost") if field not in entry.values):
        if field in table.columns:
            is_complete = context.refuse(entry, f"{entry.header(field)} is empty")
        elif field == "drive_rate" or field not in chosen_columns(table, table.kind, context.options):
            question = f"which column holds the '{field}' of the machine types?"
            context.report.add("question", f"{table.sheet.title}: {question}", "columns")
            is_complete = False
    return is_complete


def _part(values: dict[str, Any], prefix: str) -> dict[str, Any]:
    return {field.removeprefix(prefix): value for field, value in values.items() if field.startswith(prefix)}

"""The mine, its fleet and its calendar as tables that import again unchanged. Columns are the project file's keys."""

import datetime as dt
import json
from collections.abc import Sequence
from typing import Any

import msgspec

from mineplanner.files.exporting.tables import Cell, Column, Table
from mineplanner.model.project import Project

# An Excel cell holds 32,767 characters, so a longer line of bends goes on in the columns via_2, via_3 and so on.
LONGEST_CELL = 32_000

# Sheet: what its rows are called in a CSV file, and its columns.
SHEETS = {
    "Headings": (
        "heading",
        "id from to name length due not_before after one_way driven rate_factor cost_factor machine_types machine "
        "via notes",
    ),
    "Crossings": ("crossing", "id x y z access name"),
    "Machine types": (
        "machine_type",
        "id drive_rate drive_cost idle_cost transport_speed transport_cost transport_setup_time transport_setup_cost",
    ),
    "Machines": ("machine", "id type start available_from"),
    "Project": ("project", "name currency idle_until calendar_start workdays holidays"),
}

Record = dict[str, Cell]


def mine_sheets(project: Project) -> list[Table]:
    return [_table(name, SHEETS[name][1].split(), records) for name, records in _records(project).items()]


def mine_as_one_table(project: Project) -> Table:
    """For CSV, which has no sheets: the first column says what each row is."""
    records = [{"record": SHEETS[name][0], **each} for name, sheet in _records(project).items() for each in sheet]
    return _table("Mine", ["record", *(key for _, keys in SHEETS.values() for key in keys.split())], records)


def _records(project: Project) -> dict[str, list[Record]]:
    settings: dict[str, Any] = {"name": project.name, "currency": project.currency, "idle_until": project.idle_until}
    if calendar := project.calendar:
        settings |= {"calendar_start": calendar.start, "workdays": calendar.workdays, "holidays": calendar.holidays}
    return {
        "Headings": [_record(heading) for heading in project.headings],
        "Crossings": [{"z": 0.0, **_record(crossing)} for crossing in project.crossings],
        "Machine types": [_record(kind) for kind in project.machine_types],
        "Machines": [_record(machine) for machine in project.machines],
        "Project": [{key: _cell(value) for key, value in settings.items()}],
    }


def _record(item: msgspec.Struct) -> Record:
    values = msgspec.to_builtins(item, builtin_types=[dt.date])
    values |= {f"transport_{key}": value for key, value in values.pop("transport", {}).items()}
    record = {key: _cell(value) for key, value in values.items()}
    if isinstance(via := record.get("via"), str):
        for part, start in enumerate(range(0, len(via), LONGEST_CELL), start=1):
            record["via" if part == 1 else f"via_{part}"] = via[start : start + LONGEST_CELL]
    return record


def _cell(value: Any) -> Cell:
    if isinstance(value, list | tuple | dict):
        return json.dumps(value, ensure_ascii=False, default=str) if value else None
    cell: Cell = value
    return cell


def _table(name: str, keys: Sequence[str], records: Sequence[Record]) -> Table:
    every_key = dict.fromkeys((*keys, *(key for record in records for key in record)))
    return Table(name, [Column(key) for key in every_key], [[each.get(key) for key in every_key] for each in records])

"""The mine, its fleet and its calendar as tables that import again unchanged. Columns are the project file's keys."""

import datetime as dt
import json
from collections.abc import Iterable, Sequence
from typing import Any

import msgspec
from msgspec.structs import replace

from mineplanner.files.exporting.data_table import Cell, Column, Table
from mineplanner.model.jobs import Work
from mineplanner.model.project import Project

# An Excel cell holds 32,767 characters, so a longer list, such as of bends, goes on in via_2, via_3 and so on.
MAX_CELL_LENGTH = 32_000
# With more attributes or resources than this, they share one column.
MAX_OWN_COLUMNS = 30
MAX_HEADER_LENGTH = 150

# Sheet: what its rows are called in a CSV file, and the columns that it always has. Others appear when used.
SHEETS = {
    "Headings": (
        "heading",
        "id from to name length due not_before after one_way driven rate_factor cost_factor machine_types machine "
        "via notes",
    ),
    "Crossings": ("crossing", "id x y z access name"),
    "Jobs": ("job", "id name days at due not_before after done"),
    "Resources": ("resource", "id unit capacity per_day"),
    "Machine types": (
        "machine_type",
        "id drive_rate drive_cost idle_cost transport_speed transport_cost transport_setup_time transport_setup_cost",
    ),
    "Machines": ("machine", "id type start available_from"),
    "Downtime": ("downtime", "machine from to"),
    "Project": ("project", "name currency idle_until calendar_start workdays holidays"),
}

Record = dict[str, Cell]


def mine_sheets(project: Project) -> list[Table]:
    return [_table(name, SHEETS[name][1].split(), records) for name, records in _records(project).items()]


def mine_as_one_table(project: Project) -> Table:
    """Return all the sheets as one table, for CSV. The first column says what each row is."""
    sheets = _records(project)
    records = [{"record": SHEETS[name][0], **each} for name, sheet in sheets.items() for each in sheet]
    return _table("Mine", ["record", *(key for name in sheets for key in SHEETS[name][1].split())], records)


def _records(project: Project) -> dict[str, list[Record]]:
    """Return the rows of each sheet. Those of format 2 are left out if empty, so that release 1.0.0 can import it."""
    settings = {key: getattr(project, key) for key in ("name", "currency", "idle_until", "discount_rate", "provenance")}
    if calendar := project.calendar:
        settings |= {"calendar_start": calendar.start, "workdays": calendar.workdays, "holidays": calendar.holidays}
    downtime = [{"machine": each.id, **_record(span)} for each in project.machines for span in each.downtime]
    sheets = {
        "Headings": _work_records(project.headings),
        "Crossings": [{"z": 0.0, **_record(crossing)} for crossing in project.crossings],
        "Jobs": _work_records(project.jobs),
        "Resources": [_record(resource) for resource in project.resources],
        "Machine types": [_record(kind) for kind in project.machine_types],
        "Machines": [_record(replace(machine, downtime=())) for machine in project.machines],
        "Downtime": downtime,
        "Project": [_record({key: value for key, value in settings.items() if value is not None})],
    }
    return {
        name: records for name, records in sheets.items() if records or name not in ("Jobs", "Resources", "Downtime")
    }


def _work_records(works: Sequence[Work]) -> list[Record]:
    """Return the rows of headings or jobs, with a column for each attribute and resource that a header can name."""
    attributes = _own_columns(name for work in works for name in work.attributes)
    resources = _own_columns(name for work in works for name in work.uses)
    records = []
    for work in works:
        texts = {name: text for name, text in work.attributes.items() if name in attributes and text.strip()}
        amounts = {name: amount for name, amount in work.uses.items() if name in resources}
        rest = replace(
            work,
            attributes={name: text for name, text in work.attributes.items() if name not in texts},
            uses={name: amount for name, amount in work.uses.items() if name not in amounts},
        )
        records.append(
            _record(rest)
            | {f"uses: {name}": amount for name, amount in amounts.items()}
            | {f"attribute: {name}": text for name, text in texts.items()}
        )
    return records


def _own_columns(names: Iterable[str]) -> set[str]:
    plain = {name for name in names if 0 < len(name) <= MAX_HEADER_LENGTH and name.isprintable()}
    return {name for name in plain if name == " ".join(name.split())} if len(plain) <= MAX_OWN_COLUMNS else set()


def _record(item: msgspec.Struct | dict[str, Any]) -> Record:
    values = msgspec.to_builtins(item, builtin_types=[dt.date])
    for part in (key for key in list(values) if isinstance(getattr(item, key, None), msgspec.Struct)):
        values |= {f"{part}_{key}": value for key, value in values.pop(part).items()}
    record = {key: _cell(value) for key, value in values.items()}
    for key, text in list(record.items()):
        if isinstance(text, str) and not isinstance(values[key], str):
            for number, start in enumerate(range(0, len(text), MAX_CELL_LENGTH), start=1):
                record[key if number == 1 else f"{key}_{number}"] = text[start : start + MAX_CELL_LENGTH]
    return record


def _cell(value: Any) -> Cell:
    if isinstance(value, list | tuple | dict):
        return json.dumps(value, ensure_ascii=False, default=str) if value else None
    cell: Cell = value
    return cell


def _table(name: str, keys: Sequence[str], records: Sequence[Record]) -> Table:
    every_key = dict.fromkeys((*keys, *(key for record in records for key in record)))
    return Table(name, [Column(key) for key in every_key], [[each.get(key) for key in every_key] for each in records])

"""The project file, `*.mineplan`."""

from contextlib import suppress
from typing import Any

import msgspec
from msgspec.structs import replace

from mineplanner.files.decoding import decode, fields_by_key, plain_data, require_format
from mineplanner.files.json_text import format_json, has_too_many_values, parse_json
from mineplanner.files.storage import MAX_FILE_BYTES, StrPath, read_bytes, write_bytes
from mineplanner.files.versions import NEWEST, lowest_version
from mineplanner.model.calendar import Calendar
from mineplanner.model.fleet import Machine, MachineType
from mineplanner.model.integrity import LIMITS, id_problems, integrity_problems, limit_problems
from mineplanner.model.jobs import Job, Resource
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.problems import InputError, Problem
from mineplanner.model.project import Project

SUFFIX = ".mineplan"
FORMAT = "mineplanner"

_LISTS: dict[str, Any] = {"crossings": Crossing, "headings": Heading, "machine_types": MachineType, "machines": Machine}
_ALL_LISTS = {**_LISTS, "jobs": Job, "resources": Resource}
# Stands in for an id that is faulty, and has been reported as such.
_FAULTY_ID = "\0"


def load_project(path: StrPath) -> Project:
    """Return the project in a file, even a half-drawn one. Raise `InputError` with all that is wrong in it."""
    return project_from_bytes(read_bytes(path), path)


def save_project(project: Project, path: StrPath) -> None:
    """Save the project atomically. If it would not open again, raise `InputError` and leave the old file alone."""
    try:
        content = project_to_bytes(validated(project, path))
    except UnicodeEncodeError as error:
        raise InputError("cannot be written: a name in the project holds only half of a character", path) from error
    if len(content) > MAX_FILE_BYTES or has_too_many_values(content):
        raise InputError("would be too large to open again; delete some saved plans", path)
    write_bytes(path, content)


def validated(project: Project, source: object = "") -> Project:
    """Return a project that was built in code, once it has passed the checks that a file gets."""
    return _from_data(plain_data(project), source)


def project_from_bytes(content: bytes, source: object) -> Project:
    return _from_data(require_format(parse_json(content, source), FORMAT, NEWEST, source), source)


def project_to_bytes(project: Project) -> bytes:
    data = msgspec.to_builtins(project)
    labels = {key: data.pop(key) for key in ("name", "currency", "calendar", "idle_until") if key in data}
    # Other programs that read the format expect the four lists, even when they are empty.
    return format_json(
        {"format": FORMAT, "version": lowest_version(project), **labels, **dict.fromkeys(_LISTS, ()), **data}
    )


def _from_data(data: dict[str, Any], source: object) -> Project:
    if excess := limit_problems({key: len(data[key]) for key in LIMITS if isinstance(data.get(key), list | tuple)}):
        raise InputError(excess, source)
    try:
        project = decode(data, Project, source)
    except InputError as error:
        raise InputError((*error.problems, *_reference_problems(data)), source) from None
    if problems := integrity_problems(project):
        raise InputError(problems, source)
    return project


def _reference_problems(data: dict[str, Any]) -> list[Problem]:
    """Return the duplicate and unknown ids in a file that has other faults too, to report them all at once."""
    lists = {key: data.get(key, ()) for key in _ALL_LISTS}
    if not all(isinstance(items, list | tuple) for items in lists.values()):
        return []
    valid: dict[str, Any] = {
        key: tuple(_without_faulty_values(item, _ALL_LISTS[key]) for item in lists[key]) for key in lists
    }
    project = Project(**valid)
    try:
        project = replace(project, calendar=msgspec.convert(data.get("calendar"), Calendar | None))
    except msgspec.ValidationError:
        problems = id_problems(project)
    else:
        problems = integrity_problems(project)
    return [problem for problem in problems if _FAULTY_ID not in str(problem)]


def _without_faulty_values(item: Any, record: type[msgspec.Struct]) -> msgspec.Struct:
    """Return the item without its faulty values, and with a placeholder for each that is required."""
    with suppress(msgspec.ValidationError):
        return msgspec.convert(item, record)
    valid = {}
    for field in fields_by_key(record).values():
        try:
            valid[field.name] = msgspec.convert(item[field.encode_name], field.type)
        except (KeyError, TypeError, msgspec.ValidationError):
            if field.required:
                valid[field.name] = _FAULTY_ID
    return record(**valid)

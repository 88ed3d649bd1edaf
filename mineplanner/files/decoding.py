"""Converts plain data to the model's records, and reports every fault where it cannot.

msgspec does the checking, but stops at the first fault and reports it by index. After a failure, the data is walked
along its declared types and each value is offered to msgspec alone, so that every fault is named by its item.
"""

import datetime as dt
import json
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

import msgspec
from msgspec.structs import FieldInfo

from mineplanner.model.problems import MAX_PROBLEMS, InputError, Problem, did_you_mean, listed, quoted

MAX_SHOWN_LENGTH = 40
BATCH_SIZE = 1000
ITEM_NAMES = {
    "crossings": "crossing",
    "headings": "heading",
    "jobs": "job",
    "resources": "resource",
    "machine_types": "machine type",
    "machines": "machine",
    "plans": "plan",
    "tasks": "task",
}
PLAIN_KINDS = {
    bool: "true or false",
    str: "text, in quotes",
    int: "a whole number",
    float: "a number",
    dt.date: "a date that exists, written YYYY-MM-DD",
}

Decoded = TypeVar("Decoded")
Place = tuple[str, ...]


def decode(data: Any, kind: type[Decoded], source: object) -> Decoded:
    """Return the data as a record of this type. Raise `InputError` with every fault, each named by its item."""
    try:
        return msgspec.convert(data, kind)
    except msgspec.ValidationError as error:
        faults = list(islice(_faults(data, kind, (), ""), MAX_PROBLEMS))
        raise InputError([Problem(fault) for fault in faults or [str(error)]], source) from None


def plain_data(value: Any) -> Any:
    """Return records that were built in code as the data that a file of them would hold."""
    return msgspec.to_builtins(value, enc_hook=_plain)


def require_format(data: Any, name: str, newest_version: int, source: object) -> dict[str, Any]:
    """Return the document without `format` and `version`. Raise `InputError` unless this release can read it."""
    if not isinstance(data, dict) or data.get("format") != name:
        found = f" (its 'format' is {_shown(data['format'])})" if isinstance(data, dict) and "format" in data else ""
        raise InputError(f"is not a {name} file{found}: 'format' must be \"{name}\"", source)
    version = data.get("version")
    if type(version) not in (int, float) or not version >= 1 or version % 1:  # type: ignore[operator]
        raise InputError(f"'version' must be a whole number such as {newest_version}, not {_shown(version)}", source)
    if version > newest_version:  # type: ignore[operator]
        cause = f"is of version {version}, from a later release; this one reads up to version {newest_version}"
        raise InputError(f"{cause}, so update mineplanner", source)
    return {key: value for key, value in data.items() if key not in ("format", "version")}


def expectation(kind: Any) -> str:
    """Return in words what a value of this type must be."""
    origin, parts = get_origin(kind), get_args(kind)
    if origin is Annotated:
        return str(parts[1].description or expectation(parts[0]))
    if origin in (Union, UnionType):
        return ", or ".join(dict.fromkeys(expectation(part) for part in parts if part is not NoneType))
    if origin is Literal:
        return f"one of {listed(parts, most=10)}"
    if origin is tuple:
        return "a list in [ ]" if parts[-1] is Ellipsis else f"a list of {len(parts)} numbers in [ ]"
    if origin is dict:
        return "values by name in { }"
    return PLAIN_KINDS.get(kind, "an object in { }")


def _faults(value: Any, kind: Any, place: Place, name: str) -> Iterator[str]:
    try:
        msgspec.convert(value, kind)
    except msgspec.ValidationError:
        inner = _inner_faults(value, kind, place, name)
        yield next(inner, _at(place, f"{name} must be {expectation(kind)}, not {_shown(value)}"))
        yield from inner


def _inner_faults(value: Any, kind: Any, place: Place, name: str) -> Iterator[str]:
    options = get_args(kind) if get_origin(kind) in (Union, UnionType) else (kind,)
    records = [option for option in options if isinstance(option, type) and issubclass(option, msgspec.Struct)]
    if records and isinstance(value, dict):
        yield from _record_faults(value, records, (*place, name) if name else place)
    for option in options:
        origin, parts = get_origin(option), get_args(option)
        if origin is dict and isinstance(value, dict):
            for key, entry in value.items():
                yield from _faults(entry, parts[1], place, f"{name} for {quoted(str(key))}")
        elif origin is tuple and parts[-1] is Ellipsis and isinstance(value, list | tuple):
            for number, entry in _entries_to_check(value, option):
                yield from _faults(entry, parts[0], place, _entry_name(name, number, entry))


def _entries_to_check(entries: Sequence[Any], list_kind: Any) -> Iterator[tuple[int, Any]]:
    """Yield the numbered entries of a list, except for the batches that msgspec accepts as a whole."""
    for first in range(0, len(entries), BATCH_SIZE):
        batch = entries[first : first + BATCH_SIZE]
        try:
            msgspec.convert(batch, list_kind)
        except msgspec.ValidationError:
            yield from enumerate(batch, start=first + 1)


def _record_faults(value: dict[str, Any], records: list[Any], place: Place) -> Iterator[str]:
    tag_key = records[0].__struct_config__.tag_field
    matching = [record for record in records if tag_key is None or record.__struct_config__.tag == value.get(tag_key)]
    if not matching:
        tags = listed(record.__struct_config__.tag for record in records)
        yield _at(place, f"'{tag_key}' must be one of {tags}, not {_shown(value.get(tag_key))}")
        return
    fields = fields_by_key(matching[0])
    for key, entry in value.items():
        if key in fields:
            yield from _faults(entry, fields[key].type, place, f"'{key}'")
        elif matching[0].__struct_config__.forbid_unknown_fields:
            yield _at(place, f"unknown key {quoted(key)}{did_you_mean(key, fields, cutoff=0)}")
    yield from (_at(place, f"'{key}' is missing") for key in fields if fields[key].required and key not in value)


@cache
def fields_by_key(record: Any) -> dict[str, FieldInfo]:
    return {field.encode_name: field for field in msgspec.structs.fields(record)}


def _entry_name(list_name: str, number: int, entry: Any) -> str:
    if not isinstance(entry, dict) or (noun := ITEM_NAMES.get(list_name.strip("'"))) is None:
        return f"entry {number} of {list_name}"
    return f"{noun} {quoted(entry['id'])}" if isinstance(entry.get("id"), str) else f"{noun} number {number}"


def _at(place: Place, cause: str) -> str:
    return f"{', '.join(place)}: {cause}" if place else cause


def _shown(value: Any) -> str:
    # Piece by piece, since the value may be huge or deeply nested.
    pieces = json.JSONEncoder(ensure_ascii=False, skipkeys=True, default=str).iterencode(value)
    text = "".join(islice(pieces, MAX_SHOWN_LENGTH + 1))
    return text if len(text) <= MAX_SHOWN_LENGTH else f"{text[:MAX_SHOWN_LENGTH]}…"


def _plain(value: Any) -> Any:
    """Return numpy's numbers and arrays as Python's, and anything else as text, which the checks then report."""
    return value.tolist() if hasattr(value, "tolist") else str(value)

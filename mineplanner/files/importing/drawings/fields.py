"""Turns the fields of GIS features into labels: an id, a name, a layer, and attributes."""

import datetime as dt
import math
import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from mineplanner.files.importing.drawings.lines import Label
from mineplanner.files.importing.tables.directory import SOURCE_ID
from mineplanner.files.importing.tables.vocabulary import (
    HEADING,
    HEADING_ID_NAMES,
    HEADING_LABEL_NAMES,
    LAYER_NAMES,
    folded,
)
from mineplanner.files.importing.text import tidy

MOST_ATTRIBUTES = 40
LONGEST_VALUE = 200

_GUID = re.compile(r"\{?[0-9a-f]{8}(-?[0-9a-f]{4}){3}-?[0-9a-f]{12}\}?", re.IGNORECASE)
# As in TUNNEL_NAME, or WORKING_NA where a shapefile has cut the field's name short.
_NAME_LIKE = re.compile(
    r"(?<!file)(?<!user)(?<!layer)(?<!mine)(?<!level)(?<!seam)(name|nazwa|nombre|名称)$|^.{5,8}nam?$"
)
# What programs keep for themselves. It differs from line to line, and would keep the pieces of a heading apart.
_BOOKKEEPING = re.compile(
    "fid|ogcfid|gid|oid|objectid1?|(entity)?handle|subclasses|linetype|paperspace|(shape|st)?(len|leng|length|area)m?"
    "|tessellate|extrude|visibility|altitudemode|draworder|icon|snippet|styleurl|stroke.*|fill.*|(created|lastedited).*"
)
# What our own export tells of a plan. As attributes, they would be out of date with the next plan.
_OF_PLAN = frozenset(("machine", "start", "end", "start_day", "end_day", "margin_days", "status_date", "done_m"))


def labels_of(features: Sequence[Mapping[str, Any]], default_layer: str) -> list[Label]:
    """Return a label for the fields of each feature."""
    fold = cache(folded)
    rows = [{tidy(key): text for key, value in each.items() if (text := _text_of(value))} for each in features]
    keys = [key for key in dict.fromkeys(key for row in rows for key in row) if key]
    if {"length_m", "start_day", "end_day"}.issubset(keys):
        keys = [key for key in keys if key not in _OF_PLAN]

    def called(names: Sequence[str]) -> list[str]:
        rank = {name: at for at, name in reversed(list(enumerate(names)))}
        return sorted((key for key in keys if fold(key) in rank), key=lambda key: rank[fold(key)])

    ids, layers = called((*HEADING_ID_NAMES, "globalid", "guid", "uuid")), called(LAYER_NAMES)
    names = called(HEADING_LABEL_NAMES) + [key for key in keys if _NAME_LIKE.search(fold(key))]
    numbers = {key: values for key in ids if (values := _numbers([each.get(key) for each in features]))}
    # A number under a word such as "heading" is a bearing or a class.
    counters = [key for key, values in numbers.items() if fold(key) not in HEADING and _only_count(values)]
    ids = [key for key in ids if key not in counters and not (key in numbers and fold(key) in HEADING)]
    others = [key for key in keys if key not in counters and not _BOOKKEEPING.fullmatch(fold(key))]
    return [_label(row, ids, names, layers, others[:MOST_ATTRIBUTES], default_layer) for row in rows]


def _label(
    row: dict[str, str], ids: list[str], names: list[str], layers: list[str], others: list[str], default_layer: str
) -> Label:
    guids = [row.pop(key) for key in (*ids, *names) if _GUID.fullmatch(row.get(key, ""))]
    given_id, name, layer = (next((row.pop(key) for key in keys if key in row), "") for keys in (ids, names, layers))
    attributes = [(key[:LONGEST_VALUE], row[key][:LONGEST_VALUE]) for key in others if key in row]
    if guids and (given_id or name):
        attributes.append((SOURCE_ID, guids[0]))
    elif guids:
        given_id = guids[0]
    return Label(layer or default_layer, name, given_id, tuple(attributes))


def _numbers(values: list[Any]) -> list[float]:
    """Return the values that are given, if all of those are numbers."""
    given = [value for value in values if _text_of(value)]
    return given if all(isinstance(value, int | float) for value in given) else []


def _only_count(numbers: list[float]) -> bool:
    """Whether they just number the features, or were never filled in. Neither tells one roadway from another."""
    return len(set(numbers)) == 1 or any(numbers == list(range(first, first + len(numbers))) for first in (0, 1))


def _text_of(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.15g}" if math.isfinite(value) else ""
    if isinstance(value, dt.date):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, list):
        return "; ".join(filter(None, (_text_of(each) for each in value if not isinstance(each, list))))
    return tidy(str(value)) if isinstance(value, str | int) else ""

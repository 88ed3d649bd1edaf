"""Finds the lowest format version that holds a project or a schedule, so that older releases open what they can."""

from typing import Any

from msgspec import Struct
from msgspec.structs import fields

NEWEST = 2

# The fields of release 1.0.0, by record. Whatever is not listed here needs version 2, so a new field needs no entry.
_VERSION_1 = {
    "Project": "name currency calendar idle_until crossings headings machine_types machines criterion plans progress "
    "backdrop",
    "Calendar": "start workdays holidays",
    "Crossing": "id x y z access name",
    "Heading": "id source target name notes via length due not_before after one_way driven rate_factor cost_factor "
    "machine_types machine",
    "MachineType": "id drive_rate drive_cost idle_cost transport",
    "TransportRates": "speed cost setup_time setup_cost",
    "Machine": "id type start available_from",
    "Criterion": "weights locked switched_off shape date_coefficients date_ways",
    "Shape": "lookahead foresight caution directness sharing pairing depth restlessness scatter tie_break",
    "SavedPlan": "name schedule",
    "Schedule": "admissible makespan days_late cost lower_bound origin tasks",
    "Cost": "driving transport idle total",
    "Drive": "machine heading source target start end",
    "Transport": "machine route source target start end",
    "Progress": "at headings machines",
    "HeadingProgress": "finished metres source machine",
    "MachineProgress": "stands_at down_until gone",
    "Backdrop": "path x y metres_per_pixel rotation",
}


def lowest_version(record: Struct) -> int:
    return 1 if _fit_version_1([record]) else NEWEST


def _fit_version_1(values: list[Any]) -> bool:
    """Return whether all the values fit version 1. It goes field by field, which is quick for many records."""
    for kind in set(map(type, values)):
        alike: list[Any] = [value for value in values if type(value) is kind]
        if issubclass(kind, Struct):
            fits = _records_fit(kind, alike)
        elif kind in (tuple, dict):
            fits = _fit_version_1([part for value in alike for part in (value.values() if kind is dict else value)])
        else:
            fits = True
        if not fits:
            return False
    return True


def _records_fit(kind: type[Struct], records: list[Any]) -> bool:
    old_names = _VERSION_1.get(kind.__name__, "").split()
    for field in fields(kind):
        values = [getattr(record, field.name) for record in records]
        default = field.default_factory() if callable(field.default_factory) else field.default
        if not (_fit_version_1(values) if field.name in old_names else all(value == default for value in values)):
            return False
    return bool(old_names)

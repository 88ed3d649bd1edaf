"""Which edits may change a plan. Every field counts, one added later too, unless it is declared here not to."""

from functools import cache
from typing import Any

from mineplanner.model.jobs import Job, Resource
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.project import Project
from mineplanner.model.values import Record

IRRELEVANT_FIELDS: dict[type, frozenset[str]] = {
    Project: frozenset(("name", "currency", "criterion", "plans", "backdrop", "locks", "discount_rate", "provenance")),
    Crossing: frozenset(("name",)),
    Heading: frozenset(("name", "notes", "attributes", "roadway")),
    Job: frozenset(("name", "notes", "attributes")),
    Resource: frozenset(("unit",)),
}


def same_problem(one: Project, other: Project) -> bool:
    """Whether every plan of the one is a plan of the other, with the same times and figures."""
    return _same(one, other)


def _same(one: Any, other: Any) -> bool:
    if one is other:  # an edit shares all that it does not touch
        return True
    if isinstance(one, Record) and type(one) is type(other):
        return all(_same(getattr(one, name), getattr(other, name)) for name in _relevant_fields(type(one)))
    if isinstance(one, tuple) and isinstance(other, tuple):
        return len(one) == len(other) and all(a is b or a == b or _same(a, b) for a, b in zip(one, other, strict=True))
    return bool(one == other)


@cache
def _relevant_fields(kind: type[Record]) -> tuple[str, ...]:
    return tuple(name for name in kind.__struct_fields__ if name not in IRRELEVANT_FIELDS.get(kind, ()))

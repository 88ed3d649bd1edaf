"""Which edits call for another plan."""

from itertools import compress
from operator import is_not

from msgspec.structs import replace

from mineplanner.model.criterion import TERM_NAMES, Criterion
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.project import Project

RULE_FIELDS = ("calendar", "idle_until", "machine_types", "machines", "progress")


def same_problem(one: Project, other: Project) -> bool:
    """Whether the two differ at most in names, notes, weights and saved things."""
    return (
        all(getattr(one, field) == getattr(other, field) for field in RULE_FIELDS)
        and len(one.headings) == len(other.headings)
        and _same_but_for_labels(one.crossings, other.crossings)
        and _same_but_for_labels(one.headings, other.headings)
    )


def same_preview(one: Project, other: Project) -> bool:
    return _effective(one.criterion) == _effective(other.criterion) and same_problem(one, other)


def _effective(criterion: Criterion) -> Criterion:
    return replace(criterion, weights={name: criterion.weight(name) for name in TERM_NAMES}, locked=())


def _same_but_for_labels(ones: tuple[Crossing | Heading, ...], others: tuple[Crossing | Heading, ...]) -> bool:
    if ones is others or len(ones) != len(others):
        return ones is others
    edited = compress(zip(ones, others, strict=True), map(is_not, ones, others))
    return all(_unlabelled(one) == _unlabelled(other) for one, other in edited)


def _unlabelled(item: Crossing | Heading) -> Crossing | Heading:
    return replace(item, name="", notes="") if isinstance(item, Heading) else replace(item, name="")

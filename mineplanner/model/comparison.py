"""Comparisons of two plans, which may be from before and after an edit, and of two projects."""

from functools import cache
from typing import Any, NamedTuple

from msgspec import Struct

from mineplanner.model.jobs import Job, Resource
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Schedule, WorkTask
from mineplanner.model.values import TIME_TOLERANCE, Record
from mineplanner.model.wording import counted

FEW_REASSIGNED = 8
# An edit of any other field, one added later too, counts as a change to the planning problem.
IRRELEVANT_FIELDS: dict[type, frozenset[str]] = {
    Project: frozenset(("name", "currency", "criterion", "plans", "backdrop", "locks", "discount_rate", "provenance")),
    Crossing: frozenset(("name",)),
    Heading: frozenset(("name", "notes", "attributes", "roadway")),
    Job: frozenset(("name", "notes", "attributes")),
    Resource: frozenset(("unit",)),
}


class Move(Struct, frozen=True, gc=False):
    """A heading that the two plans drive differently."""

    before: Drive
    after: Drive

    @property
    def heading(self) -> str:
        return self.after.heading

    @property
    def is_reassigned(self) -> bool:
        return self.before.machine != self.after.machine

    @property
    def is_reversed(self) -> bool:
        return self.before.source != self.after.source

    @property
    def start_shift(self) -> float:
        """The working days by which it starts later, or if negative, earlier."""
        return _shift(self.before.start, self.after.start)

    @property
    def end_shift(self) -> float:
        return _shift(self.before.end, self.after.end)


class Comparison(NamedTuple):
    """The differences from one plan to another. `moves` are in the second plan's order."""

    makespan_change: float
    moves: tuple[Move, ...]
    added: tuple[str, ...]
    removed: tuple[str, ...]


def compare(before: Schedule, after: Schedule) -> Comparison:
    """Return the headings that the second plan drives differently, adds or leaves out."""
    pairs = (Move(before.drives[name], drive) for name, drive in after.drives.items() if name in before.drives)
    return Comparison(
        makespan_change=_shift(before.makespan, after.makespan),
        moves=tuple(move for move in pairs if _differs(move)),
        added=tuple(name for name in after.drives if name not in before.drives),
        removed=tuple(name for name in before.drives if name not in after.drives),
    )


def moved_work(before: Schedule, after: Schedule) -> frozenset[str]:
    """Return the ids of the headings and jobs that the later plan adds, or does at another time or in another way."""
    old = before.work
    return frozenset(name for name, task in after.work.items() if task != (was := old.get(name)) and _moved(was, task))


def is_similar(before: Schedule, after: Schedule) -> bool:
    """Return whether most headings keep their machine, so that it is worth showing which work moved."""
    old = before.drives
    reassigned = sum(name in old and old[name].machine != drive.machine for name, drive in after.drives.items())
    return reassigned <= max(FEW_REASSIGNED, len(after.drives) // 5)


def _moved(before: WorkTask | None, after: WorkTask) -> bool:
    if before is None or _shift(before.start, after.start) or _shift(before.end, after.end):
        return True
    return isinstance(before, Drive) and isinstance(after, Drive) and _differs(Move(before, after))


def move_text(move: Move) -> str:
    """Return the move in words, such as "RH-1 → DB-1, ends 3 days later"."""
    parts = []
    if move.is_reassigned:
        parts.append(f"{move.before.machine} → {move.after.machine}")
    if move.is_reversed:
        parts.append("from the other end")
    if move.end_shift:
        parts.append(f"ends {shift_text(move.end_shift)}")
    elif move.start_shift:
        parts.append(f"starts {shift_text(move.start_shift)}")
    return ", ".join(parts)


def shift_text(days: float) -> str:
    return f"{counted(abs(days), 'day')} {'later' if days > 0 else 'earlier'}"


def _differs(move: Move) -> bool:
    return move.is_reassigned or move.is_reversed or bool(move.start_shift or move.end_shift)


def _shift(before: float, after: float) -> float:
    return after - before if abs(after - before) > TIME_TOLERANCE else 0.0


def same_problem(one: Project, other: Project) -> bool:
    """Return whether every plan of one project is a plan of the other, with the same times and figures."""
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

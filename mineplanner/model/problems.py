"""Problems with a project or a file, the errors that carry them, and helpers for wording them."""

import difflib
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import Literal, NamedTuple

ItemKind = Literal["crossing", "heading", "job", "resource", "machine type", "machine"]
# An error prevents planning; "impossible" is a due date proved out of reach, so the plan will be late.
Severity = Literal["error", "impossible", "warning"]

# The search for faults in a file stops at this many, so that a very bad file is refused quickly too.
MAX_PROBLEMS = 500
MAX_PROBLEMS_SHOWN = 50
FEW_IDS = 5
MIN_GROUP_SIZE = 4


class Item(NamedTuple):
    """A reference to an item of the project, by its kind and id."""

    kind: ItemKind
    id: str

    def __str__(self) -> str:
        return f"{self.kind} {quoted(self.id)}"


class Problem(NamedTuple):
    """Something wrong with a project or a schedule. `cause` reads on its own, or after the item's name and a colon."""

    cause: str
    item: Item | None = None
    severity: Severity = "error"

    def __str__(self) -> str:
        return f"{self.item}: {self.cause}" if self.item else self.cause


class InputError(ValueError):
    """Bad input. The message has a line for each problem, naming the file, the item and the cause."""

    def __init__(self, problems: str | Iterable[Problem], source: object = "") -> None:
        self.problems = (Problem(problems),) if isinstance(problems, str) else tuple(problems)
        self.source = str(source)
        super().__init__(self.problems, self.source)

    def __str__(self) -> str:
        return "\n".join(f"{self.source}: {line}" if self.source else line for line in abridged(self.problems))


class BrokenRuleError(InputError):
    """A schedule is of the right mine, but breaks one of its rules."""


def abridged(problems: Sequence[object]) -> list[str]:
    """Return a line for each problem. If there are too many to read, one last line counts the rest."""
    lines = [str(problem) for problem in problems[:MAX_PROBLEMS_SHOWN]]
    hidden = len(problems) - len(lines)
    return [*lines, f"and {hidden:,} more problems"] if hidden else lines


def errors_among(problems: Iterable[Problem]) -> list[Problem]:
    return [problem for problem in problems if problem.severity == "error"]


def quoted(text: str, longest: int = 60) -> str:
    """Return the text in single quotes, cut short if it is long."""
    return f"'{text}'" if len(text) <= longest else f"'{text[:longest]}…'"


def listed(names: Iterable[str], most: int = 6) -> str:
    """Return the names in quotes for use in a sentence, cut short if there are many."""
    every = list(names)
    shown = ", ".join(quoted(name) for name in every[:most])
    return shown if len(every) <= most else f"{shown} and {len(every) - most:,} more"


def did_you_mean(wrong: str, valid: Iterable[str], cutoff: float = 0.6) -> str:
    """Return a clause that offers the nearest valid name, or "" if none is near."""
    by_folded = {name.casefold(): name for name in valid}
    nearest = difflib.get_close_matches(wrong[:200].casefold(), by_folded, n=1, cutoff=cutoff)
    return f"; did you mean {quoted(by_folded[nearest[0]])}?" if nearest else ""


def no_such(kind: ItemKind, name: str, known: Collection[str]) -> str:
    """Return the message for an unknown id. If only a few are known, it offers the nearest however far off that is."""
    return f"the project has no {kind} {quoted(name)}{did_you_mean(name, known, 0 if len(known) <= FEW_IDS else 0.6)}"


def grouped(problems: Iterable[Problem]) -> list[Problem]:
    """Return the problems with each large group of similar ones folded into one, which counts the others.

    Problems are similar if their items are of one kind, and their causes differ only in their numbers.
    """
    groups: dict[object, list[Problem]] = defaultdict(list)
    for problem in problems:
        kind = problem.item and (problem.item.kind, problem.severity, re.sub("[0-9]+", "", problem.cause))
        groups[kind or problem].append(problem)
    return [each for group in groups.values() for each in (group if len(group) < MIN_GROUP_SIZE else [_folded(group)])]


def _folded(group: list[Problem]) -> Problem:
    first, *others = group
    names = listed(problem.item.id for problem in others if problem.item)
    return first._replace(cause=f"{first.cause} (and {len(others):,} more like it: {names})")

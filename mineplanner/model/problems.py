"""What is wrong with a project or a file, said so that the user can find and mend it."""

import difflib
from collections.abc import Collection, Iterable, Sequence
from typing import Literal, NamedTuple

ItemKind = Literal["crossing", "heading", "job", "resource", "machine type", "machine"]
# An error prevents planning; "impossible" is a due date proved out of reach, so the plan will be late.
Severity = Literal["error", "impossible", "warning"]

# A file is not searched for more faults than this, so that the worst is refused as quickly as any.
MOST_PROBLEMS = 500
MOST_PROBLEMS_SHOWN = 50
FEW_IDS = 5


class Item(NamedTuple):
    kind: ItemKind
    id: str

    def __str__(self) -> str:
        return f"{self.kind} {quoted(self.id)}"


class Problem(NamedTuple):
    """`cause` reads on its own, or after the item's name and a colon."""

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
    """A line for each, and where there are too many to read, one for the rest."""
    lines = [str(problem) for problem in problems[:MOST_PROBLEMS_SHOWN]]
    hidden = len(problems) - len(lines)
    return [*lines, f"and {hidden:,} more problems"] if hidden else lines


def errors_among(problems: Iterable[Problem]) -> list[Problem]:
    return [problem for problem in problems if problem.severity == "error"]


def quoted(text: str, longest: int = 60) -> str:
    return f"'{text}'" if len(text) <= longest else f"'{text[:longest]}…'"


def listed(names: Iterable[str], most: int = 6) -> str:
    """Quoted names for a sentence, cut short where there are many."""
    every = list(names)
    shown = ", ".join(quoted(name) for name in every[:most])
    return shown if len(every) <= most else f"{shown} and {len(every) - most:,} more"


def did_you_mean(wrong: str, valid: Iterable[str], cutoff: float = 0.6) -> str:
    """A clause that offers the nearest valid name, or nothing where none is near."""
    by_folded = {name.casefold(): name for name in valid}
    nearest = difflib.get_close_matches(wrong[:200].casefold(), by_folded, n=1, cutoff=cutoff)
    return f"; did you mean {quoted(by_folded[nearest[0]])}?" if nearest else ""


def no_such(kind: ItemKind, name: str, known: Collection[str]) -> str:
    """For an id that the user gave. Among a few, the nearest is offered however far off it is."""
    return f"the project has no {kind} {quoted(name)}{did_you_mean(name, known, 0 if len(known) <= FEW_IDS else 0.6)}"

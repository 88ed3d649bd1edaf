"""What an import reports: its progress, what it guessed, corrected or skipped, and a summary of the result."""

import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeVar

from mineplanner.files.importing.options import TableKind
from mineplanner.model.problems import quoted
from mineplanner.model.project import Project
from mineplanner.model.values import Point
from mineplanner.model.wording import counted, metres, number

# An error or a question holds the import back.
NoteKind = Literal["error", "question", "revised", "warning", "guessed", "corrected", "skipped"]
OnProgress = Callable[[float, str], None]

T = TypeVar("T")

MAX_LAYERS_LISTED = 40


class Note(NamedTuple):
    """One line of the report. `option` is the field of `ImportOptions` that answers or changes it, at `key` if any."""

    kind: NoteKind
    text: str
    option: str = ""
    key: str = ""


class Offer(NamedTuple):
    """The values that one key of an option may have, such as the units of one column. `value` is None until chosen."""

    label: str
    values: Mapping[str, str]
    value: str | None


class Layer(NamedTuple):
    name: str
    lines: int
    chosen: bool
    driven: bool
    metres: float = 0.0


class SheetUse(NamedTuple):
    """How a sheet is read. `samples` has each column's first cell, and `columns` the header of each field."""

    name: str
    short_name: str
    kind: TableKind
    rows: int
    headers: tuple[str, ...]
    samples: tuple[str, ...]
    columns: dict[str, str]


class Revision(NamedTuple):
    """The ids of a revised design's new and changed headings, and the lines of those that are gone."""

    new: set[str]
    changed: set[str]
    gone: list[tuple[Point, ...]]


@dataclass
class ImportReport:
    """Collects what an import has to tell, and passes on its progress.

    `choices` holds the options that matter for these files, each with the value in effect, or None if it is unanswered.
    """

    on_progress: OnProgress | None = None
    cancel: threading.Event | None = None
    notes: list[Note] = field(default_factory=list)
    choices: dict[str, Any] = field(default_factory=dict)
    offers: dict[tuple[str, str], Offer] = field(default_factory=dict)
    layers: list[Layer] = field(default_factory=list)
    default_layers: set[str] = field(default_factory=set)
    sheets: list[SheetUse] = field(default_factory=list)
    # The points of the lines that were taken for walls, and the ids of the crossings made where two lines cross.
    walls: list[Any] = field(default_factory=list)
    junctions: list[str] = field(default_factory=list)
    revision: Revision | None = None

    @property
    def obstacles(self) -> list[Note]:
        """The errors and the unanswered questions, which hold the import back."""
        return self.of_kind("error") + self.of_kind("question")

    def of_kind(self, kind: NoteKind) -> list[Note]:
        return [note for note in dict.fromkeys(self.notes) if note.kind == kind]

    def add(self, kind: NoteKind, text: str, option: str = "", key: str = "") -> None:
        self.notes.append(Note(kind, text, option, key))

    def offer(self, option: str, key: str, label: str, values: Mapping[str, str], value: str | None = None) -> None:
        """Offer a list of values for one key of an option in the preview."""
        self.offers[option, key] = Offer(label, values, value)

    def progress(self, fraction: float, stage: str) -> None:
        """Report how far a stage has come. Raise `CancelledError` if the user has cancelled."""
        if self.cancel and self.cancel.is_set():
            raise CancelledError
        if self.on_progress:
            self.on_progress(fraction, stage)

    def tracking(self, items: Sequence[T], stage: str, every: int = 2000) -> Iterator[T]:
        """Yield the items, and report the progress through them."""
        for first in range(0, len(items), every):
            self.progress(first / len(items), stage)
            yield from items[first : first + every]


def counts_text(project: Project) -> str:
    total = sum(project.lengths.values())
    length = metres(round(total)) if total >= 1000 else f"{number(total, 2)} m"
    return f"{counted(len(project.crossings), 'crossing')}, {counted(len(project.headings), 'heading')}, {length}"


def size_text(project: Project) -> str:
    """Return the mine's extent in each direction, which shows at a glance whether the unit is right."""
    bends = (bend for heading in project.headings for bend in heading.via)
    axes = list(zip(*(crossing.point for crossing in project.crossings), *bends, strict=True)) or [(0.0,)] * 3
    east, north, height = (max(values) - min(values) for values in axes)
    return f"{metres(east)} west to east, {metres(north)} south to north, {metres(height)} in height"


def layers_text(layers: Sequence[Layer]) -> str:
    """Return the longest of these layers, with their counts and lengths."""
    longest = sorted(layers, key=lambda layer: -layer.metres)[:MAX_LAYERS_LISTED]
    texts = (f"{quoted(each.name)} ({counted(each.lines, 'line')}, {metres(round(each.metres))})" for each in longest)
    return ", ".join(texts) + (f" and {len(layers) - len(longest):,} more" if len(layers) > len(longest) else "")

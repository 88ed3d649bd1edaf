"""What an import has to tell: its progress while it runs, and afterwards all that it did of its own accord."""

import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeVar

from mineplanner.files.importing.table_options import TableKind
from mineplanner.model.values import Point

# An error or a question holds the import back.
NoteKind = Literal["error", "question", "revised", "warning", "guessed", "corrected", "skipped"]
OnProgress = Callable[[float, str], None]

Each = TypeVar("Each")


class Note(NamedTuple):
    """`option` is the field of `ImportOptions` that answers or changes it, at `key` if it has keys."""

    kind: NoteKind
    text: str
    option: str = ""
    key: str = ""


class Offer(NamedTuple):
    """The values that one key of an option may have, such as the units of one column. `value` is None if open."""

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
    """`samples` are each header's first cell, and `columns` gives the header that each field is read from."""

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
class Report:
    """`choices` holds the options that matter for these files, each with the value in effect, or None if open."""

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
        return self.of_kind("error") + self.of_kind("question")

    def of_kind(self, kind: NoteKind) -> list[Note]:
        return [note for note in dict.fromkeys(self.notes) if note.kind == kind]

    def add(self, kind: NoteKind, text: str, option: str = "", key: str = "") -> None:
        self.notes.append(Note(kind, text, option, key))

    def offer(self, option: str, key: str, label: str, values: Mapping[str, str], value: str | None = None) -> None:
        """Gives one key of an option a list in the preview."""
        self.offers[option, key] = Offer(label, values, value)

    def progress(self, fraction: float, stage: str) -> None:
        """Tells how far this stage has come. Raises `CancelledError` when the user has had enough."""
        if self.cancel and self.cancel.is_set():
            raise CancelledError
        if self.on_progress:
            self.on_progress(fraction, stage)

    def tracking(self, items: Sequence[Each], stage: str, every: int = 2000) -> Iterator[Each]:
        for first in range(0, len(items), every):
            self.progress(first / len(items), stage)
            yield from items[first : first + every]

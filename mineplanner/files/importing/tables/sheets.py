"""A sheet as a reader returns it: rows of cells, with the numbers that the user sees beside them."""

import datetime as dt
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from mineplanner.files.importing.import_report import NoteKind

MAX_CELLS = 3_000_000
MAX_ROWS = 200_000
MAX_COLUMNS = 2_000

Cell = str | float | int | bool | dt.date | dt.time | dt.timedelta


class Measure(float):
    """A number that its cell's format shows with a unit, such as 80% or 120 ft. It is the number shown."""

    unit = ""

    @classmethod
    def of(cls, value: float, unit: str) -> "Measure":
        measure = cls(value)
        measure.unit = unit
        return measure


class Uncalculated(str):
    """A formula that was saved without its result."""


class Row(NamedTuple):
    """A row, with the number that the user sees beside it. A `fault` makes it a bad row.

    `merged` are the columns in which it shares its cell with other rows, and `struck` those that are struck through.
    """

    number: int
    cells: list[Cell]
    merged: frozenset[int] = frozenset()
    fault: str = ""
    struck: frozenset[int] = frozenset()

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def is_struck_through(self) -> bool:
        """Whether the whole row is meant: its first filled cell is struck through, or most of its filled cells are."""
        filled = [at in self.struck for at, cell in enumerate(self.cells) if not is_empty(cell)] if self.struck else []
        return bool(filled) and (filled[0] or 2 * sum(filled) > len(filled))


class Sheet(NamedTuple):
    """The rows of a sheet that are not empty. A text file is one sheet, with no name and with a separator."""

    path: Path
    name: str
    rows: list[Row]
    separator: str = ""
    is_cut_short: bool = False
    # The reader's notes: the kind of each, its text, and the option that answers it.
    notes: tuple[tuple[NoteKind, str, str], ...] = ()
    # How many empty columns lie to the left of its cells.
    first_column: int = 0
    is_hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    struck_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    counts_from_1904: bool = False
    # The encoding of a text file whose bytes do not prove one.
    encoding: str | None = None

    @property
    def title(self) -> str:
        return f"{self.path.name} [{self.name}]" if self.name else self.path.name

    @property
    def short_name(self) -> str:
        return self.name or self.path.name

    def is_called(self, name: str) -> bool:
        return name.casefold() in (self.title.casefold(), (self.name or self.path.stem).casefold())


def is_empty(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.strip()


def as_text(cell: Cell) -> str:
    """Return the cell as the user sees it, so an id that is stored as a number has no decimals."""
    if type(cell) is str:
        return cell
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, Measure):
        return f"{cell:.15g} {cell.unit}"
    if isinstance(cell, dt.datetime) and cell.time() == dt.time():
        return str(cell.date())
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def column_letters(index: int) -> str:
    earlier, last = divmod(index, 26)
    return (column_letters(earlier - 1) if earlier else "") + chr(ord("A") + last)


def row_numbers_text(numbers: Sequence[int]) -> str:
    return ", ".join(map(str, numbers[:10])) + ", …" * (len(numbers) > 10)

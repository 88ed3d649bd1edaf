"""A sheet as its reader leaves it: rows of cells, with the numbers that the user sees beside them."""

import datetime as dt
from pathlib import Path
from typing import NamedTuple

MAX_CELLS = 3_000_000
MAX_ROWS = 200_000
MAX_COLUMNS = 2_000

Cell = str | float | int | bool | dt.date | dt.time | dt.timedelta


class Row(NamedTuple):
    number: int
    cells: list[Cell]

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""


class Sheet(NamedTuple):
    """It holds no empty rows. A text file is one sheet, with no name and with a separator."""

    path: Path
    name: str
    rows: list[Row]
    separator: str = ""
    is_cut_short: bool = False
    error_cells: tuple[str, ...] = ()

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
    """As the user sees it: an id that is stored as a number has no decimals."""
    if isinstance(cell, bool):
        return str(cell).upper()
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def column_letters(index: int) -> str:
    earlier, last = divmod(index, 26)
    return (column_letters(earlier - 1) if earlier else "") + chr(ord("A") + last)

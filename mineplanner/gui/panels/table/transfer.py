"""Cells to and from the clipboard, as spreadsheets write them: tabs between cells, a line for each row."""

import csv
import datetime as dt
import io
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QLocale

from mineplanner.gui.panels.table.columns import Column, Sheet
from mineplanner.model.network import Heading
from mineplanner.model.problems import InputError, did_you_mean, quoted
from mineplanner.model.wording import counted

FORMULA_STARTS = ("=", "+", "-", "@")


class Cell(NamedTuple):
    heading: str
    column: Column
    text: str


def cell_text(sheet: Sheet, heading: Heading, column: Column) -> str:
    """Dates and numbers are written so that a spreadsheet on this computer takes them for what they are."""
    value = column.value(sheet, heading)
    if isinstance(value, dt.date):
        return value.isoformat()
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{value:.6f}".rstrip("0").rstrip(".").replace(".", QLocale.system().decimalPoint())
    return "" if value is None else column.show(value)


def differs(sheet: Sheet, cell: Cell) -> bool:
    """A cell that comes back as it was copied is no edit, or a drawn length would become a typed one."""
    return cell.text != cell_text(sheet, sheet.project.heading_by_id[cell.heading], cell.column)


def copied(sheet: Sheet, headings: Iterable[Heading], columns: Sequence[Column], *, with_titles: bool) -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    if with_titles:
        writer.writerow(column.title for column in columns)
    for heading in headings:
        cells = [_guarded(cell_text(sheet, heading, column), column) for column in columns]
        if any(cells):
            writer.writerow(cells)
        else:
            text.write("\t".join(cells) + "\n")  # the writer would put a lone blank in quotes
    return text.getvalue()


def pasted(
    text: str, sheet: Sheet, columns: Sequence[Column], headings: Sequence[Heading], selected: Sequence[tuple[int, int]]
) -> list[Cell]:
    """Where each pasted cell goes.

    Under a row of titles with Id, cells go by title and id, in any order. Otherwise one cell fills the selection,
    and a block starts at the selection's top left corner.
    """
    if not (block := _block(text)):
        raise InputError("the clipboard holds no text")
    if (by_title := _by_titles(block, sheet, columns)) is not None:
        return by_title
    if not selected:
        raise InputError("click the cell to paste into, or copy the titles too, with Id among them")
    if len(block) == len(block[0]) == 1:
        return [Cell(headings[row].id, columns[column], block[0][0]) for row, column in selected]
    top, left = min(selected)
    if top + len(block) > len(headings):
        room = counted(len(headings) - top, "heading")
        raise InputError(f"{counted(len(block), 'row')} do not fit the {room} from here; File > Import adds headings")
    return [
        Cell(heading.id, column, cell)
        for heading, cells in zip(headings[top:], block, strict=False)
        for column, cell in zip(columns[left:], cells, strict=False)
    ]


def _guarded(text: str, column: Column) -> str:
    return f"'{text}" if not column.is_numeric and text.startswith(FORMULA_STARTS) else text


def _block(text: str) -> list[list[str]]:
    try:
        rows = [row or [""] for row in csv.reader(io.StringIO(text, newline=""), delimiter="\t")]
    except csv.Error:
        raise InputError("the clipboard does not hold a table") from None
    return [[cell[1:] if cell[:1] == "'" and cell[1:2] in FORMULA_STARTS else cell for cell in row] for row in rows]


def _by_titles(block: list[list[str]], sheet: Sheet, columns: Sequence[Column]) -> list[Cell] | None:
    known = {_bare(column.title): column for column in columns}
    known |= {_bare(column.prop.key): column for column in columns if column.prop and column.prop.key not in known}
    titles, *rows = [row for row in block if any(map(str.strip, row))] or [[]]
    names = [_bare(title) for title in titles]
    if "id" not in names or len(names) < 2:
        return None
    for title, name in zip(titles, names, strict=True):
        if name and name not in known:
            raise InputError(f"there is no column {quoted(title)}{did_you_mean(title, (c.title for c in columns))}")
    cells = []
    for row in rows:
        entries = dict(zip(names, row, strict=False))
        name = entries.pop("id", "")
        if name not in sheet.project.heading_by_id and (name := name.strip()) not in sheet.project.heading_by_id:
            raise InputError(f"there is no heading {quoted(name)}; File > Import adds headings")
        cells += [Cell(name, known[title], text) for title, text in entries.items() if title]
    return cells


def _bare(title: str) -> str:
    """Without its unit, letter case or underscores."""
    return title.partition("(")[0].replace("_", " ").strip().casefold()

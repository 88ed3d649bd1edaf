"""Cells to and from the clipboard, as spreadsheets write them: tabs between cells, a line for each row."""

import csv
import datetime as dt
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QLocale

from mineplanner.gui.panels.table.columns import Column, Snapshot
from mineplanner.gui.widgets.notations import settle_decimal_sign, unambiguous
from mineplanner.model.problems import InputError, ItemKind, did_you_mean, quoted
from mineplanner.model.wording import counted

FORMULA_STARTS = ("=", "+", "-", "@")


class Cell(NamedTuple):
    id: str
    column: Column
    text: str


def cell_text(snapshot: Snapshot, item: Any, column: Column) -> str:
    """Return a cell's text, with dates and numbers written as a spreadsheet on this computer reads them."""
    value = column.value(snapshot, item)
    if isinstance(value, dt.date):
        return value.isoformat()
    if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
        text = f"{value:.6f}".rstrip("0").rstrip(".")
        return text if (sign := QLocale.system().decimalPoint()) == "." else unambiguous(text.replace(".", sign))
    return column.prop.notation.written(value) if column.prop else "" if value is None else column.show(value)


def is_edited(snapshot: Snapshot, item: Any, cell: Cell) -> bool:
    """Return whether a pasted cell differs from its copy. An equal one would turn a drawn length into a typed one."""
    return cell.text != cell_text(snapshot, item, cell.column)


def clipboard_text(snapshot: Snapshot, items: Iterable[Any], columns: Sequence[Column], *, with_titles: bool) -> str:
    """Return the items' cells as text for the clipboard."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    if with_titles:
        writer.writerow(column.title for column in columns)
    for item in items:
        cells = [_without_formula(cell_text(snapshot, item, column), column) for column in columns]
        if any(cells):
            writer.writerow(cells)
        else:
            text.write("\t".join(cells) + "\n")  # the writer would put a lone blank in quotes
    return text.getvalue()


def pasted_cells(
    text: str,
    kind: ItemKind,
    every: Mapping[str, Any],
    columns: Sequence[Column],
    listed: Sequence[Any],
    selected: Sequence[tuple[int, int]],
) -> list[Cell]:
    """Return where each pasted cell goes. `every` holds all items of the kind, and `listed` those that have a row.

    Under a row of titles with Id, cells go by title and id, in any order. Otherwise one cell fills the selection,
    and a block starts at the selection's top left corner.
    """
    if not (block := _read_block(text)):
        raise InputError("the clipboard holds no text")
    if (by_title := _by_titles(block, kind, every, columns)) is not None:
        return by_title
    if not selected:
        raise InputError("click the cell to paste into, or copy the titles too, with Id among them")
    if len(block) == len(block[0]) == 1:
        return [Cell(listed[row].id, columns[column], block[0][0]) for row, column in selected]
    top, left = min(selected)
    if top + len(block) > len(listed):
        room = counted(len(listed) - top, kind)
        raise InputError(f"{counted(len(block), 'row')} do not fit the {room} from here; File > Import adds {kind}s")
    return [
        Cell(item.id, column, cell)
        for item, cells in zip(listed[top:], block, strict=False)
        for column, cell in zip(columns[left:], cells, strict=False)
    ]


def with_decimals_settled(cells: Sequence[Cell]) -> list[Cell]:
    """Return the cells with numbers such as 1,250 rewritten, if the others show which sign is the decimal one."""
    texts = settle_decimal_sign([cell.text if cell.column.is_numeric else "" for cell in cells])
    return [cell._replace(text=text or cell.text) for cell, text in zip(cells, texts, strict=True)]


def _without_formula(text: str, column: Column) -> str:
    """Return the text with an apostrophe before it if a spreadsheet would run it as a formula."""
    return f"'{text}" if not column.is_numeric and text.startswith(FORMULA_STARTS) else text


def _read_block(text: str) -> list[list[str]]:
    try:
        rows = [row or [""] for row in csv.reader(io.StringIO(text, newline=""), delimiter="\t")]
    except csv.Error:
        raise InputError("the clipboard does not hold a table") from None
    return [[cell[1:] if cell[:1] == "'" and cell[1:2] in FORMULA_STARTS else cell for cell in row] for row in rows]


def _by_titles(
    block: list[list[str]], kind: ItemKind, every: Mapping[str, Any], columns: Sequence[Column]
) -> list[Cell] | None:
    """Return the cells by title and id, or None if the block has no row of titles with Id among them."""
    titles, *rows = [row for row in block if any(map(str.strip, row))] or [[]]
    names = [_bare_title(title) for title in titles]
    if not (keys := {"id", _bare_title(columns[0].title)}.intersection(names)) or len(names) < 2:
        return None
    key_place, targets = min(map(names.index, keys)), _columns_under(titles, columns)
    cells = []
    for row in rows:
        name = row[key_place] if key_place < len(row) else ""
        if name not in every and (name := name.strip()) not in every:
            raise InputError(f"there is no {kind} {quoted(name)}; File > Import adds {kind}s")
        for place, (title, column, text) in enumerate(zip(titles, targets, row, strict=False)):
            if column and place != key_place:
                cells.append(Cell(name, column, _with_unit(text, title, column)))
    return cells


def _columns_under(titles: Iterable[str], columns: Sequence[Column]) -> list[Column | None]:
    """Return the column under each title. Each is used once, since an attribute may be named like another column."""
    left, found = list(columns), list[Column | None]()
    for title in titles:
        alike = [each for each in left if each.title == title] or [
            each
            for each in left
            if _bare_title(title) in (_bare_title(each.title), each.prop and _bare_title(each.prop.key))
        ]
        if title.strip() and not alike:
            hint = did_you_mean(title, (each.title for each in left)) or "; + Column adds those that are not shown"
            raise InputError(f"there is no column {quoted(title)}{hint}")
        found.append(left.pop(left.index(alike[0])) if title.strip() else None)
    return found


def _with_unit(text: str, title: str, column: Column) -> str:
    """Return the text with the unit of its pasted title, as in "Length (ft)", so that it is converted or refused."""
    unit = title.partition("(")[2].rstrip(") ")
    is_measured = column.prop is not None and column.prop.spec.kind in ("number", "moment", "factor")
    return f"{text} {unit}" if unit and is_measured and text.strip() and f"({unit})" not in column.title else text


def _bare_title(title: str) -> str:
    """Return the title without its unit, letter case or underscores."""
    return title.partition("(")[0].replace("_", " ").strip().casefold()

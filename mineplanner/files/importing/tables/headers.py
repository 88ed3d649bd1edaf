"""Finds the headers of a table, in one row or several, and reads from each a name and perhaps a unit."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from mineplanner.files.importing.tables.schema import ALL_NAMES, TABLE_FIELDS
from mineplanner.files.importing.tables.sheets import Cell, Row, as_text, column_letters, is_empty
from mineplanner.files.importing.tables.units import Unit, parse_unit
from mineplanner.files.importing.vocabulary import folded

ROWS_SEARCHED = 40
MAX_HEADER_ROWS = 3
MAX_TABLES_IN_A_SHEET = 200
# Our own CSV holds every table at once, and this column tells each row's.
RECORD_COLUMN = "record"

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_WORD_START = re.compile(r"^|(?<=[\s_,/:])(?=\S)|(?<=\w)(?=[/%$€£])|(?<=[A-Za-z][a-z]{2})(?=[A-Z])")
_OTHER_UNIT = re.compile(r"[(\[].{1,20}[)\]]|m[23²³]|[^\W\d]{1,3}[23²³]?/\w{1,6}|k?Pa|°C|[dmy./-]{6,10}")
_FIGURE = re.compile(r"[-+\d\s.,:/]*\d")
_ID_NAMES = frozenset(name for fields in TABLE_FIELDS.values() if "id" in fields for name in fields["id"].ranks)
_KEY_NAMES = frozenset(name for key in ("id", "from", "to") for name in TABLE_FIELDS["headings"][key].names)


class Header(NamedTuple):
    """A column's header.

    `names` are the folded ways to read it, the fullest first; `remarks` are units and brackets.
    """

    column: int
    letters: str
    text: str
    names: tuple[str, ...]
    remarks: tuple[str, ...]


class Block(NamedTuple):
    """One table of a sheet. `titles` are the rows above its data that are not its main row of headers."""

    headers: list[Header]
    titles: list[Row]
    rows: list[Row]


def count_known(cells: Sequence[Cell], also: Collection[str] = ()) -> int:
    """Return how many different cells are the names of columns."""
    readings = {_parse_header(cell)[0] for cell in cells if isinstance(cell, str)}
    return sum(any(name in ALL_NAMES or name in also for name in names) for names in readings)


def blocks_in(rows: list[Row], also: Collection[str], first_column: int) -> list[Block]:
    """Return the tables that stand below or beside one another. With no header, columns go by their letters."""
    first = _block(rows, also, first_column)
    starts = list(_later_starts(first))[:MAX_TABLES_IN_A_SHEET]
    parts = [first.rows[start:end] for start, end in pairwise((0, *starts, len(first.rows)))]
    blocks = [first._replace(rows=parts[0]), *(_block(part, also, first_column) for part in parts[1:])]
    return [part for block in blocks for part in _side_by_side(block)]


def _side_by_side(block: Block) -> list[Block]:
    """Return the tables that an empty column parts, if each has known headers and the right begins with an id."""
    headers = block.headers
    for gap, after in pairwise(headers):
        if gap.text == gap.letters and not _ID_NAMES.isdisjoint(after.names):
            sides = headers[: headers.index(gap)], headers[headers.index(after) :]
            are_tables = all(sum(not ALL_NAMES.isdisjoint(each.names) for each in side) > 2 for side in sides)
            if are_tables and all(is_empty(row.cell(gap.column)) for row in block.rows):
                return [_with_only(block, sides[0]), *_side_by_side(_with_only(block, sides[1]))]
    return [block]


def _with_only(block: Block, headers: list[Header]) -> Block:
    """Return the block with the other columns empty, so that these keep their places."""
    first, end = headers[0].column, headers[-1].column + 1
    rows = (row._replace(cells=[""] * first + row.cells[first:end]) for row in block.rows)
    return Block(headers, block.titles, [row for row in rows if _filled(row)])


def _later_starts(block: Block) -> Iterator[int]:
    """Yield where an empty row is followed by other headers, perhaps under a title."""
    texts = [header.text for header in block.headers]
    for at, (above, row) in enumerate(pairwise(block.rows), start=1):
        if row.number > above.number + 1:
            header = next((each for each in block.rows[at : at + 3] if _filled(each) > 1), row)
            is_other = [_text(cell) for cell in header.cells[: len(texts)]] != texts
            if is_other and not _has_figures(header) and count_known(header.cells) > 2:
                yield at


def _block(rows: list[Row], also: Collection[str], first_column: int) -> Block:
    top = rows[:ROWS_SEARCHED]
    known = [count_known(row.cells, also) for row in top]
    # The first table of the sheet, even if one below it has more columns.
    enough = min(max(known), 3)
    at = next(index for index, count in enumerate(known) if count >= enough)
    at = max(range(at, min(at + MAX_HEADER_ROWS, len(top))), key=known.__getitem__)
    if enough < 2:
        at = max(range(len(top)), key=lambda index: _filled(top[index]))
        if _has_figures(rows[at]):
            blank = Row(0, [""] * max(len(row.cells) for row in top))
            return Block(_headers([blank], first_column), rows[:at], rows[at:])
    first, last = at, at + 1
    while first > 0 and at - first < MAX_HEADER_ROWS - 1 and _heads_groups(rows[first - 1], rows[first]):
        first -= 1
    while last < len(rows) and last - at < MAX_HEADER_ROWS and _continues(rows[first:last], rows[last]):
        last += 1
    return Block(_headers(rows[first:last], first_column, at - first), rows[:at] + rows[at + 1 : last], rows[last:])


def _heads_groups(row: Row, below: Row) -> bool:
    """Return whether a row names groups of the columns below, as "Start" does X, Y and Z, and is not a title."""
    texts = [_text(cell) for cell in row.cells]
    is_note = _has_figures(row) or any(text.endswith(":") for text in texts)
    return below.number == row.number + 1 and not is_note and any(texts[1:])


def _continues(rows: list[Row], row: Row) -> bool:
    """Return whether the row holds units, dashes that underline the headers, or the rest of their words."""
    if _has_figures(row) or rows[0].cells[0] == RECORD_COLUMN:
        return False
    before = _headers(rows, 0, len(rows) - 1)
    keys = [each.column for each in before if not _KEY_NAMES.isdisjoint(each.names)]
    texts = ["" if cell == rows[-1].cell(at) else _text(cell) for at, cell in enumerate(row.cells)]
    has_keys = any(folded(texts[at]) and not _BRACKETS.fullmatch(texts[at]) for at in keys if at < len(texts))
    if not has_keys and all(parse_unit(text) or not folded(text) or _OTHER_UNIT.fullmatch(text) for text in texts):
        return True
    after = _headers([*rows, row], 0, len(rows) - 1)
    gains = count_known([each.text for each in after]) - count_known([each.text for each in before])
    return (gains > 0 and count_known(row.cells) > 1) or (bool(keys) and not has_keys and sum(map(bool, texts)) > 1)


def _headers(rows: list[Row], first_column: int, main: int = 0) -> list[Header]:
    stacks = _stacks(rows)
    repeats = Counter(_text(cell) for cell in rows[main].cells)
    headers: dict[str, Header] = {}
    for index, stack in enumerate(stacks):
        own = stack[main] if repeats[stack[main]] == 1 else ""
        letters, text = column_letters(first_column + index), _one_header(stack, main, own)
        names, remarks = _parse_header(text)
        text = f"{text} ({letters})" if text in headers else text or letters
        headers[text] = Header(index, letters, text, names, remarks)
    return list(headers.values())


def _stacks(rows: list[Row]) -> list[list[str]]:
    """Return each column's texts from the top. A group's name stands over its first column, and holds for the rest."""
    width = max(len(row.cells) for row in rows)
    grid = [[_text(row.cell(column)) for column in range(width)] for row in rows]
    for upper, lower in reversed(list(pairwise(grid))):
        for column in range(1, width):
            is_group = lower[column - 1] not in ("", upper[column - 1]) and not _is_remark(lower[column])
            if not upper[column] and lower[column] and is_group:
                upper[column] = upper[column - 1]
    return [list(stack) for stack in zip(*grid, strict=True)]


def _one_header(stack: list[str], main: int, own: str) -> str:
    """Return a column's texts as one. `own` is the one in the main row, if no other column has the same."""
    parts = [text for text in dict.fromkeys(stack) if folded(text) or _is_unit(text)]
    if len(parts) < 2:
        return "".join(parts) or stack[main]
    is_remark = [at > 0 and _is_remark(text) for at, text in enumerate(parts)]
    names = [text for text, remark in zip(parts, is_remark, strict=True) if not remark]
    remarks = [text.strip("()[]") for text, remark in zip(parts, is_remark, strict=True) if remark]
    # The most words that mean something together count, the lowest first. The rest above give only their units.
    spans = [(first, last) for last in range(len(names), 0, -1) for first in range(last)]
    spans = spans if names[-1] != own else [(len(names) - 1, len(names)), *spans]
    first, last = next((span for span in spans if _is_known(" ".join(names[slice(*span)]))), (0, len(names)))
    name, above = " ".join(names[first:last]), [each for text in names[:first] for each in _parse_header(text)[1]]
    remarks = [*names[last:], *remarks] or ([] if _parse_header(name)[1] else list(filter(_is_unit, above)))
    return " ".join((name, *(f"({remark})" for remark in remarks)))


@lru_cache(maxsize=4096)
def _parse_header(header: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Return a header's names and its remarks."""
    text = unicodedata.normalize("NFKC", header[:120]).strip()
    remarks = [each.strip() for each in _BRACKETS.findall(text)]
    bare = name = _BRACKETS.sub(" ", text).strip()
    first, _, rest = bare.partition(" ")
    if rest and (unit := parse_unit(first)) and unit.per.dimension and not unit.amount.dimension:  # "Monthly advance"
        name, remarks = rest, [first, *remarks]
    splits = [(name[: each.start()], name[each.start() :]) for each in _WORD_START.finditer(name)]
    if splits := [split for split in splits if _is_unit(split[1]) and len(name) > 1]:
        name = next((name for name, _ in reversed(splits) if folded(name) in ALL_NAMES), splits[0][0])
        remarks.insert(0, splits[0][1])
    return tuple(dict.fromkeys(map(folded, (text, bare, name)))), tuple(remarks)


def _is_unit(text: str) -> bool:
    unit = parse_unit(text)
    return unit is not None and unit != Unit() and not text.isdigit()


def _is_remark(text: str) -> bool:
    return bool(_is_unit(text) or _OTHER_UNIT.fullmatch(text)) and not _is_known(text)


def _is_known(text: str) -> bool:
    return not ALL_NAMES.isdisjoint(_parse_header(text)[0])


def _text(cell: Cell) -> str:
    return " ".join(as_text(cell)[:200].split())


def _filled(row: Row) -> int:
    return sum(not is_empty(cell) for cell in row.cells)


def _has_figures(row: Row) -> bool:
    return any(_FIGURE.fullmatch(as_text(cell)[:50].strip()) for cell in row.cells)

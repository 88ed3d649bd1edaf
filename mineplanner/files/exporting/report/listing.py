"""A table on paper. Figures keep their width, and long names wrap."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, islice

from mineplanner.charts.fonts import width_of, wrapped
from mineplanner.charts.sheet import TEXT_SIZE, Align, Box, Sheet
from mineplanner.files.exporting.report.pages import BODY, SECTION_GAP, TITLE_HEIGHT, Pages, Title
from mineplanner.files.exporting.tables import Styled, Table, cell_text

ROW_PADDING, COLUMN_GAP, ROOM_TO_WRITE = 4.0, 12.0, 12.0
MOST_LINES, ROWS_KEPT_TOGETHER = 4, 34
# A column of text may wrap at this width before a table is cut into parts.
NARROWEST_TEXT = 90.0
# A few columns are not spread over the whole page, where the eye would lose the row.
WIDEST_PADDING = 45.0


class Listing:
    """A row with an alarm in any cell is red. A `form` is ruled, larger, and has room to write in each row."""

    def __init__(self, table: Table, width: float, *, most_lines: int = MOST_LINES, form: bool = False) -> None:
        self._size, self._is_form = TEXT_SIZE + form, form
        self._line = self._size + 2
        rows = table.rows_and_totals
        self._bold_row = len(table.rows)
        self._alarms = [any(isinstance(cell, Styled) and cell.alarm for cell in row) for row in rows]
        self._is_figure = [table.holds_figures(place) for place in range(len(table.columns))]
        texts = [list(map(cell_text, row, table.columns)) for row in rows]
        self._widths = _shared(_needs(table, texts, self._size), width - COLUMN_GAP * len(table.columns))
        self._headers = self._wrapped([column.header for column in table.columns], True, 3)
        self._rows = [self._wrapped(row, number == self._bold_row, most_lines) for number, row in enumerate(texts)]
        self.header_height = self._height(self._headers) + 2.5
        self.heights = [self._height(row) + form * ROOM_TO_WRITE for row in self._rows]

    def add_to(self, pages: Pages, title: Title, which: range | None = None) -> None:
        rows = range(len(self._rows)) if which is None else which
        heights = [self.heights[row] for row in rows]
        pages.rows(title, heights, self.header_height, lambda part, sheet, box: self.paint(rows[part], sheet, box))

    def paint(self, rows: range, sheet: Sheet, box: Box) -> None:
        theme, top = sheet.theme, box.top + self.header_height
        lefts = list(accumulate((width + COLUMN_GAP for width in self._widths), initial=box.left))
        left, right = lefts[0], lefts[-1]
        lowest = max(map(len, self._headers))
        headers = [[""] * (lowest - len(lines)) + lines for lines in self._headers]
        self._write(sheet, lefts, box.top + 1, headers, theme.muted, bold=True)
        bands, rules, tops = [], [top], []
        for number in rows:
            if number == self._bold_row:
                rules.append(top)
            elif (number - rows.start) % 2 and not self._is_form:
                bands.append((left, top, right, top + self.heights[number]))
            colour = theme.late if self._alarms[number] else theme.ink
            self._write(sheet, lefts, top, self._rows[number], colour, bold=number == self._bold_row)
            tops.append(top := top + self.heights[number])
        sheet.boxes(bands, theme.band)
        grid = [[(left, y), (right, y)] for y in (tops if self._is_form else tops[-1:])]
        if self._is_form:
            grid += [[(x, rules[0]), (x, top)] for x in lefts]
        sheet.lines(grid, theme.faint if self._is_form else theme.grid, 0.5)
        sheet.lines([[(left, y), (right, y)] for y in rules], theme.muted, 0.7)

    def _height(self, cells: list[list[str]]) -> float:
        return ROW_PADDING + self._line * max(map(len, cells))

    def _wrapped(self, texts: Sequence[str], bold: bool, most: int) -> list[list[str]]:
        return [_lines(text, room, self._size, bold, most) for text, room in zip(texts, self._widths, strict=True)]

    def _write(
        self, sheet: Sheet, lefts: list[float], top: float, cells: list[list[str]], colour: str, *, bold: bool
    ) -> None:
        for lines, left, room, is_figure in zip(cells, lefts, self._widths, self._is_figure, strict=False):
            x = left + COLUMN_GAP / 2 + room * is_figure
            side: Align = "right" if is_figure else "left"
            for row, line in enumerate(lines):
                y = top + ROW_PADDING / 2 + self._line * (row + 0.5)
                sheet.text(x, y, line, size=self._size, colour=colour, align=side, bold=bold, room=room)


def add_table(pages: Pages, table: Table, title: Title) -> None:
    """A table that is too wide for the page is cut into parts, each of which repeats its first column."""
    title = title._replace(stands_alone=len(table.rows) <= ROWS_KEPT_TOGETHER)
    for number, places in enumerate(_parts(table)):
        part = title._replace(text=f"{title.text}, further columns", chapter=title.chapter or title.text)
        Listing(table.with_columns(places), BODY.width).add_to(pages, part if number else title)


def rough_height(table: Table) -> float:
    """Return the room that a table takes below another section, if its header has two lines and its rows one."""
    return SECTION_GAP + TITLE_HEIGHT + (len(table.rows) + 3) * (TEXT_SIZE + 2 + ROW_PADDING)


def _parts(table: Table) -> Iterator[list[int]]:
    texts = [list(map(cell_text, row, table.columns)) for row in table.rows_and_totals]
    needs = [
        COLUMN_GAP + (need if table.holds_figures(place) else min(need, NARROWEST_TEXT))
        for place, need in enumerate(_needs(table, texts, TEXT_SIZE))
    ]
    places = [0]
    for place in range(1, len(needs)):
        if len(places) > 1 and sum(needs[each] for each in (*places, place)) > BODY.width:
            yield places
            places = [0]
        places.append(place)
    yield places


def _needs(table: Table, texts: list[list[str]], size: float) -> list[float]:
    """Return the width of each column's widest cell, or of its header on two lines."""
    needs = []
    for place, column in enumerate(table.columns):
        words = column.header.split(" ")
        halves = ((" ".join(words[:cut]), " ".join(words[cut:])) for cut in range(len(words) + 1))
        header = min(max(width_of(half, size, bold=True) for half in pair) for pair in halves)
        cells = (width_of(row[place], size, number == len(table.rows)) for number, row in enumerate(texts))
        needs.append(max([min(header, NARROWEST_TEXT), *cells]))
    return needs


def _shared(needs: list[float], width: float) -> list[float]:
    """Narrow columns get what they need, and the wide ones share the rest. Room to spare is spread over all."""
    if sum(needs) <= width:
        return [need + min(WIDEST_PADDING, (width - sum(needs)) / len(needs)) for need in needs]
    left = width
    for done, need in enumerate(sorted(needs)):
        if need > (limit := left / (len(needs) - done)):
            break
        left -= need
    return [min(need, limit) for need in needs]


def _lines(text: str, room: float, size: float, bold: bool, most: int) -> list[str]:
    """The last line takes all that is left, and is shortened when it is written."""
    if most == 1 or width_of(text, size, bold) <= room:
        return [text]
    lines = wrapped(text, room, size, bold)
    first = list(islice(lines, most - 1))
    return [*first, rest] if (rest := " ".join(lines)) else first

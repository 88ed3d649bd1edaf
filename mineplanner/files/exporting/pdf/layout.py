"""Lays out a report's sections and tables on pages. A page is painted only when it is written, to save memory."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import accumulate, islice
from typing import NamedTuple

from mineplanner.charts.canvas import A4_LANDSCAPE, TEXT_SIZE, Align, Box, Canvas
from mineplanner.charts.fonts import width_of, wrapped
from mineplanner.files.exporting.data_table import Styled, Table, cell_text
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule

BODY = Box(36, 34, A4_LANDSCAPE[0] - 36, A4_LANDSCAPE[1] - 44)
TITLE_HEIGHT, SECTION_GAP = 24.0, 22.0
# A section that does not fit is moved to the next page whole, unless this much of it can start on this one.
MIN_SECTION_START = 0.3 * BODY.height

Painter = Callable[[Canvas, Box], None]

ROW_PADDING, COLUMN_GAP, ROOM_TO_WRITE = 4.0, 12.0, 12.0
MAX_LINES, ROWS_KEPT_TOGETHER = 4, 34
# A column of text may wrap at this width before a table is cut into parts.
NARROWEST_TEXT = 90.0
# A few columns are not spread over the whole page, where the eye would lose the row.
WIDEST_PADDING = 45.0


class Title(NamedTuple):
    """The title of a section. Sections of one `chapter` share a line in the contents.

    A section that `stands_alone` is to be handed out, so it shares a page only if it fits there whole.
    """

    text: str
    remark: str = ""
    chapter: str = ""
    colour: str | None = None
    stands_alone: bool = False


class Pages:
    """The pages of a report, each a list of painters with their boxes, and the page of each chapter."""

    def __init__(self, project: Project, schedule: Schedule | None = None) -> None:
        self.project, self.schedule = project, schedule
        self.pages: list[list[tuple[Painter, Box]]] = []
        self.contents: dict[str, int] = {}
        self._y = BODY.bottom

    def whole_page(self, title: Title | None, paint: Painter) -> None:
        self.new_page()
        if title:
            self._title(title)
        self._place(paint, BODY.bottom - self._y)

    def rest_of_page(self, least: float, paint: Painter) -> None:
        """Give a painter the rest of the page, if at least so much is left."""
        if BODY.bottom - self._y - SECTION_GAP / 2 >= least:
            self._y += SECTION_GAP / 2
            self._place(paint, BODY.bottom - self._y)

    def rows(
        self, title: Title, heights: Sequence[float], fixed: float, paint: Callable[[slice, Canvas, Box], None]
    ) -> None:
        """Add rows, as many to a page as fit beside the `fixed` height of what is repeated on each."""
        if self._y > BODY.top:
            self._y += SECTION_GAP
        least = sum(heights) if title.stands_alone else min(sum(heights), MIN_SECTION_START)
        if self._y > BODY.top and BODY.bottom - self._y < TITLE_HEIGHT + fixed + least:
            self.new_page()
        first = 0
        while True:
            self._title(title._replace(text=f"{title.text} (continued)") if first else title)
            last, height = first, fixed
            while last < len(heights) and (last == first or self._y + height + heights[last] <= BODY.bottom):
                last, height = last + 1, height + heights[last]
            self._place(partial(paint, slice(first, last)), height)
            if (first := last) == len(heights):
                return
            self.new_page()

    def new_page(self) -> None:
        self.pages.append([])
        self._y = BODY.top

    def _title(self, title: Title) -> None:
        self.contents.setdefault(title.chapter or title.text.removesuffix(" (continued)"), len(self.pages))
        self._place(partial(_paint_title, title), TITLE_HEIGHT)

    def _place(self, paint: Painter, height: float) -> None:
        self.pages[-1].append((paint, BODY._replace(top=self._y, bottom=self._y + height)))
        self._y += height


def _paint_title(title: Title, canvas: Canvas, box: Box) -> None:
    x, y = box.left, box.top + 8
    if title.colour:
        canvas.boxes([(x, y - 5, x + 10, y + 5)], title.colour)
        x += 15
    x += canvas.text(x, y, title.text, size=12, bold=True, room=0.55 * box.width) + 12
    canvas.text(box.right, y + 1, title.remark, size=8, colour=canvas.theme.muted, align="right", room=box.right - x)


class PrintedTable:
    """A table on paper, in which figures keep their width and long names wrap.

    A row with an alarm in any cell is red. A `form` is ruled, larger, and has room to write in each row.
    """

    def __init__(self, table: Table, width: float, *, most_lines: int = MAX_LINES, form: bool = False) -> None:
        self._size, self._is_form = TEXT_SIZE + form, form
        self._line = self._size + 2
        rows = table.rows_and_totals
        self._bold_row = len(table.rows)
        self._alarms = [any(isinstance(cell, Styled) and cell.alarm for cell in row) for row in rows]
        self._is_figure = [table.holds_figures(index) for index in range(len(table.columns))]
        texts = [list(map(cell_text, row, table.columns)) for row in rows]
        self._widths = _share_width(_needed_widths(table, texts, self._size), width - COLUMN_GAP * len(table.columns))
        self._headers = self._wrapped([column.header for column in table.columns], True, 3)
        self._rows = [self._wrapped(row, number == self._bold_row, most_lines) for number, row in enumerate(texts)]
        self.header_height = self._height(self._headers) + 2.5
        self.heights = [self._height(row) + form * ROOM_TO_WRITE for row in self._rows]

    def add_to(self, pages: Pages, title: Title, which: range | None = None) -> None:
        rows = range(len(self._rows)) if which is None else which
        heights = [self.heights[row] for row in rows]
        pages.rows(title, heights, self.header_height, lambda part, canvas, box: self.paint(rows[part], canvas, box))

    def paint(self, rows: range, canvas: Canvas, box: Box) -> None:
        theme, top = canvas.theme, box.top + self.header_height
        lefts = list(accumulate((width + COLUMN_GAP for width in self._widths), initial=box.left))
        left, right = lefts[0], lefts[-1]
        lowest = max(map(len, self._headers))
        headers = [[""] * (lowest - len(lines)) + lines for lines in self._headers]
        self._write(canvas, lefts, box.top + 1, headers, theme.muted, bold=True)
        bands, rules, tops = [], [top], []
        for number in rows:
            if number == self._bold_row:
                rules.append(top)
            elif (number - rows.start) % 2 and not self._is_form:
                bands.append((left, top, right, top + self.heights[number]))
            colour = theme.late if self._alarms[number] else theme.ink
            self._write(canvas, lefts, top, self._rows[number], colour, bold=number == self._bold_row)
            tops.append(top := top + self.heights[number])
        canvas.boxes(bands, theme.band)
        grid = [[(left, y), (right, y)] for y in (tops if self._is_form else tops[-1:])]
        if self._is_form:
            grid += [[(x, rules[0]), (x, top)] for x in lefts]
        canvas.lines(grid, theme.faint if self._is_form else theme.grid, 0.5)
        canvas.lines([[(left, y), (right, y)] for y in rules], theme.muted, 0.7)

    def _height(self, cells: list[list[str]]) -> float:
        return ROW_PADDING + self._line * max(map(len, cells))

    def _wrapped(self, texts: Sequence[str], bold: bool, most: int) -> list[list[str]]:
        return [_lines(text, room, self._size, bold, most) for text, room in zip(texts, self._widths, strict=True)]

    def _write(
        self, canvas: Canvas, lefts: list[float], top: float, cells: list[list[str]], colour: str, *, bold: bool
    ) -> None:
        for lines, left, room, is_figure in zip(cells, lefts, self._widths, self._is_figure, strict=False):
            x = left + COLUMN_GAP / 2 + room * is_figure
            side: Align = "right" if is_figure else "left"
            for row, line in enumerate(lines):
                y = top + ROW_PADDING / 2 + self._line * (row + 0.5)
                canvas.text(x, y, line, size=self._size, colour=colour, align=side, bold=bold, room=room)


def add_table(pages: Pages, table: Table, title: Title) -> None:
    """Add a table. One that is too wide for the page is cut into parts, each of which repeats the first column."""
    title = title._replace(stands_alone=len(table.rows) <= ROWS_KEPT_TOGETHER)
    for number, indices in enumerate(_column_groups(table)):
        part = title._replace(text=f"{title.text}, further columns", chapter=title.chapter or title.text)
        PrintedTable(table.with_columns(indices), BODY.width).add_to(pages, part if number else title)


def rough_height(table: Table) -> float:
    """Return the room that a table takes below another section, if its header has two lines and its rows one."""
    return SECTION_GAP + TITLE_HEIGHT + (len(table.rows) + 3) * (TEXT_SIZE + 2 + ROW_PADDING)


def _column_groups(table: Table) -> Iterator[list[int]]:
    texts = [list(map(cell_text, row, table.columns)) for row in table.rows_and_totals]
    needs = [
        COLUMN_GAP + (need if table.holds_figures(index) else min(need, NARROWEST_TEXT))
        for index, need in enumerate(_needed_widths(table, texts, TEXT_SIZE))
    ]
    indices = [0]
    for index in range(1, len(needs)):
        if len(indices) > 1 and sum(needs[each] for each in (*indices, index)) > BODY.width:
            yield indices
            indices = [0]
        indices.append(index)
    yield indices


def _needed_widths(table: Table, texts: list[list[str]], size: float) -> list[float]:
    """Return the width of each column's widest cell, or of its header on two lines."""
    needs = []
    for index, column in enumerate(table.columns):
        words = column.header.split(" ")
        halves = ((" ".join(words[:cut]), " ".join(words[cut:])) for cut in range(len(words) + 1))
        header = min(max(width_of(half, size, bold=True) for half in pair) for pair in halves)
        cells = (width_of(row[index], size, number == len(table.rows)) for number, row in enumerate(texts))
        needs.append(max([min(header, NARROWEST_TEXT), *cells]))
    return needs


def _share_width(needs: list[float], width: float) -> list[float]:
    """Return the columns' widths. Narrow ones get what they need, and the wide ones share the rest."""
    if sum(needs) <= width:
        return [need + min(WIDEST_PADDING, (width - sum(needs)) / len(needs)) for need in needs]
    left = width
    for done, need in enumerate(sorted(needs)):
        if need > (limit := left / (len(needs) - done)):
            break
        left -= need
    return [min(need, limit) for need in needs]


def _lines(text: str, room: float, size: float, bold: bool, most: int) -> list[str]:
    """Return the text in at most so many lines. The last takes all that is left, and is shortened when written."""
    if most == 1 or width_of(text, size, bold) <= room:
        return [text]
    lines = wrapped(text, room, size, bold)
    first = list(islice(lines, most - 1))
    return [*first, rest] if (rest := " ".join(lines)) else first

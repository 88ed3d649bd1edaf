"""A table on paper. Figures keep their width, and long names wrap."""

from collections.abc import Container, Sequence
from itertools import islice

from mineplanner.charts.fonts import width_of, wrapped
from mineplanner.charts.sheet import TEXT_SIZE, Box, Sheet
from mineplanner.files.exporting.report.pages import Pages, Title

HEADER_HEIGHT, LINE_HEIGHT, ROW_PADDING, COLUMN_GAP = 16.0, 9.5, 4.0, 10.0
MOST_LINES = 4


class Listing:
    """A header that begins with ">" heads a column of figures, which is aligned to the right.

    The rows in `alarms` are red, and with `has_totals` the last is bold.
    """

    def __init__(
        self,
        headers: Sequence[str],
        rows: Sequence[Sequence[str]],
        width: float,
        *,
        alarms: Container[int] = (),
        has_totals: bool = False,
        most_lines: int = MOST_LINES,
    ) -> None:
        self._headers = [header.removeprefix(">") for header in headers]
        self._is_figure = [header.startswith(">") for header in headers]
        self._alarms, self._bold_row = alarms, len(rows) - 1 if has_totals else -1
        needs = [width_of(header, TEXT_SIZE, bold=True) for header in self._headers]
        for number, row in enumerate(rows):
            needs = [
                max(need, width_of(cell, TEXT_SIZE, self._is_bold(number)))
                for need, cell in zip(needs, row, strict=True)
            ]
        self._widths = _shared(needs, width - COLUMN_GAP * len(headers))
        self._rows = [
            [
                _lines(cell, room, self._is_bold(number), most_lines)
                for cell, room in zip(row, self._widths, strict=True)
            ]
            for number, row in enumerate(rows)
        ]
        self.heights = [ROW_PADDING + LINE_HEIGHT * max(map(len, row)) for row in self._rows]

    def add_to(self, pages: Pages, title: Title, which: range | None = None) -> None:
        rows = range(len(self._rows)) if which is None else which
        heights = [self.heights[row] for row in rows]
        pages.rows(title, heights, HEADER_HEIGHT, lambda part, sheet, box: self.paint(rows[part], sheet, box))

    def paint(self, rows: range, sheet: Sheet, box: Box) -> None:
        theme, top = sheet.theme, box.top + HEADER_HEIGHT
        self._write(sheet, box.left, box.top + 1, [[header] for header in self._headers], theme.muted, bold=True)
        bands, rules = [], [top]
        for number in rows:
            if number == self._bold_row:
                rules.append(top)
            elif (number - rows.start) % 2:
                bands.append((box.left, top, box.right, top + self.heights[number]))
            colour = theme.late if number in self._alarms else theme.ink
            self._write(sheet, box.left, top, self._rows[number], colour, bold=self._is_bold(number))
            top += self.heights[number]
        sheet.boxes(bands, theme.band)
        sheet.lines([[(box.left, y), (box.right, y)] for y in rules], theme.muted, 0.7)
        sheet.lines([[(box.left, top), (box.right, top)]], theme.grid, 0.5)

    def _is_bold(self, number: int) -> bool:
        return number == self._bold_row

    def _write(self, sheet: Sheet, x: float, top: float, cells: list[list[str]], colour: str, *, bold: bool) -> None:
        x += COLUMN_GAP / 2
        for lines, room, is_figure in zip(cells, self._widths, self._is_figure, strict=True):
            for row, line in enumerate(lines):
                y = top + ROW_PADDING / 2 + LINE_HEIGHT * (row + 0.5)
                sheet.text(
                    x + room * is_figure,
                    y,
                    line,
                    colour=colour,
                    align="right" if is_figure else "left",
                    bold=bold,
                    room=room,
                )
            x += room + COLUMN_GAP


def _shared(needs: list[float], width: float) -> list[float]:
    """Narrow columns get what they need, and the wide ones share the rest. Room to spare is spread over all."""
    if sum(needs) <= width:
        return [need + (width - sum(needs)) / len(needs) for need in needs]
    left = width
    for done, need in enumerate(sorted(needs)):
        if need > (limit := left / (len(needs) - done)):
            break
        left -= need
    return [min(need, limit) for need in needs]


def _lines(text: str, room: float, bold: bool, most: int) -> list[str]:
    """The last line takes all that is left, and is shortened when it is written."""
    if most == 1 or width_of(text, TEXT_SIZE, bold) <= room:
        return [text]
    lines = wrapped(text, room, TEXT_SIZE, bold)
    first = list(islice(lines, most - 1))
    return [*first, rest] if (rest := " ".join(lines)) else first

"""Tables as CSV and XLSX, with real numbers and dates, and with text that no spreadsheet takes for a formula."""

import csv
import datetime as dt
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple
from unicodedata import east_asian_width

from mineplanner.charts.palette import LIGHT
from mineplanner.files.storage import StrPath, write_bytes

Style = Literal["general", "money", "decimal", "percent", "month"]

NUMBER_FORMATS = {"general": "General", "money": "#,##0", "decimal": "#,##0.00", "percent": "0.0%", "month": "mmm yyyy"}
DATE_FORMAT = "yyyy-mm-dd"
# Excel counts its dates from 1900, and wrongly before March of that year.
FIRST_EXCEL_DATE = dt.date(1900, 3, 1)
WIDEST_COLUMN = 48
A4 = 9

# Text that begins with apostrophes gets one more, so that a reader can always take exactly one away.
_LIKE_A_FORMULA = re.compile(r"'*[=+\-@\t\r]")


class Styled(NamedTuple):
    """A cell that does not follow its column's style. An `alarm` is red in a workbook."""

    value: str | float | dt.date | None
    style: Style = "general"
    alarm: bool = False


Cell = str | float | dt.date | Styled | None


class Column(NamedTuple):
    header: str
    style: Style = "general"


class Table(NamedTuple):
    """`name` is the sheet's name in a workbook. `totals` is a last row, which filtering and sorting leave alone."""

    name: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    totals: Sequence[Cell] = ()


def write_csv(path: StrPath, table: Table) -> None:
    text = io.StringIO()
    rows: list[Sequence[Cell]] = [[column.header for column in table.columns], *table.rows]
    csv.writer(text).writerows(map(_csv_cell, row) for row in rows)
    # Without the byte-order mark, Excel reads the file in the system's code page.
    write_bytes(path, text.getvalue().encode("utf-8-sig", errors="replace"))


def write_xlsx(path: StrPath, tables: Iterable[Table]) -> None:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheets = _Sheets(book)
        for table in tables:
            sheets.add(table)
    write_bytes(path, content.getvalue())


def _csv_cell(cell: Cell) -> object:
    value = cell.value if isinstance(cell, Styled) else cell
    if isinstance(value, bool):
        return str(value).upper()
    return f"'{value}" if isinstance(value, str) and _LIKE_A_FORMULA.match(value) else value


class _Exact(float):
    """XlsxWriter formats numbers with 16 digits, and some need 17 to be read back the same."""

    def __format__(self, _: str) -> str:
        return repr(float(self))


class _Sheets:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._formats: dict[tuple[str, bool, bool, bool], Any] = {}
        header = {"bold": True, "font_color": LIGHT.paper, "bg_color": LIGHT.accent}
        self._text_header = book.add_format(header | {"align": "left", "indent": 1})
        self._figure_header = book.add_format(header | {"align": "right", "indent": 2})  # clear of the filter's button

    def add(self, table: Table) -> None:
        sheet = self._book.add_worksheet(table.name)
        rows = [
            [_styled(*pair) for pair in zip(row, table.columns, strict=False)] for row in (*table.rows, table.totals)
        ]
        for index, column in enumerate(table.columns):
            cells = [row[index] for row in rows if index < len(row) and row[index].value is not None]
            is_text = not cells or isinstance(cells[0].value, str)
            self._write_text(sheet, 0, index, column.header, self._text_header if is_text else self._figure_header)
            widest = max(len(column.header) + 1, *map(_width, cells), 0)
            sheet.set_column(index, index, min(WIDEST_COLUMN, widest + 4))
        for number, row in enumerate(rows, start=1):
            for index, cell in enumerate(row):
                self._write(sheet, number, index, cell, is_total=number == len(rows))
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.set_paper(A4)
        sheet.fit_to_pages(1, 0)

    def _write(self, sheet: Any, row: int, column: int, cell: Styled, *, is_total: bool) -> None:
        value, is_date = cell.value, isinstance(cell.value, dt.date)
        code = DATE_FORMAT if is_date and cell.style != "month" else NUMBER_FORMATS[cell.style]
        look = self._format(code, isinstance(value, str), cell.alarm, is_total)
        if value is None or value == "":
            sheet.write_blank(row, column, None, look if is_total else None)
        elif isinstance(value, bool):
            sheet.write_boolean(row, column, value, look)
        elif isinstance(value, int | float):
            sheet.write_number(row, column, _Exact(value), look)
        elif isinstance(value, dt.date) and value >= FIRST_EXCEL_DATE:
            sheet.write_datetime(row, column, value, look)
        else:
            self._write_text(sheet, row, column, str(value), look)

    def _write_text(self, sheet: Any, row: int, column: int, text: str, look: Any) -> None:
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would copy this into the file as XML; in pieces, it is escaped.
            sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], look)
        else:
            sheet.write_string(row, column, text, look)

    def _format(self, code: str, is_text: bool, alarm: bool, is_total: bool) -> Any:
        if (key := (code, is_text, alarm, is_total)) not in self._formats:
            look = {"num_format": code, "bold": alarm or is_total, "top": int(is_total)}
            look |= {"align": "left", "indent": 1} if is_text else {}
            self._formats[key] = self._book.add_format(look | ({"font_color": LIGHT.late} if alarm else {}))
        return self._formats[key]


def _styled(cell: Cell, column: Column) -> Styled:
    return cell if isinstance(cell, Styled) else Styled(cell, column.style)


def _width(cell: Styled) -> int:
    """In characters; a number in too narrow a column shows as ####."""
    if isinstance(cell.value, int | float):
        return len(f"{cell.value:,.2f}")
    text = str(cell.value or "")[:WIDEST_COLUMN]
    return len(text) if text.isascii() else sum(1 + (east_asian_width(letter) in "WF") for letter in text)

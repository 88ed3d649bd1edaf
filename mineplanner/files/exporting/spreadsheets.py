"""Writes CSV and XLSX files, with real numbers and dates, and with text that no spreadsheet takes for a formula."""

import csv
import datetime as dt
import io
import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import accumulate, chain, count, pairwise
from typing import Any
from unicodedata import east_asian_width

from mineplanner.charts.labels import one_line
from mineplanner.charts.palette import LIGHT
from mineplanner.files.exporting.data_table import Cell, Styled, Table, styled
from mineplanner.files.exporting.mine_tables import mine_as_one_table, mine_sheets
from mineplanner.files.exporting.plan_tables import PlanTables
from mineplanner.files.exporting.report_tables import baseline_note, period_table, report_as_one_table, report_sheets
from mineplanner.files.exporting.request import ExportRequest, OnProgress, ignore_progress, tracked
from mineplanner.files.storage import StrPath, write_bytes

MAX_PERIODS_IN_WORKBOOK = 1200

NUMBER_FORMATS = {"general": "General", "money": "#,##0", "decimal": "#,##0.00", "percent": "0.0%", "month": "mmm yyyy"}
DATE_FORMAT = "yyyy-mm-dd"
# Excel counts its dates from 1900, and wrongly before March of that year.
FIRST_EXCEL_DATE = dt.date(1900, 3, 1)
WIDEST_COLUMN = 48
A4 = 9
MAX_SHEET_NAME_LENGTH, MAX_PAGE_HEADER_LENGTH = 31, 240

# Text that begins with apostrophes gets one more, so that a reader can always take exactly one away.
_LIKE_A_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_BARRED_IN_SHEET_NAMES = re.compile(r"[\[\]:*?/\\]")


def write_workbook(request: ExportRequest) -> None:
    project, plan, path, _, options, on_progress = request
    if plan is None:
        sheets = mine_sheets(project)
    else:
        sheets = [make() for make in tracked(PlanTables(plan).sheets(), on_progress, 0, 0.2)]
        report = options.period_report(project, plan.schedule, MAX_PERIODS_IN_WORKBOOK)
        sheets.append(period_table(report)._replace(totals=()))
    write_xlsx(path, sheets, lambda fraction: on_progress(0.2 + 0.8 * fraction))


def write_csv_table(request: ExportRequest) -> None:
    write_csv(request.path, PlanTables(request.plan).tasks() if request.plan else mine_as_one_table(request.project))


def write_report_workbook(request: ExportRequest) -> None:
    plan, options = request.required_plan, request.options
    summary = PlanTables(plan).summary()
    if options.baseline:
        summary = summary._replace(rows=[*summary.rows, ("Baseline", baseline_note(plan.schedule, options.baseline))])
    write_xlsx(request.path, [*report_sheets(plan, options), summary], request.on_progress)


def write_report_csv(request: ExportRequest) -> None:
    write_csv(request.path, report_as_one_table(request.required_plan, request.options))


def write_csv(path: StrPath, table: Table) -> None:
    text = io.StringIO()
    rows: list[Sequence[Cell]] = [[column.key or column.header for column in table.columns], *table.rows]
    csv.writer(text).writerows(map(_csv_cell, row) for row in rows)
    # Without the byte-order mark, Excel reads the file in the system's code page.
    write_bytes(path, text.getvalue().encode("utf-8-sig", errors="replace"))


def write_xlsx(path: StrPath, tables: Sequence[Table], on_progress: OnProgress = ignore_progress) -> None:
    import xlsxwriter

    content = io.BytesIO()
    book = xlsxwriter.Workbook(content, {"in_memory": True})
    sheets, sizes = (
        _WorkbookWriter(book),
        list(accumulate((len(each.rows) * len(each.columns) for each in tables), initial=1)),
    )
    # Putting the file together takes as long again, and tells nothing.
    for table, shares in zip(tables, pairwise(size / sizes[-1] / 2 for size in sizes), strict=True):
        sheets.add(table, partial(tracked, on_progress=on_progress, first=shares[0], last=shares[1]))
    book.close()
    on_progress(1.0)
    write_bytes(path, content.getvalue())


def _csv_cell(cell: Cell) -> object:
    value = cell.value if isinstance(cell, Styled) else cell
    if isinstance(value, bool):
        return str(value).upper()
    return f"'{value}" if isinstance(value, str) and _LIKE_A_FORMULA.match(value) else value


class _ExactFloat(float):
    """A number that is written with all its digits. XlsxWriter writes 16, and some need 17 to be read back."""

    def __format__(self, _: str) -> str:
        return repr(float(self))


class _WorkbookWriter:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._formats: dict[tuple[str, bool, bool, bool], Any] = {}
        header = {"bold": True, "font_color": LIGHT.paper, "bg_color": LIGHT.accent}
        self._text_header = book.add_format(header | {"align": "left", "indent": 1})
        self._figure_header = book.add_format(header | {"align": "right", "indent": 2})  # clear of the filter's button

    def add(self, table: Table, track: Callable[[list[Any]], Iterable[Any]]) -> None:
        sheet = self._book.add_worksheet(self._free_name(table.name))
        rows = [
            [styled(*pair) for pair in zip(row, table.columns, strict=False)] for row in (*table.rows, table.totals)
        ]
        for index, column in enumerate(table.columns):
            cells = [row[index] for row in rows if index < len(row) and row[index].value is not None]
            is_text = not cells or isinstance(cells[0].value, str)
            self._write_text(sheet, 0, index, column.header, self._text_header if is_text else self._figure_header)
            widest = max(len(column.header) + 1, *map(_width, cells), 0)
            sheet.set_column(index, index, min(WIDEST_COLUMN, widest + 4))
        for number, row in enumerate(track(rows), start=1):
            for index, cell in enumerate(row):
                self._write(sheet, number, index, cell, is_total=number == len(rows))
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.set_paper(A4)
        sheet.fit_to_pages(1, 0)
        if table.note:
            sheet.set_header("&L&A&R" + one_line(table.note).replace("&", "&&")[:MAX_PAGE_HEADER_LENGTH].rstrip("&"))
        charted = [index for index, column in enumerate(table.columns) if column.key in table.charted]
        for number, index in enumerate(charted):
            sheet.insert_chart(
                len(rows) + 2, 0, self._line_chart(sheet.name, index, len(table.rows)), {"x_offset": 500 * number}
            )

    def _free_name(self, wanted: str) -> str:
        """Return a sheet name that Excel accepts, and that differs from the others in more than case."""
        stem = _BARRED_IN_SHEET_NAMES.sub("_", one_line(wanted))[:MAX_SHEET_NAME_LENGTH].strip("' ") or "_"
        taken = {"history", *(sheet.name.lower() for sheet in self._book.worksheets())}
        names = chain([stem], (f"{stem[: MAX_SHEET_NAME_LENGTH - 6]} ({number})" for number in count(2)))
        return next(name for name in names if name.lower() not in taken)

    def _line_chart(self, sheet: str, column: int, rows: int) -> Any:
        chart = self._book.add_chart({"type": "line"})
        ranges = {"name": (0, column), "categories": (1, 0, rows, 0), "values": (1, column, rows, column)}
        chart.add_series({key: [sheet, *cells] for key, cells in ranges.items()} | {"line": {"color": LIGHT.accent}})
        chart.set_legend({"none": True})
        return chart

    def _write(self, sheet: Any, row: int, column: int, cell: Styled, *, is_total: bool) -> None:
        value, is_date = cell.value, isinstance(cell.value, dt.date)
        code = DATE_FORMAT if is_date and cell.style != "month" else NUMBER_FORMATS[cell.style]
        cell_format = self._format(code, isinstance(value, str), cell.alarm, is_total)
        if value is None or value == "":
            sheet.write_blank(row, column, None, cell_format if is_total else None)
        elif isinstance(value, bool):
            sheet.write_boolean(row, column, value, cell_format)
        elif isinstance(value, int | float):
            sheet.write_number(row, column, _ExactFloat(value), cell_format)
        elif isinstance(value, dt.date) and value >= FIRST_EXCEL_DATE:
            sheet.write_datetime(row, column, value, cell_format)
        else:
            self._write_text(sheet, row, column, str(value), cell_format)

    def _write_text(self, sheet: Any, row: int, column: int, text: str, cell_format: Any) -> None:
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would copy this into the file as XML; in pieces, it is escaped.
            sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], cell_format)
        else:
            sheet.write_string(row, column, text, cell_format)

    def _format(self, code: str, is_text: bool, alarm: bool, is_total: bool) -> Any:
        if (key := (code, is_text, alarm, is_total)) not in self._formats:
            cell_format = {"num_format": code, "bold": alarm or is_total, "top": int(is_total)}
            cell_format |= {"align": "left", "indent": 1} if is_text else {}
            self._formats[key] = self._book.add_format(cell_format | ({"font_color": LIGHT.late} if alarm else {}))
        return self._formats[key]


def _width(cell: Styled) -> int:
    """Return a cell's width in characters. A number in too narrow a column would show as ####."""
    if isinstance(cell.value, int | float):
        return len(f"{cell.value:,.2f}")
    text = str(cell.value or "")[:WIDEST_COLUMN]
    return len(text) if text.isascii() else sum(1 + (east_asian_width(letter) in "WF") for letter in text)

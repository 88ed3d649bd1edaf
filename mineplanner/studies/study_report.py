"""A study's report, for the window, the terminal and files alike: a few lines of text, tables and a chart."""

from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from mineplanner.charts.labels import one_line, project_title
from mineplanner.charts.palette import LIGHT
from mineplanner.files.exporting.data_table import Cell, Column, Style, Styled, Table
from mineplanner.files.exporting.spreadsheets import write_csv, write_xlsx
from mineplanner.files.storage import StrPath, require_writable
from mineplanner.model import wording
from mineplanner.model.problems import InputError, quoted
from mineplanner.model.project import Project

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from mineplanner.charts.canvas import Box, Canvas

FORMATS = {
    ".xlsx": "Excel workbook",
    ".csv": "CSV table",
    ".pdf": "PDF chart",
    ".png": "PNG chart",
    ".svg": "SVG chart",
}
PAGE = (720.0, 460.0)
MAX_DATES_NAMED = 4

# A "finish" is a working time, shown as the day on which work ends; a "due" and a "heading" are ids of work.
FieldKind = Literal["text", "heading", "count", "money", "days", "chance", "finish", "due"]
_STYLES: dict[FieldKind, Style] = {"money": "money", "days": "decimal", "chance": "percent"}


class ListingField(NamedTuple):
    """A column of a listing. `key` heads it in files, and `title` on screen. With no title, it is only in files."""

    key: str
    title: str
    kind: FieldKind = "text"

    @property
    def is_figure(self) -> bool:
        return self.kind not in ("text", "heading")


class Listing(NamedTuple):
    """A table of a report. `alarms` holds the indexes of the rows with bad news, and `marks` those of the best."""

    name: str
    fields: Sequence[ListingField]
    rows: Sequence[Sequence[Any]]
    alarms: Collection[int] = ()
    marks: Collection[int] = ()

    def on_screen(self) -> "Listing":
        """Return the listing without the columns that are only for files."""
        return self.only([column for column, field in enumerate(self.fields) if field.title])

    def only(self, columns: Sequence[int]) -> "Listing":
        rows = [[row[column] for column in columns] for row in self.rows]
        return self._replace(fields=[self.fields[column] for column in columns], rows=rows)


class StudyReport(NamedTuple):
    """What a study found. A workbook gets all listings; a CSV file gets the first, cut to `csv_columns` if set."""

    project: Project
    title: str
    headline: str
    notes: Sequence[str]
    listings: Sequence[Listing]
    paint: "Callable[[Canvas, Box], None]"
    csv_columns: int | None = None


def value_text(project: Project, kind: FieldKind, value: Any) -> str:
    """Return a value of a listing as it is shown on screen."""
    if value is None:
        return ""
    wordings: dict[FieldKind, Callable[[Any], str]] = {
        "heading": lambda heading: work_text(project, heading),
        "money": lambda amount: wording.money(amount, project.currency),
        "days": lambda days: f"{round(days, 1) + 0.0:,.1f}",
        "chance": chance_text,
        "finish": lambda time: wording.end_text(project, time),
        "due": lambda heading: wording.due_text(project, heading),
    }
    return wordings.get(kind, str)(value)


def work_text(project: Project, work_id: str) -> str:
    """Return the work's id and name. The id is first, since names need not differ and a narrow column cuts the end."""
    name = one_line(project.work_by_id[work_id].name).strip()
    return f"{work_id} · {name}" if name and name != work_id else work_id


def missed_text(days_late: Mapping[str, float]) -> str:
    """Return a sentence on the dates that finished work has missed, the worst first."""
    worst_first = sorted(days_late, key=lambda name: -days_late[name])
    sentences = [f"{quoted(name)} missed its date by {wording.counted(days_late[name], 'day')}" for name in worst_first]
    more = f"; so did {len(sentences) - MAX_DATES_NAMED:,} more" if len(sentences) > MAX_DATES_NAMED else ""
    return f"{'; '.join(sentences[:MAX_DATES_NAMED])}{more}."


def chance_text(chance: float) -> str:
    """Return a chance in per cent. It is never rounded to 0% or to 100%."""
    if 0 < chance < 0.001:
        return "<0.1%"
    return ">99.9%" if 0.999 < chance < 1 else f"{wording.number(100 * chance)}%"


def require_report_path(path: StrPath) -> None:
    """Raise `InputError` for a file that cannot be written, before the study is run for it."""
    if Path(path).suffix.lower() not in FORMATS:
        raise InputError(f"a study is written as one of {', '.join(FORMATS)}; give the file such an extension", path)
    require_writable(path)


def write_report(report: StudyReport, path: StrPath) -> None:
    """Write the report's tables or its chart, in the format that the extension names."""
    require_report_path(path)
    suffix, first = Path(path).suffix.lower(), report.listings[0]
    if suffix == ".csv":
        write_csv(path, listing_table(report.project, first.only(range(report.csv_columns or len(first.fields)))))
    elif suffix == ".xlsx":
        summary = Table("Summary", [Column(report.title)], [[line] for line in (report.headline, *report.notes)])
        write_xlsx(path, [*(listing_table(report.project, listing) for listing in report.listings), summary])
    else:
        from mineplanner.files.exporting.images import save_figure

        save_figure(report_figure(report), path)


def listing_table(project: Project, listing: Listing) -> Table:
    """Return the listing as a table for the spreadsheet writers."""
    columns = [Column(field.key, _STYLES.get(field.kind, "general")) for field in listing.fields]

    def cells(number: int, row: Sequence[Any]) -> list[Cell]:
        return [
            Styled(_file_value(project, field.kind, value), column.style, number in listing.alarms)
            for field, column, value in zip(listing.fields, columns, row, strict=True)
        ]

    return Table(listing.name, columns, [cells(number, row) for number, row in enumerate(listing.rows)])


def _file_value(project: Project, kind: FieldKind, value: Any) -> Any:
    if kind == "due":
        value = project.work_by_id[value].due
    is_time = kind in ("due", "finish") and isinstance(value, int | float)
    return project.calendar.end_date(value) if is_time and project.calendar else value


def report_figure(report: StudyReport) -> "Figure":
    """Return a page with the report's title, text and chart."""
    from mineplanner.charts.canvas import TEXT_SIZE, new_figure, paint_figure  # matplotlib is slow to import
    from mineplanner.charts.fonts import wrapped
    from mineplanner.charts.plot import LINE

    def paint(page: "Canvas") -> None:
        box = page.box.inset(24, 22, 24, 14)
        title = f"{project_title(report.project)}: {report.title}"
        page.text(box.left, box.top, title, size=12, bold=True, room=box.width)
        sentences = (report.headline, *report.notes)
        lines = [line for each in sentences for line in wrapped(one_line(each), box.width, TEXT_SIZE + 1)]
        for row, line in enumerate(lines):
            page.text(box.left, box.top + 18 + row * LINE, line, size=TEXT_SIZE + 1)
        report.paint(page, box.inset(top=22 + len(lines) * LINE))

    figure = new_figure(*PAGE)
    paint_figure(figure, LIGHT, paint)
    return figure

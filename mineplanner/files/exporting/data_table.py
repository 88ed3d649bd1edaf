"""A table of figures with styled cells, which spreadsheets, PDF reports and the window all show."""

import datetime as dt
from collections.abc import Sequence
from typing import Literal, NamedTuple

from mineplanner.model import wording
from mineplanner.model.jobs import Work
from mineplanner.model.project import Project

Style = Literal["general", "money", "decimal", "percent", "month"]


class Styled(NamedTuple):
    """A cell with a style of its own. An `alarm` is shown in red."""

    value: str | float | dt.date | None
    style: Style = "general"
    alarm: bool = False


Cell = str | float | dt.date | Styled | None


class Column(NamedTuple):
    """A column's header and style. In a CSV file, which programs read, `key` takes the place of the header."""

    header: str
    style: Style = "general"
    key: str = ""


class Table(NamedTuple):
    """Rows under typed columns. `totals` is a last row, which filtering and sorting leave alone.

    In a workbook, `name` is the sheet's name, the `note` is printed above it, and each column whose key is in `charted`
    gets a chart.
    """

    name: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    totals: Sequence[Cell] = ()
    note: str = ""
    charted: Sequence[str] = ()

    @property
    def rows_and_totals(self) -> Sequence[Sequence[Cell]]:
        return [*self.rows, self.totals] if self.totals else self.rows

    def with_columns(self, indices: Sequence[int]) -> "Table":
        return self._replace(
            columns=[self.columns[index] for index in indices],
            rows=[[row[index] for index in indices] for row in self.rows],
            totals=[self.totals[index] for index in indices] if self.totals else (),
        )

    def only(self, *keys: str) -> "Table":
        return self.with_columns([index for index, column in enumerate(self.columns) if column.key in keys])

    def without(self, *keys: str) -> "Table":
        return self.with_columns([index for index, column in enumerate(self.columns) if column.key not in keys])

    def holds_figures(self, index: int) -> bool:
        """Return whether a column holds numbers or dates, which are aligned to the right. A month is a name."""
        column = self.columns[index]
        values = (styled(row[index], column).value for row in self.rows)
        first = next((value for value in values if value is not None), "" if column.style == "general" else 0)
        return column.style != "month" and not isinstance(first, str)


def styled(cell: Cell, column: Column) -> Styled:
    return cell if isinstance(cell, Styled) else Styled(cell, column.style)


def cell_text(cell: Cell, column: Column) -> str:
    """Return a cell as it is shown on paper and on screen. A column has the same decimals all the way down."""
    value, style, _ = styled(cell, column)
    if isinstance(value, dt.date):
        return f"{wording.MONTHS[value.month - 1]} {value.year}" if style == "month" else wording.date_text(value)
    if value is None or isinstance(value, str):
        return value or ""
    if style == "decimal" and (abs(value) >= 0.05 or abs(value) < 1e-6):
        return f"{round(value, 1) + 0.0:,.1f}"
    return f"{value:.0%}" if style == "percent" else f"{round(value):,}" if style == "money" else wording.number(value)


def day_cell(project: Project, number: int) -> dt.date | int:
    """Return a working day, counted from 1, as a date where there is a calendar."""
    return project.calendar.workday(number - 1) if project.calendar else number


def due_cell(project: Project, work: Work) -> dt.date | float | None:
    return project.calendar.end_date(work.due) if project.calendar and isinstance(work.due, int | float) else work.due

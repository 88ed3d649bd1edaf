"""A plan as files, as rows and as figures."""

import datetime as dt
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any, Literal

from msgspec import Meta

from mineplanner._api.arguments import checked, validated_project, validated_schedule
from mineplanner._api.documents import check
from mineplanner.files import exporting
from mineplanner.files.exporting.checked_plan import CheckedPlan
from mineplanner.files.storage import StrPath
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.reporting.look_ahead import MAX_WEEKS
from mineplanner.model.reporting.periods import Unit
from mineplanner.model.schedule import SavedPlan, Schedule

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from mineplanner.files.exporting.data_table import Table

Rows = list[dict[str, Any]]
TableName = Literal["tasks", "headings", "jobs", "machines", "resources", "loads", "periods"]
Chart = Literal["gantt", "map", "3d", "costs"]
Weeks = Annotated[int, Meta(ge=0, le=MAX_WEEKS, description=f"a whole number of weeks, at most {MAX_WEEKS}")]

COSTS_CHART_SIZE = (720.0, 460.0)


def export(
    project: Project,
    schedule: Schedule | None,
    path: StrPath,
    *,
    view: exporting.View | None = None,
    start: dt.date | None = None,
    full: bool = False,
) -> list[str]:
    """Write a schedule, or with None the mine alone, in the format that the extension names. Return any warnings.

    `view` chooses what a .png or .svg shows: "gantt", "map" or "3d". `start` is the first day of a project with no
    calendar. `full` gives a .pdf its long lists. A schedule that breaks a rule raises `InputError`.
    """
    project = validated_project(project)
    if schedule is not None:
        _require_valid(project, schedule)
    start = checked("start", start, dt.date | None)
    return exporting.export(project, schedule, path, view=view, start=start, full=full)


def report(
    project: Project,
    schedule: Schedule,
    path: StrPath,
    *,
    by: Unit = "month",
    group: str | Sequence[str] = (),
    baseline: Schedule | None = None,
    look_ahead: int = 0,
) -> list[str]:
    """Write the plan's figures by period, in the format that the extension names. Return any warnings.

    `by` is "week", "month", "quarter" or "year". `group` names the attributes to report by, and `baseline` is a plan to
    compare with. With `look_ahead` weeks, it writes the machines' look-ahead sheets instead.
    """
    project = validated_project(project)
    _require_valid(project, schedule)
    options = _by_period(by, group)._replace(
        baseline=SavedPlan("Baseline", validated_schedule(baseline)) if baseline else None,
        look_ahead=checked("look_ahead", look_ahead, Weeks),
    )
    return exporting.export(project, schedule, path, report=options)


def table(
    project: Project,
    schedule: Schedule,
    name: TableName = "tasks",
    *,
    by: Unit = "month",
    group: str | Sequence[str] = (),
) -> Rows:
    """Return a table of the plan as a dictionary for each row, which `pandas.DataFrame` takes as it is.

    `name` is "tasks", "headings", "jobs", "machines", "resources", "loads" or "periods". `by` and `group` are for
    "periods", and mean what they do in `report`.
    """
    from mineplanner.files.exporting import plan_tables, report_tables

    name, project = checked("name", name, TableName), validated_project(project)
    _require_valid(project, schedule)
    plan = CheckedPlan(project, schedule)
    if name == "periods":
        return rows_of(report_tables.report_as_one_table(plan, _by_period(by, group)))
    return rows_of(getattr(plan_tables.PlanTables(plan), name)())


def plot(project: Project, schedule: Schedule | None = None, view: Chart | None = None) -> "Figure":
    """Return a matplotlib figure of the "gantt", "map", "3d" or "costs" view.

    The default is the Gantt chart, or with no schedule the mine's map.
    """
    from mineplanner.charts.canvas import new_figure  # matplotlib is slow to import
    from mineplanner.charts.cost_charts import draw_costs
    from mineplanner.charts.mine_map import MineMap
    from mineplanner.charts.pictures import gantt_picture, map_picture

    project = validated_project(project)
    view = checked("view", view or ("gantt" if schedule else "map"), Chart)
    if schedule is not None:
        _require_valid(project, schedule)
        plan = CheckedPlan(project, schedule)
        project, schedule = plan.project, plan.schedule
    if view in ("map", "3d"):
        return map_picture(project, schedule, MineMap(project, schedule, in_3d=view == "3d"))
    if schedule is None:
        raise InputError(f"the {view} chart shows a plan; give a schedule as well as the project")
    if view == "gantt":
        return gantt_picture(project, schedule)
    figure = new_figure(*COSTS_CHART_SIZE)
    draw_costs(figure, project, schedule)
    return figure


def rows_of(sheet: "Table") -> Rows:
    """Return a table's rows as dictionaries of plain values."""
    from mineplanner.files.exporting.data_table import styled

    keys = [column.key or column.header for column in sheet.columns]
    return [
        {key: styled(cell, column).value for key, column, cell in zip(keys, sheet.columns, row, strict=True)}
        for row in sheet.rows
    ]


def _require_valid(project: Project, schedule: Schedule) -> None:
    if faults := check(project, validated_schedule(schedule)):
        raise InputError(faults, "the schedule")


def _by_period(by: Unit, group: str | Sequence[str]) -> exporting.ReportOptions:
    attributes = checked("group", [group] if isinstance(group, str) else group, tuple[str, ...])
    return exporting.ReportOptions(checked("by", by, Unit), attributes)

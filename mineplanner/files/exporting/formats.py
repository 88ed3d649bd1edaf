"""The formats, what each needs, and the one way into all of them."""

import datetime as dt
from collections.abc import Callable
from pathlib import Path
from typing import Literal, NamedTuple, get_args

from msgspec.structs import replace

from mineplanner.files.schedule_file import save_schedule
from mineplanner.files.storage import StrPath, require_writable
from mineplanner.model.calendar import Calendar
from mineplanner.model.problems import InputError, did_you_mean, quoted
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule

View = Literal["gantt", "map", "3d"]
VIEWS: tuple[View, ...] = get_args(View)


class Request(NamedTuple):
    project: Project
    schedule: Schedule | None
    path: StrPath
    view: View | None
    on_progress: Callable[[float], None]


class Format(NamedTuple):
    """A format that `draws_letters` depends on this computer's fonts; the others leave that to their reader."""

    name: str
    write: Callable[[Request], None]
    needs_plan: bool = False
    needs_dates: bool = False
    draws_letters: bool = False


def export(
    project: Project,
    schedule: Schedule | None,
    path: StrPath,
    *,
    view: View | None = None,
    start: dt.date | None = None,
    on_progress: Callable[[float], None] = lambda fraction: None,
) -> list[str]:
    """Writes a plan, or with none the mine alone, in the format that the extension names. Returns warnings.

    `start` dates the plan of a project that has no calendar. `on_progress` may raise to stop the export.
    Whatever stops it leaves an older file of that name whole.
    """
    check_export(project, path, planned=schedule is not None, view=view, start=start)
    if schedule and start and not project.calendar:
        project = replace(project, calendar=Calendar(start))
    chosen = _format_of(path)
    chosen.write(Request(project, schedule, path, view, on_progress))
    return _font_warnings(project) if chosen.draws_letters else []


def check_export(
    project: Project, path: StrPath, *, planned: bool = True, view: View | None = None, start: dt.date | None = None
) -> None:
    """Raises `InputError` for all that can be known to fail before there is a plan, so that no search is wasted."""
    chosen = _format_of(path)
    if view not in (None, *VIEWS):
        raise InputError(f"there is no view {quoted(str(view))}; choose one of {', '.join(VIEWS)}", path)
    if not planned and (chosen.needs_plan or (view == "gantt" and chosen.write is _picture)):
        what = f"the {chosen.name} format" if chosen.needs_plan else "a Gantt chart"
        raise InputError(f"{what} shows a plan; give a schedule as well as the project", path)
    if start and project.calendar and start != project.calendar.start:
        raise InputError(f"the project's calendar starts on {project.calendar.start}; leave out --start", path)
    if needs_start(project, path) and not start:
        cause = (
            f"{chosen.name} needs dates, and the project has no calendar; give its first day with --start YYYY-MM-DD"
        )
        raise InputError(cause, path)
    if chosen.needs_dates and (first_day := project.calendar.start if project.calendar else start):
        from mineplanner.files.exporting.ms_project import require_in_range

        require_in_range(first_day, "starts", path)
    require_writable(path)


def needs_start(project: Project, path: StrPath) -> bool:
    return _format_of(path).needs_dates and project.calendar is None


def _format_of(path: StrPath) -> Format:
    suffix = Path(path).suffix.lower()
    if suffix not in FORMATS:
        fault = f"there is no export to {quoted(suffix)}" if suffix else "has no extension to name its format"
        raise InputError(f"{fault}; use one of {', '.join(FORMATS)}{did_you_mean(suffix, FORMATS, 0.8)}", path)
    return FORMATS[suffix]


def _font_warnings(project: Project) -> list[str]:
    from mineplanner.charts.fonts import font_warnings

    names = [project.name, project.currency, *(heading.label for heading in project.headings)]
    names += [name for crossing in project.crossings for name in (crossing.id, crossing.name)]
    return font_warnings([*names, *project.machine_by_id, *project.type_by_id])


def _schedule_file(request: Request) -> None:
    assert request.schedule
    save_schedule(request.project, request.schedule, request.path)


def _workbook(request: Request) -> None:
    from mineplanner.files.exporting import mine_tables, plan_tables, tables

    project, schedule, path, *_ = request
    tables.write_xlsx(
        path, plan_tables.plan_sheets(project, schedule) if schedule else mine_tables.mine_sheets(project)
    )


def _csv(request: Request) -> None:
    from mineplanner.files.exporting import mine_tables, plan_tables, tables

    project, schedule, path, *_ = request
    table = plan_tables.tasks_for_csv(project, schedule) if schedule else mine_tables.mine_as_one_table(project)
    tables.write_csv(path, table)


def _report(request: Request) -> None:
    from mineplanner.files.exporting.report.document import write_report

    write_report(request.project, request.schedule, request.path, request.on_progress)


def _picture(request: Request) -> None:
    from mineplanner.charts.mine_map import MineMap
    from mineplanner.charts.pictures import gantt_picture, map_picture
    from mineplanner.files.exporting.figures import save_figure

    project, schedule, path, view, _ = request
    if schedule and view in (None, "gantt"):
        save_figure(gantt_picture(project, schedule), path)
    else:
        save_figure(map_picture(project, schedule, MineMap(project, schedule, in_3d=view == "3d")), path)


def _ms_project(request: Request) -> None:
    from mineplanner.files.exporting.ms_project import write_ms_project

    project, schedule, path, *_ = request
    assert schedule
    assert project.calendar
    write_ms_project(project, project.calendar, schedule, path)


def _drawing(request: Request) -> None:
    from mineplanner.files.exporting.drawing import write_dxf

    write_dxf(request.project, request.schedule, request.path)


FORMATS = {
    ".json": Format("schedule file", _schedule_file, needs_plan=True),
    ".xlsx": Format("Excel workbook", _workbook),
    ".csv": Format("CSV table", _csv),
    ".pdf": Format("PDF report", _report, draws_letters=True),
    ".png": Format("PNG picture", _picture, draws_letters=True),
    ".svg": Format("SVG picture", _picture, draws_letters=True),
    ".xml": Format("MS Project XML", _ms_project, needs_plan=True, needs_dates=True),
    ".dxf": Format("DXF drawing", _drawing),
}

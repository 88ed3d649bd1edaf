"""The table of export formats, and `export`, which checks a request and hands it to the format's writer."""

import datetime as dt
from collections.abc import Mapping
from pathlib import Path
from pkgutil import resolve_name
from typing import NamedTuple, get_args

from msgspec.structs import replace

from mineplanner.charts.labels import progress_warning
from mineplanner.files.exporting.checked_plan import CheckedPlan
from mineplanner.files.exporting.ms_project_calendar import require_in_range
from mineplanner.files.exporting.request import ExportRequest, OnProgress, ReportOptions, View, ignore_progress
from mineplanner.files.schedule_file import save_schedule
from mineplanner.files.storage import StrPath, require_writable
from mineplanner.model.calendar import Calendar
from mineplanner.model.problems import InputError, did_you_mean, quoted
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule

VIEWS: tuple[View, ...] = get_args(View)
ONLY_THE_REMAINDER = (
    "a schedule file has no record of progress, so it holds only what remains after the status date; "
    "'mineplanner replan --save-project' writes the project that it is a schedule of"
)


class Format(NamedTuple):
    """An export format. Its `writer` takes an `ExportRequest`.

    The writer is named as "module:function" in this package, so that its libraries load only when it is used. A format
    that `uses_fonts` draws its text with this computer's fonts; the others leave that to the program that opens them.
    """

    name: str
    writer: str
    needs_plan: bool = False
    needs_dates: bool = False
    uses_fonts: bool = False


FORMATS = {
    ".json": Format("schedule file", "formats:write_schedule", needs_plan=True),
    ".xlsx": Format("Excel workbook", "spreadsheets:write_workbook"),
    ".csv": Format("CSV table", "spreadsheets:write_csv_table"),
    ".pdf": Format("PDF report", "pdf.document:write_pdf", uses_fonts=True),
    ".png": Format("PNG picture", "images:write_picture", uses_fonts=True),
    ".svg": Format("SVG picture", "images:write_picture", uses_fonts=True),
    ".xml": Format("MS Project XML", "ms_project:write_ms_project", needs_plan=True, needs_dates=True),
    ".dxf": Format("DXF drawing", "dxf:write_dxf"),
    ".geojson": Format("GeoJSON", "gis:write_geojson"),
    ".gpkg": Format("GeoPackage", "gis:write_geopackage"),
}
REPORT_FORMATS = {
    ".pdf": FORMATS[".pdf"]._replace(writer="pdf.document:write_report_pdf"),
    ".xlsx": FORMATS[".xlsx"]._replace(writer="spreadsheets:write_report_workbook"),
    ".csv": FORMATS[".csv"]._replace(writer="spreadsheets:write_report_csv"),
    ".png": FORMATS[".png"]._replace(writer="images:write_progress_map"),
    ".svg": FORMATS[".svg"]._replace(writer="images:write_progress_map"),
    ".dxf": FORMATS[".dxf"]._replace(writer="dxf:write_progress_dxf"),
}
LOOK_AHEAD_FORMATS = {suffix: REPORT_FORMATS[suffix] for suffix in (".pdf", ".xlsx", ".csv")}


def export(
    project: Project,
    schedule: Schedule | None,
    path: StrPath,
    *,
    view: View | None = None,
    start: dt.date | None = None,
    full: bool = False,
    report: ReportOptions | None = None,
    on_progress: OnProgress = ignore_progress,
) -> list[str]:
    """Write a plan, or with none the mine alone, in the format that the extension names. Return warnings.

    With `report`, write that report of the plan. `start` dates the plan of a project that has no calendar, and a
    `full` PDF has its long lists. `on_progress` may raise to stop the export, which leaves an older file whole.
    Raises `InputError` for a plan that breaks a rule.
    """
    check_export(project, path, planned=schedule is not None, view=view, start=start, report=report)
    project = dated(project, start, path) if schedule else project
    plan = CheckedPlan(project, schedule) if schedule else None
    chosen, options = _format_of(path, report), report or ReportOptions()
    options = options._replace(full=full or options.full)
    write = resolve_name(f"{__package__}.{chosen.writer}")
    write(ExportRequest(plan.project if plan else project, plan, path, view, options, on_progress))
    warnings = [progress_warning(project, schedule) if schedule else ""]
    if plan and chosen is FORMATS[".json"] and plan.for_the_checker[0] is not plan.project:
        warnings.append(ONLY_THE_REMAINDER)
    return [*filter(None, warnings), *(_font_warnings(project) if chosen.uses_fonts else ())]


def check_export(
    project: Project,
    path: StrPath,
    *,
    planned: bool = True,
    view: View | None = None,
    start: dt.date | None = None,
    report: ReportOptions | None = None,
) -> None:
    """Raise `InputError` for all that can be known to fail before there is a plan, so that no search is wasted."""
    chosen = _format_of(path, report)
    if view not in (None, *VIEWS):
        raise InputError(f"there is no view {quoted(str(view))}; choose one of {', '.join(VIEWS)}", path)
    if not planned and (report or chosen.needs_plan or (view == "gantt" and chosen.writer.startswith("images:"))):
        what = "a report" if report else f"the {chosen.name} format" if chosen.needs_plan else "a Gantt chart"
        raise InputError(f"{what} shows a plan; give a schedule as well as the project", path)
    project = dated(project, start, path)
    if chosen.needs_dates and not project.calendar:
        cause = (
            f"{chosen.name} needs dates, and the project has no calendar; give its first day with --start YYYY-MM-DD"
        )
        raise InputError(cause, path)
    if chosen.needs_dates and project.calendar:
        require_in_range(project.calendar.start, "starts", path)
    require_writable(path)


def dated(project: Project, start: dt.date | None, source: StrPath) -> Project:
    """Return the project with a calendar from `start`, if one is given, in which every day is a working day."""
    if start and project.calendar and start != project.calendar.start:
        raise InputError(f"the project's calendar starts on {project.calendar.start}; leave out --start", source)
    return replace(project, calendar=Calendar(start)) if start and not project.calendar else project


def needs_start(project: Project, path: StrPath) -> bool:
    """Return whether the format needs dates that the project cannot give."""
    return _format_of(path).needs_dates and project.calendar is None


def formats_for(report: ReportOptions | None) -> Mapping[str, Format]:
    """Return the formats of an export, or of this kind of report, by their extensions."""
    return FORMATS if report is None else LOOK_AHEAD_FORMATS if report.look_ahead else REPORT_FORMATS


def write_schedule(request: ExportRequest) -> None:
    save_schedule(*request.required_plan.for_the_checker, request.path)


def _format_of(path: StrPath, report: ReportOptions | None = None) -> Format:
    suffix, formats = Path(path).suffix.lower(), formats_for(report)
    if suffix not in formats:
        what = "export to" if report is None else "look-ahead as" if report.look_ahead else "report as"
        fault = f"there is no {what} {quoted(suffix)}" if suffix else "has no extension to name its format"
        raise InputError(f"{fault}; use one of {', '.join(formats)}{did_you_mean(suffix, formats, 0.8)}", path)
    return formats[suffix]


def _font_warnings(project: Project) -> list[str]:
    from mineplanner.charts.fonts import font_warnings

    names = [project.name, project.currency, *project.machine_by_id, *project.type_by_id]
    names += [name for crossing in project.crossings for name in (crossing.id, crossing.name)]
    names += [name for resource in project.resources for name in (resource.id, resource.unit)]
    for work in project.work_by_id.values():
        names += (work.label, *work.attributes, *work.attributes.values())
    return font_warnings(names)

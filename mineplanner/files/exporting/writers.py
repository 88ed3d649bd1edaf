"""A writer for each format. Each loads its libraries only when it is called."""

from typing import NamedTuple

from mineplanner.files.exporting.judged_plan import JudgedPlan
from mineplanner.files.exporting.report_options import ReportOptions
from mineplanner.files.exporting.tracking import OnProgress, tracked
from mineplanner.files.schedule_file import save_schedule
from mineplanner.files.storage import StrPath
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule

MOST_PERIODS_IN_WORKBOOK, MOST_PERIODS_ON_MAP = 1200, 36


class Request(NamedTuple):
    project: Project
    plan: JudgedPlan | None
    path: StrPath
    view: str | None
    options: ReportOptions
    on_progress: OnProgress

    @property
    def schedule(self) -> Schedule | None:
        return self.plan.schedule if self.plan else None


def schedule_file(request: Request) -> None:
    assert request.plan
    save_schedule(*request.plan.for_the_checker, request.path)


def workbook(request: Request) -> None:
    from mineplanner.files.exporting import mine_tables, plan_tables, report_tables, tables

    project, plan, path, _, options, on_progress = request
    if plan is None:
        sheets = mine_tables.mine_sheets(project)
    else:
        sheets = [make() for make in tracked(plan_tables.PlanTables(plan).sheets(), on_progress, 0, 0.2)]
        by_period = report_tables.period_table(
            options.period_report(plan.project, plan.schedule, MOST_PERIODS_IN_WORKBOOK)
        )
        sheets.append(by_period._replace(totals=()))
    tables.write_xlsx(path, sheets, lambda fraction: on_progress(0.2 + 0.8 * fraction))


def csv_table(request: Request) -> None:
    from mineplanner.files.exporting import mine_tables, plan_tables, tables

    project, plan, path, *_ = request
    tables.write_csv(path, plan_tables.PlanTables(plan).tasks() if plan else mine_tables.mine_as_one_table(project))


def pdf(request: Request) -> None:
    from mineplanner.files.exporting.report.document import mine_pages, plan_pages, write_pdf

    project, plan, path, _, options, on_progress = request
    write_pdf(
        plan_pages(plan, full=options.full, on_progress=on_progress)
        if plan
        else mine_pages(project, full=options.full),
        path,
        on_progress,
    )


def picture(request: Request) -> None:
    from mineplanner.charts.mine_map import MineMap
    from mineplanner.charts.pictures import gantt_picture, map_picture
    from mineplanner.files.exporting.figures import save_figure

    project, schedule, view = request.project, request.schedule, request.view
    if schedule and view in (None, "gantt"):
        figure = gantt_picture(project, schedule)
    else:
        figure = map_picture(project, schedule, MineMap(project, schedule, in_3d=view == "3d"))
    save_figure(figure, request.path, request.on_progress)


def ms_project(request: Request) -> None:
    from mineplanner.files.exporting.ms_project import write_ms_project

    assert request.plan
    write_ms_project(request.plan, request.path, request.on_progress)


def drawing(request: Request) -> None:
    from mineplanner.files.exporting.drawing import write_dxf

    write_dxf(request.project, request.schedule, request.path, request.on_progress)


def geojson(request: Request) -> None:
    from mineplanner.files.exporting.gis import write_geojson

    write_geojson(request.project, request.schedule, request.path)


def geopackage(request: Request) -> None:
    from mineplanner.files.exporting.gis import write_geopackage

    write_geopackage(request.project, request.schedule, request.path)


def report_pdf(request: Request) -> None:
    from mineplanner.files.exporting.report.document import period_pages, write_pdf

    assert request.plan
    write_pdf(period_pages(request.plan, request.options, request.on_progress), request.path, request.on_progress)


def report_workbook(request: Request) -> None:
    from mineplanner.files.exporting import plan_tables, report_tables, tables

    _, plan, path, _, options, on_progress = request
    assert plan
    summary = plan_tables.PlanTables(plan).summary()
    if options.baseline:
        note = report_tables.baseline_note(plan.schedule, options.baseline)
        summary = summary._replace(rows=[*summary.rows, ("Baseline", note)])
    tables.write_xlsx(path, [*report_tables.report_sheets(plan, options), summary], on_progress)


def report_csv(request: Request) -> None:
    from mineplanner.files.exporting import report_tables, tables

    assert request.plan
    tables.write_csv(request.path, report_tables.report_as_one_table(request.plan, request.options))


def progress_picture(request: Request) -> None:
    from mineplanner.charts.pictures import map_picture
    from mineplanner.charts.progress_map import ProgressMap
    from mineplanner.files.exporting.figures import save_figure

    project, plan, path, view, options, on_progress = request
    assert plan
    mine = ProgressMap(
        project,
        plan.schedule,
        options.period_report(plan.project, plan.schedule, MOST_PERIODS_ON_MAP).periods,
        in_3d=view == "3d",
    )
    save_figure(map_picture(project, plan.schedule, mine), path, on_progress)


def progress_drawing(request: Request) -> None:
    from mineplanner.files.exporting.drawing import write_progress_dxf

    project, plan, path, _, options, on_progress = request
    assert plan
    write_progress_dxf(
        project, plan.schedule, options.period_report(plan.project, plan.schedule).periods, path, on_progress
    )

"""The chapters of the PDF reports. Each adds its pages, or none where the plan has nothing for it."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import islice, product
from typing import TypeVar

from mineplanner.charts.canvas import Box, Canvas
from mineplanner.charts.cost_charts import paint_costs
from mineplanner.charts.gantt import HEADER, RESOURCE_ROW, WORK_ROW, Gantt
from mineplanner.charts.labels import headline, name_and_id, with_unit, working_days
from mineplanner.charts.mine_map import MineMap
from mineplanner.charts.palette import LIGHT, machine_colours
from mineplanner.charts.period_charts import GAP, paint_against_baseline, paint_measure
from mineplanner.charts.plot import LINE, Key, legend, legend_height
from mineplanner.charts.progress_map import LookAheadMap, ProgressMap
from mineplanner.files.exporting import report_tables
from mineplanner.files.exporting.checked_plan import CheckedPlan
from mineplanner.files.exporting.data_table import Cell, Column, Styled, Table, cell_text, day_cell
from mineplanner.files.exporting.pdf.layout import (
    BODY,
    TITLE_HEIGHT,
    Pages,
    PrintedTable,
    Title,
    add_table,
    rough_height,
)
from mineplanner.files.exporting.pdf.summary import paint_notices, paint_summary
from mineplanner.files.exporting.plan_tables import PlanTables, due_dates_table
from mineplanner.files.exporting.report_tables import route_text
from mineplanner.files.exporting.request import ReportOptions
from mineplanner.model import wording
from mineplanner.model.figures import days_late, fleet_figures, task_cost, task_metres
from mineplanner.model.project import Project
from mineplanner.model.reporting.baseline import compare_metres
from mineplanner.model.reporting.period_report import BY_MACHINE, METRES, UTILISATION, Grouping, Measure
from mineplanner.model.schedule import Drive, MachineTask, Schedule
from mineplanner.model.status import is_past

T = TypeVar("T")

# Where a typical heading is shorter than this on the map, in points, detail sheets follow at the second size.
TOO_SHORT_TO_NAME, LONG_ENOUGH_TO_NAME = 24.0, 36.0
HEADINGS_PER_DETAIL_SHEET = 40
# What a report that is not full keeps of each list: a page of rows, and a few groupings and resources.
PAGE_OF_ROWS, FEW_GROUPINGS, FEW_RESOURCES = 32, 4, 11
# Where no period is asked for, three years are given by month.
MAX_PERIODS_BY_DEFAULT = 36
LOWEST_CHART, HIGHEST_CHART, LOWEST_MAP = 105.0, 190.0, 130.0


def add_maps(pages: Pages, project: Project, schedule: Schedule | None, *, full: bool) -> None:
    mine = MineMap(project, schedule)
    remark = "Arrows show the direction of driving" if schedule and schedule.drives else headline(project, None)
    details = dict(_detail_sheets(mine, len(project.headings))) if full else {}

    def paint_map(canvas: Canvas, box: Box) -> None:
        # With no plan there is no summary, and this is the first page.
        mine.paint_with_legend(canvas, box if schedule else paint_notices(canvas, box, project, None), outlines=details)

    pages.whole_page(Title("Map", remark), paint_map)
    if mine.has_depth:
        pages.whole_page(Title("3D view", remark), MineMap(project, schedule, in_3d=True).paint_with_legend)
    for name, window in details.items():
        title = Title(f"Map: sheet {name}", remark, "Map")
        pages.whole_page(title, partial(mine.paint_with_legend, window=mine.centred_on_content(window)))


class Chapters:
    def __init__(self, plan: CheckedPlan, options: ReportOptions) -> None:
        self._plan, self._project, self._schedule, self._options = plan, plan.project, plan.schedule, options
        self.pages = Pages(plan.project, plan.schedule)
        self._report = options.period_report(plan.project, plan.schedule, MAX_PERIODS_BY_DEFAULT)

    def add_summary(self) -> None:
        self.pages.whole_page(None, partial(paint_summary, self._plan, self._overview, self.pages.contents))

    def add_maps(self) -> None:
        if self._project.headings:
            add_maps(self.pages, self._project, self._schedule, full=self._options.full)

    def add_progress_map(self, *, both_views: bool = False) -> None:
        """Add the progress map: in 3D where levels would hide each other in plan."""
        periods, in_3d = self._report.periods, self._overview.is_3d
        remark = f"Each stretch in the colour of the {periods.unit} in which it is driven"
        views = (False, True) if both_views and self._overview.has_depth else (in_3d,)
        for view in views if self._schedule.drives else ():
            title = Title("Progress map in 3D" if view else "Progress map", remark, "Progress map")
            mine = ProgressMap(self._project, self._schedule, periods, in_3d=view)
            self.pages.whole_page(title, mine.paint_with_legend)

    def add_gantt(self) -> None:
        gantt, schedule = Gantt(self._project, self._schedule), self._schedule

        def add(
            title: Title, names: Sequence[str], heights: list[float], paint: Callable[..., None], keys: list[Key]
        ) -> None:
            foot = legend_height(keys, BODY.width)

            def paint_page(which: slice, canvas: Canvas, box: Box) -> None:
                paint(canvas, box, names[which])
                legend(canvas, box._replace(top=box.bottom - foot), keys)

            if names:
                self.pages.rows(
                    title._replace(stands_alone=len(names) <= PAGE_OF_ROWS), heights, HEADER + foot + 6, paint_page
                )

        machines, headings = list(self._project.machine_by_id), list(schedule.drives)
        heights = [gantt.machine_row(machine) for machine in machines]
        add(Title("Gantt chart by machine"), machines, heights, gantt.paint_machines, gantt.machine_keys(LIGHT))
        jobs, remark = self._first(list(schedule.jobs), PAGE_OF_ROWS, "In order of start")
        paint = partial(gantt.paint_work, title="Job")
        add(Title("Gantt chart of jobs", remark), jobs, [WORK_ROW] * len(jobs), paint, gantt.work_keys(LIGHT, jobs))
        resources, remark = self._first(list(gantt.loads), FEW_RESOURCES, "Load against capacity")
        heights = [RESOURCE_ROW] * len(resources)
        add(Title("Resources", remark), resources, heights, gantt.paint_resources, gantt.resource_keys(LIGHT))
        if self._options.full or len(headings) <= PAGE_OF_ROWS:
            title, heights = Title("Gantt chart by heading", "In order of start"), [WORK_ROW] * len(headings)
            add(title, headings, heights, gantt.paint_work, gantt.work_keys(LIGHT, headings))

    def add_costs(self) -> None:
        self.pages.whole_page(
            Title("Costs"), lambda canvas, box: paint_costs(canvas, box, self._project, self._schedule)
        )

    def add_periods(self) -> None:
        """Add the figures by period, with only the first resource that is used up, such as tonnes hoisted."""
        used_up = [each for each in self._used_resources if each.adds_up][:1]
        self._add_whole_mine(charted=used_up, tabulated=used_up)

    def add_periods_in_detail(self) -> None:
        resources, remark = self._first(self._used_resources, FEW_RESOURCES, "Peaks are the most that is held at once")
        chapter = self._add_whole_mine(charted=[each for each in resources if each.adds_up], tabulated=[])
        if resources:
            table = report_tables.period_table(self._report).only("period", "start_date", *_keys(resources))
            add_table(self.pages, table, Title(f"Resources by {self._report.periods.unit}", remark, chapter))

    def add_groups(self) -> None:
        """Add a page of charts and totals for each grouping."""
        used_up = [each for each in self._used_resources if each.adds_up][:3]
        for grouping in self._groupings():
            if grouping == BY_MACHINE:
                machines = PlanTables(self._plan).machines().without("metres_transported", "days_transported")
                self._add_grouping(grouping, [METRES, UTILISATION], [machines])
            else:
                self._add_grouping(grouping, [METRES, self._report.cost], [self._totals(grouping, used_up)])

    def add_groups_in_detail(self) -> None:
        """Add each grouping's charts and totals, and a table by period for each chart, or for every measure."""
        report = self._report
        for grouping in self._groupings():
            charted = [METRES, report.cost, UTILISATION] if grouping == BY_MACHINE else [METRES, report.cost]
            tabulated = report.measures if self._options.full else charted
            tables = [report_tables.cross_table(report, measure, grouping) for measure in tabulated]
            self._add_grouping(
                grouping, charted, [self._totals(grouping, self._used_resources[:FEW_RESOURCES]), *tables]
            )

    def add_baseline(self) -> None:
        if not (baseline := self._options.baseline):
            return
        schedule, chapter = self._schedule, "Against the baseline"
        metres = compare_metres(self._plan.stored, schedule, baseline.schedule, self._options.by or "month")
        title = Title(chapter, report_tables.baseline_note(schedule, baseline))
        paint = partial(paint_against_baseline, metres=metres, status=schedule.status)
        self.pages.rows(title, [HIGHEST_CHART], 0, lambda _, canvas, box: paint(canvas, box))
        table = report_tables.baseline_metres_table(metres)
        add_table(self.pages, table, Title(table.name, chapter=chapter))
        self._add_list(report_tables.baseline_dates_table(self._plan, baseline), chapter)

    def add_lists(self) -> None:
        self._add_list(due_dates_table(self._plan))
        if self._project.jobs:
            dates = ("developed", "development_float", "start_date", "end_date", "due", "float", "late_cost")
            table = PlanTables(self._plan).jobs(with_float=self._options.full)
            note = "Development float is the days between a job's development and its start"
            self._add_list(table.only("id", "name", "status", "days", "development", *dates)._replace(note=note))
        if self._options.full or len(self._schedule.tasks) <= PAGE_OF_ROWS:
            _add_work_lists(self.pages, self._plan)

    def add_look_ahead(self) -> None:
        """Add a sheet for each machine, with room to write in what was driven, and a map of where."""
        project, schedule, weeks = self._project, self._schedule, self._options.weeks(self._project, self._schedule)
        mine = LookAheadMap(project, schedule, weeks)
        for machine, colour in machine_colours(project).items():
            table = report_tables.look_ahead_table(project, schedule, weeks, machine)
            remark = f"{table.note} · planned metres by week, with room below for those driven"
            title = Title(f"Look-ahead: {machine}", remark, "Look-ahead", colour)
            if not table.rows:
                self.pages.whole_page(title._replace(remark=table.note), _note("No work is planned in these weeks."))
                continue
            self.pages.new_page()
            PrintedTable(table, BODY.width, form=True).add_to(self.pages, title)
            if window := (own := mine.of_machine(machine)).window:
                self.pages.rest_of_page(LOWEST_MAP, partial(own.paint_with_legend, window=window))
        if not project.machines:
            self.pages.whole_page(Title("Look-ahead"), _note("The project has no machines."))

    @cached_property
    def _overview(self) -> MineMap:
        plan = MineMap(self._project, self._schedule)
        return MineMap(self._project, self._schedule, in_3d=True) if plan.hides_levels else plan

    @cached_property
    def _used_resources(self) -> list[Measure]:
        return [each for each in self._report.resources if each.overall(self._report.total)]

    def _groupings(self) -> Iterable[Grouping]:
        report = self._report
        if self._options.full or self._options.attributes:
            return report.groupings
        # An attribute that only jobs have, or that is the same everywhere, would give a page with one group.
        informative = (each for each in report.groupings if each == BY_MACHINE or len(report.series(METRES, each)) > 1)
        return islice(informative, FEW_GROUPINGS)

    def _totals(self, grouping: Grouping, resources: Sequence[Measure]) -> Table:
        left_out = [] if self._options.full else [each for each in self._report.resources if each not in resources]
        return report_tables.group_totals(self._report, grouping).without(*_keys(left_out))

    def _add_whole_mine(self, *, charted: Sequence[Measure], tabulated: Sequence[Measure]) -> str:
        """Add metres and cost by period with these resources, and return the chapter's name."""
        report, unit = self._report, self._report.periods.unit
        table = report_tables.period_table(report).without(
            *_keys(each for each in report.resources if each not in tabulated)
        )
        self._add_charts(Title(chapter := f"Figures by {unit}"), [METRES, report.cost, *charted], None, table)
        add_table(self.pages, table, Title(f"Metres and cost by {unit}", table.note, chapter))
        return chapter

    def _add_grouping(self, grouping: Grouping, charted: Sequence[Measure], tables: Sequence[Table]) -> None:
        chapter = f"Figures by {grouping.name}"
        self._add_charts(Title(chapter), charted, grouping, tables[0])
        for table in tables:
            add_table(self.pages, table, Title(table.name, chapter=chapter))

    def _add_charts(self, title: Title, measures: Sequence[Measure], grouping: Grouping | None, table: Table) -> None:
        """Add charts on a new page: low enough for the table to follow on it, or else as high as the page allows."""

        def paint(which: slice, canvas: Canvas, box: Box) -> None:
            shown = measures[which]
            for measure, place in zip(shown, box.rows([1] * len(shown), GAP / 2), strict=True):
                paint_measure(canvas, place, self._report, measure, grouping)

        room = BODY.height - TITLE_HEIGHT - 1
        height = (room - rough_height(table)) / len(measures)
        height = height if height >= LOWEST_CHART else room / min(len(measures), 3)
        self.pages.new_page()
        self.pages.rows(title, [min(HIGHEST_CHART, height)] * len(measures), 0, paint)

    def _add_list(self, table: Table, chapter: str = "") -> None:
        """Add the first rows of a table, without the columns that are empty."""
        rows, remark = self._first(table.rows, PAGE_OF_ROWS, table.note)
        filled = [
            place for place, column in enumerate(table.columns) if any(cell_text(row[place], column) for row in rows)
        ]
        if rows:
            add_table(self.pages, table._replace(rows=rows).with_columns(filled), Title(table.name, remark, chapter))

    def _first(self, items: Sequence[T], most: int, remark: str = "") -> tuple[Sequence[T], str]:
        """Return what is shown of a list, and its remark, which says so where that is not all."""
        if self._options.full or len(items) <= most:
            return items, remark
        return items[:most], f"{remark}. The first {most} of {len(items):,}; the full report has all"


def _keys(measures: Iterable[Measure]) -> list[str]:
    return [measure.key for measure in measures]


def _note(text: str) -> Callable[[Canvas, Box], None]:
    return lambda canvas, box: canvas.note(box, text)


def _detail_sheets(mine: MineMap, headings: int) -> Iterator[tuple[str, Box]]:
    """Yield the name and the window of each detail map. As in an atlas, A1 is in the north-west."""
    frame, extent = BODY.inset(top=TITLE_HEIGHT + 3 * LINE), mine.extent
    whole = mine.scale_in(frame, extent)
    if mine.typical_length * whole >= TOO_SHORT_TO_NAME or headings < 2 * HEADINGS_PER_DETAIL_SHEET:
        return
    closest = min(26, math.sqrt(headings / HEADINGS_PER_DETAIL_SHEET) * 1.3) * whole
    scale = min(closest, LONG_ENOUGH_TO_NAME / mine.typical_length)
    columns = extent.columns([1] * max(1, math.ceil(extent.width * scale / frame.width)), 0)
    rows = extent.rows([1] * max(1, math.ceil(extent.height * scale / frame.height)), 0)
    for (letter, row), (number, column) in product(enumerate(rows), enumerate(columns, start=1)):
        if mine.centred_on_content(window := Box(column.left, row.top, column.right, row.bottom)):
            yield f"{chr(ord('A') + letter)}{number}", window


def _add_work_lists(pages: Pages, plan: CheckedPlan) -> None:
    """Add each machine's list of work. They are parts of one table, so that all have the same columns."""
    project, schedule, colours = plan.project, plan.schedule, machine_colours(plan.project)
    late = days_late(project, schedule)

    def row(number: int, task: MachineTask) -> list[Cell]:
        due: Cell = None
        if isinstance(task, Drive):
            work = name_and_id(project.heading_by_id[task.heading]) + ", shared" * task.shared
            if task.part:
                work += f", from {wording.number(task.part[0])} to {wording.metres(task.part[1])}"
            due = Styled(
                wording.due_text(project, task.heading) + " LATE" * (task.heading in late), alarm=task.heading in late
            )
        else:
            work = route_text(project, task)
        ends = (project.crossing_by_id[end].name or end for end in (task.source, task.target))
        days = (day_cell(project, day) for day in working_days(task))
        amounts = (task.end - task.start, task_metres(project, task), task_cost(project, task))
        work = f"Done: {work}" if is_past(schedule, task) else work
        return [number, work, *ends, *days, *amounts, plan.floats.get(task), due]

    columns = [*map(Column, ("No.", "Work", "From", "To", "Start", "End"))]
    columns += [
        Column("Days", "decimal"),
        Column("Metres", "decimal"),
        Column(with_unit("Cost", project.currency), "money"),
    ]
    rows = [row(*pair) for machine in colours for pair in enumerate(schedule.tasks_of(machine), start=1)]
    table = Table("Work lists", [*columns, Column("Float (days)", "decimal"), Column("Due")], rows)
    printed, first = PrintedTable(table, BODY.width), 0
    for each in fleet_figures(project, schedule):
        count = len(schedule.tasks_of(each.machine))
        work = f"{wording.counted(each.headings, 'heading')} · {wording.metres(round(each.metres_driven))}"
        remark = f"{project.type_of(each.machine).id} · {work if count else 'no work in this plan'}"
        title = Title(f"Work list: {each.machine}", remark, table.name, colours[each.machine], stands_alone=True)
        printed.add_to(pages, title, range(first, first + count))
        first += count

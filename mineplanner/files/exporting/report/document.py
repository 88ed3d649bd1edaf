"""Puts the report together, and writes it a page at a time."""

import datetime as dt
import io
import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product

from matplotlib.backends.backend_pdf import PdfPages

from mineplanner.charts.costs import paint_costs
from mineplanner.charts.gantt import HEADER, HEADING_ROW, MACHINE_ROW, Gantt
from mineplanner.charts.mine_map import MineMap
from mineplanner.charts.palette import LIGHT
from mineplanner.charts.plot import LINE, legend
from mineplanner.charts.sheet import Box, Sheet, show
from mineplanner.charts.style import A4_LANDSCAPE, new_figure
from mineplanner.charts.text import headline, project_title
from mineplanner.files.exporting.report.lists import Lists
from mineplanner.files.exporting.report.pages import BODY, TITLE_HEIGHT, Pages, Painter, Title
from mineplanner.files.exporting.report.summary import paint_summary
from mineplanner.files.storage import StrPath, write_bytes
from mineplanner.model import wording
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule

# Where a typical heading is shorter than this on the map, in points, detail sheets follow at the second size.
TOO_SHORT_TO_NAME, LONG_ENOUGH_TO_NAME = 24.0, 36.0
HEADINGS_PER_DETAIL_SHEET = 40


def write_report(
    project: Project, schedule: Schedule | None, path: StrPath, on_progress: Callable[[float], None]
) -> None:
    pages = lay_out(project, schedule).pages
    figure, content = new_figure(*A4_LANDSCAPE), io.BytesIO()
    with PdfPages(content, metadata={"Title": project_title(project), "Creator": "mineplanner"}) as pdf:
        for number, page in enumerate(pages, start=1):
            on_progress((number - 1) / len(pages))
            show(figure, LIGHT, partial(_paint_page, project, page, f"Page {number:,} of {len(pages):,}"))
            pdf.savefig(figure, bbox_inches=figure.bbox_inches)
    write_bytes(path, content.getvalue())


def lay_out(project: Project, schedule: Schedule | None) -> Pages:
    """With no plan, the report is the maps alone."""
    pages, mine = Pages(), MineMap(project, schedule)
    if schedule:
        pages.whole_page(None, partial(paint_summary, project, schedule, mine, pages.contents))
    _add_maps(pages, project, schedule, mine)
    if schedule and schedule.tasks:
        _add_gantt(pages, project, schedule)
        pages.whole_page(Title("Costs"), lambda sheet, box: paint_costs(sheet, box, project, schedule))
        lists = Lists(project, schedule)
        for add in (lists.add_due_dates, lists.add_machines, lists.add_months, lists.add_work_lists):
            add(pages)
    return pages


def _paint_page(project: Project, page: Sequence[tuple[Painter, Box]], number: str, sheet: Sheet) -> None:
    for paint, box in page:
        paint(sheet, box)
    y, muted = BODY.bottom + 20, sheet.theme.muted
    sheet.lines([[(BODY.left, y - 9), (BODY.right, y - 9)]], sheet.theme.grid, 0.5)
    sheet.text(BODY.left, y, project_title(project), colour=muted, room=0.6 * BODY.width)
    sheet.text(BODY.right, y, f"Printed {wording.date_text(dt.date.today())} · {number}", colour=muted, align="right")


def _add_maps(pages: Pages, project: Project, schedule: Schedule | None, mine: MineMap) -> None:
    arrows = "Arrows show the direction of driving"
    remark = arrows if schedule and schedule.tasks else headline(project, None)
    details = dict(_detail_sheets(mine, len(project.headings)))
    pages.whole_page(Title("Map", remark), partial(mine.paint_with_legend, outlines=details))
    if mine.has_depth:
        pages.whole_page(Title("3D view", remark), MineMap(project, schedule, in_3d=True).paint_with_legend)
    for name, window in details.items():
        title = Title(f"Map: sheet {name}", remark, "Map")
        pages.whole_page(title, partial(mine.paint_with_legend, window=mine.centred_on_content(window)))


def _detail_sheets(mine: MineMap, headings: int) -> Iterator[tuple[str, Box]]:
    """Named as in an atlas: a letter for the row from the north, and a number for the column from the west."""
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


def _add_gantt(pages: Pages, project: Project, schedule: Schedule) -> None:
    gantt = Gantt(project, schedule)
    machines, headings = list(project.machine_by_id), list(schedule.drives)

    def by_machine(which: slice, sheet: Sheet, box: Box) -> None:
        gantt.paint_machines(sheet, box, machines[which])
        legend(sheet, box._replace(top=box.bottom - LINE), gantt.keys(sheet.theme))

    def by_heading(which: slice, sheet: Sheet, box: Box) -> None:
        gantt.paint_headings(sheet, box, headings[which])
        legend(sheet, box._replace(top=box.bottom - LINE), gantt.keys(sheet.theme, by_machine=False))

    fixed = HEADER + LINE + 6
    pages.rows(Title("Gantt chart by machine"), [MACHINE_ROW] * len(machines), fixed, by_machine)
    pages.rows(Title("Gantt chart by heading", "In order of start"), [HEADING_ROW] * len(headings), fixed, by_heading)

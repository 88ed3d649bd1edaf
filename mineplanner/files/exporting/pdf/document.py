"""Chooses the chapters of each PDF report, and writes its pages."""

import datetime as dt
import io
from collections.abc import Callable, Sequence
from functools import partial

from matplotlib.backends.backend_pdf import PdfPages

from mineplanner.charts.canvas import A4_LANDSCAPE, Box, Canvas, new_figure, paint_figure
from mineplanner.charts.labels import progress_note, project_title
from mineplanner.charts.palette import LIGHT
from mineplanner.files.exporting.checked_plan import CheckedPlan
from mineplanner.files.exporting.pdf.chapters import Chapters, add_maps
from mineplanner.files.exporting.pdf.layout import BODY, Pages, Painter
from mineplanner.files.exporting.request import ExportRequest, OnProgress, ReportOptions, ignore_progress, tracked
from mineplanner.files.storage import StrPath, write_bytes
from mineplanner.model import wording
from mineplanner.model.project import Project

LAYOUT_SHARE = 0.15


def write_pdf(request: ExportRequest) -> None:
    project, plan, path, _, options, on_progress = request
    full = options.full
    pages = plan_pages(plan, full=full, on_progress=on_progress) if plan else mine_pages(project, full=full)
    _write_pages(pages, path, on_progress)


def write_report_pdf(request: ExportRequest) -> None:
    pages = period_pages(request.required_plan, request.options, request.on_progress)
    _write_pages(pages, request.path, request.on_progress)


def mine_pages(project: Project, *, full: bool = False) -> Pages:
    pages = Pages(project)
    add_maps(pages, project, None, full=full)
    return pages


def plan_pages(plan: CheckedPlan, *, full: bool = False, on_progress: OnProgress = ignore_progress) -> Pages:
    """Return the pages of a plan's report. Only the `full` one grows with the mine."""
    chapters = Chapters(plan, ReportOptions(full=full))
    steps: list[Callable[[], None]] = [chapters.add_summary, chapters.add_maps]
    if plan.schedule.tasks:
        steps += [chapters.add_progress_map, chapters.add_gantt, chapters.add_costs]
        steps += [
            chapters.add_periods_in_detail if full else chapters.add_periods,
            chapters.add_groups,
            chapters.add_lists,
        ]
    return _laid_out(chapters, steps, on_progress)


def period_pages(plan: CheckedPlan, options: ReportOptions, on_progress: OnProgress = ignore_progress) -> Pages:
    """Return the pages of a report by period, or of a look-ahead."""
    chapters = Chapters(plan, options)
    steps: list[Callable[[], None]] = [
        chapters.add_summary,
        chapters.add_baseline,
        chapters.add_periods_in_detail,
        chapters.add_groups_in_detail,
        partial(chapters.add_progress_map, both_views=True),
    ]
    return _laid_out(chapters, [chapters.add_look_ahead] if options.look_ahead else steps, on_progress)


def _write_pages(pages: Pages, path: StrPath, on_progress: OnProgress) -> None:
    figure, content, count = new_figure(*A4_LANDSCAPE), io.BytesIO(), len(pages.pages)
    note = progress_note(pages.project, pages.schedule)
    with PdfPages(content, metadata={"Title": project_title(pages.project), "Creator": "mineplanner"}) as pdf:
        for number, page in enumerate(pages.pages, start=1):
            on_progress(LAYOUT_SHARE + (1 - LAYOUT_SHARE) * (number - 1) / count)
            paint_figure(figure, LIGHT, partial(_paint_page, pages, page, note, f"Page {number:,} of {count:,}"))
            pdf.savefig(figure, bbox_inches=figure.bbox_inches)
    write_bytes(path, content.getvalue())


def _laid_out(chapters: Chapters, steps: Sequence[Callable[[], None]], on_progress: OnProgress) -> Pages:
    for add in tracked(steps, on_progress, 0, LAYOUT_SHARE):
        add()
    return chapters.pages


def _paint_page(pages: Pages, page: Sequence[tuple[Painter, Box]], note: str, number: str, canvas: Canvas) -> None:
    """Paint a page with its footer, which has the status date, since pages are handed on singly."""
    for paint, box in page:
        paint(canvas, box)
    theme, y = canvas.theme, BODY.bottom + 20
    canvas.lines([[(BODY.left, y - 9), (BODY.right, y - 9)]], theme.grid, 0.5)
    room = (0.25 if note else 0.6) * BODY.width
    x = BODY.left + canvas.text(BODY.left, y, project_title(pages.project), colour=theme.muted, room=room) + 14
    printed = f"Printed {wording.date_text(dt.date.today())} · {number}"
    room = BODY.right - canvas.text(BODY.right, y, printed, colour=theme.muted, align="right") - x - 14
    is_warning = pages.schedule is not None and pages.schedule.status is None
    canvas.text(x, y, note, colour=theme.late if is_warning else theme.ink, room=room)

"""The report's first page, with all that a meeting needs if it reads no further."""

import math
from collections.abc import Collection, Mapping
from itertools import accumulate, pairwise

from mineplanner.charts.canvas import Box, Canvas
from mineplanner.charts.cost_charts import cost_keys
from mineplanner.charts.fonts import width_of, wrapped
from mineplanner.charts.labels import progress_note, project_title
from mineplanner.charts.mine_map import MineMap
from mineplanner.charts.plot import LINE, legend
from mineplanner.files.exporting.checked_plan import CheckedPlan
from mineplanner.files.exporting.pdf.layout import PrintedTable
from mineplanner.files.exporting.plan_tables import due_dates_table
from mineplanner.model import wording
from mineplanner.model.calendar import WEEK
from mineplanner.model.figures import days_late, late_costs
from mineplanner.model.plausibility import standing_warnings
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule

DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
HEAD_HEIGHT, TILE_HEIGHT, GAP, CAPTION = 54.0, 62.0, 16.0, 17.0
LISTED_ROW, CONTENTS_ROW = 13.5, 12.5
MAX_DUE_DATES, MAX_WARNINGS, MAX_CHAPTERS = 9, 4, 20


def paint_summary(plan: CheckedPlan, mine: MineMap, contents: Mapping[str, int], canvas: Canvas, box: Box) -> None:
    project, schedule = plan.project, plan.schedule
    canvas.text(box.left, box.top + 11, project_title(project), size=21, bold=True, room=box.width)
    canvas.text(box.left, box.top + 35, _subtitle(project), size=9, colour=canvas.theme.muted, room=box.width)
    box = box.inset(top=HEAD_HEIGHT)
    _tiles(canvas, box._replace(bottom=box.top + TILE_HEIGHT), project, schedule)
    box = paint_notices(canvas, box.inset(top=TILE_HEIGHT + GAP / 2), project, schedule)
    left, right = box.inset(top=GAP / 2).columns((1.1, 1), 1.5 * GAP)
    mine.paint_with_legend(canvas, left)
    if schedule.tasks:
        right = _cost_split(canvas, right, project, schedule)
        right = _due_dates(canvas, right, plan, right.height - _contents_height(contents))
    _contents(canvas, right, contents)


def paint_notices(canvas: Canvas, box: Box, project: Project, schedule: Schedule | None) -> Box:
    """Paint the status date and the project's standing warnings, and return the room left below them."""
    theme, note = canvas.theme, progress_note(project, schedule)
    notices = [(note, theme.late if schedule and schedule.status is None else theme.accent)] if note else []
    warnings = [f"Warning: {warning}" for warning in standing_warnings(project)]
    if len(warnings) > MAX_WARNINGS:
        warnings[MAX_WARNINGS - 1 :] = [
            f"{len(warnings) - MAX_WARNINGS + 1:,} more warnings: see the project's Problems"
        ]
    for text, colour in [*notices, *((warning, theme.warning) for warning in warnings)]:
        first, *rest = wrapped(text, box.width - 12, 8)
        lines = [first, " ".join(rest)] if rest else [first]
        canvas.boxes([box._replace(right=box.left + 3, bottom=box.top + LINE * len(lines))], colour)
        for row, line in enumerate(lines):
            canvas.text(box.left + 12, box.top + LINE * (row + 0.5), line, size=8, colour=colour, room=box.width - 12)
        box = box.inset(top=LINE * len(lines) + 3)
    return box


def _subtitle(project: Project) -> str:
    parts = ["Development plan"]
    if calendar := project.calendar:
        parts.append(f"starts {wording.start_text(project, 0)}")
        parts.append(f"works {_working_week(calendar.workdays)}")
        parts += [wording.counted(len(calendar.holidays), "holiday")] if calendar.holidays else []
    else:
        parts.append("in working days from the start")
    return " · ".join(parts)


def _working_week(workdays: Collection[str]) -> str:
    days = [day for day in WEEK if day in workdays]
    first, last = WEEK.index(days[0]), WEEK.index(days[-1])
    if len(days) == len(WEEK):
        return "every day"
    is_run = len(days) == last - first + 1 > 2
    return f"{DAY_NAMES[first]} to {DAY_NAMES[last]}" if is_run else ", ".join(day.capitalize() for day in days)


def _tiles(canvas: Canvas, box: Box, project: Project, schedule: Schedule) -> None:
    theme, late, dates = canvas.theme, days_late(project, schedule), len(project.due_times)
    if late:
        status = (
            "LATE",
            f"{len(late):,} of {dates:,} missed, by {wording.counted(sum(late.values()), 'day')} in total",
        )
    elif missed := len(late_costs(project, schedule)):
        status = (
            "On time",
            f"{dates - missed:,} of {dates:,} met; {wording.counted(missed, 'target')} missed, at a cost",
        )
    else:
        status = ("On time", f"{dates:,} of {dates:,} met" if dates else "nothing has a due date")
    end = wording.end_text(project, schedule.makespan) if schedule.tasks else "Finished"
    duration = (
        f"after {wording.counted(schedule.makespan, 'working day')}" if schedule.tasks else "nothing is left to do"
    )
    counts = ((schedule.drives, "heading"), (schedule.jobs, "job"), (schedule.transports, "transport"))
    work = ", ".join(wording.counted(len(items), noun) for items, noun in counts if items or noun == "heading")
    certificate = wording.certificate(schedule) or f"with {wording.counted(len(project.machines), 'machine')}"
    tiles = [
        ("Due dates", *status, theme.late if late else theme.good),
        ("Total cost", wording.money(schedule.cost.total, project.currency), certificate, theme.ink),
        ("Ends", end, duration, theme.ink),
        (
            "To drive" if schedule.status is None else "To drive, in all",
            wording.metres(round(project.metres_of(schedule.drives))),
            work,
            theme.ink,
        ),
    ]
    places = box.columns([1] * len(tiles), 10)
    canvas.boxes(places, theme.band)
    canvas.boxes([places[0]._replace(right=box.left + 3)], tiles[0][3])
    for (caption, figure, remark, colour), place in zip(tiles, places, strict=True):
        x, room = place.left + 12, place.width - 18
        canvas.text(x, place.top + 12, caption, size=8, colour=theme.muted)
        size = _size_to_fit(figure, room, 17, bold=True)
        canvas.text(x, place.top + 30, figure, size=size, colour=colour, bold=True, room=room)
        canvas.text(x, place.top + 50, remark, colour=theme.muted, room=room)


def _size_to_fit(figure: str, room: float, size: float, *, bold: bool = False) -> float:
    """Return the text size at which a figure fits, but at least half of `size`."""
    return size * max(0.5, room / max(room, width_of(figure, size, bold)))


def _caption(canvas: Canvas, box: Box, text: str) -> Box:
    canvas.text(box.left, box.top + 5, text, size=9.5, bold=True)
    return box.inset(top=CAPTION)


def _cost_split(canvas: Canvas, box: Box, project: Project, schedule: Schedule) -> Box:
    """Paint the parts of the cost, and return the room left below them."""
    box, cost = _caption(canvas, box, "Where the money goes"), schedule.cost
    keys = cost_keys(canvas.theme, with_late=cost.late > 0)
    parts = [getattr(cost, key.label) for key in keys]
    shares = [part / (cost.total or 1) for part in parts]
    edges = [box.left + box.width * share for share in accumulate(shares, initial=0.0)]
    canvas.boxes([(a, box.top, b, box.top + 12) for a, b in pairwise(edges)], [key.colour for key in keys])
    for key, part, share, place in zip(keys, parts, shares, box.inset(top=17).columns([1] * len(keys), 6), strict=True):
        legend(canvas, place, [key._replace(label=f"{key.label}, {share:.1%}")])
        money, room = wording.money(part, project.currency), place.width - 11
        canvas.text(place.left + 11, place.top + 18, money, size=_size_to_fit(money, room, 9), room=room)
    return box.inset(top=42 + GAP)


def _due_dates(canvas: Canvas, box: Box, plan: CheckedPlan, room: float) -> Box:
    table = due_dates_table(plan).without("machine", "late_cost")
    shown = table.rows[: max(0, min(MAX_DUE_DATES, int((room - CAPTION - 2 * GAP) / LISTED_ROW)))]
    if not shown:
        return box
    every = len(table.rows)
    box = _caption(canvas, box, "Due dates" if len(shown) == every else f"The tightest of {every:,} due dates")
    printed = PrintedTable(table._replace(rows=shown), box.width, most_lines=1)
    printed.paint(range(len(shown)), canvas, box.inset(top=-3))
    return box.inset(top=printed.header_height + sum(printed.heights) + GAP - 3)


def _contents_height(contents: Mapping[str, int]) -> float:
    return CAPTION + CONTENTS_ROW * math.ceil(min(len(contents), MAX_CHAPTERS) / 2)


def _contents(canvas: Canvas, box: Box, contents: Mapping[str, int]) -> None:
    """Paint the contents in two columns."""
    chapters = list(contents.items())[:MAX_CHAPTERS]
    half = math.ceil(len(chapters) / 2)
    for column, some in zip(
        _caption(canvas, box, "Contents").columns((1, 1), GAP), (chapters[:half], chapters[half:]), strict=True
    ):
        middles = [column.top + 5 + CONTENTS_ROW * row for row in range(len(some))]
        canvas.lines([[(column.left, y + 6.2), (column.right, y + 6.2)] for y in middles], canvas.theme.grid, 0.4)
        for (chapter, page), y in zip(some, middles, strict=True):
            canvas.text(column.left, y, chapter, room=column.width - 22)
            canvas.text(column.right, y, str(page), align="right")

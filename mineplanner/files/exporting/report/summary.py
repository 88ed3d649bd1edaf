"""The report's first page: all that a meeting needs if it reads no further."""

from collections.abc import Mapping
from itertools import accumulate, pairwise

from mineplanner.charts.costs import cost_keys
from mineplanner.charts.fonts import width_of
from mineplanner.charts.mine_map import MineMap
from mineplanner.charts.plot import legend
from mineplanner.charts.sheet import Box, Sheet
from mineplanner.charts.text import project_title
from mineplanner.files.exporting.report.listing import HEADER_HEIGHT, Listing
from mineplanner.files.exporting.report.lists import Lists
from mineplanner.model import wording
from mineplanner.model.calendar import WEEK
from mineplanner.model.figures import days_late
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule

HEAD_HEIGHT, TILE_HEIGHT, GAP, CAPTION = 54.0, 62.0, 16.0, 17.0
MOST_DUE_DATES = 9


def paint_summary(
    project: Project, schedule: Schedule, mine: MineMap, contents: Mapping[str, int], sheet: Sheet, box: Box
) -> None:
    sheet.text(box.left, box.top + 11, project_title(project), size=21, bold=True, room=box.width)
    sheet.text(box.left, box.top + 35, _subtitle(project, schedule), size=9, colour=sheet.theme.muted, room=box.width)
    _tiles(
        sheet, box._replace(top=box.top + HEAD_HEIGHT, bottom=box.top + HEAD_HEIGHT + TILE_HEIGHT), project, schedule
    )
    left, right = box.inset(top=HEAD_HEIGHT + TILE_HEIGHT + GAP).columns((1.1, 1), 1.5 * GAP)
    mine.paint_with_legend(sheet, left)
    if schedule.tasks:
        right = _due_dates(sheet, _cost_split(sheet, right, project, schedule), project, schedule)
    _contents(sheet, right, contents)


def _subtitle(project: Project, schedule: Schedule) -> str:
    parts = ["Development plan"]
    if calendar := project.calendar:
        days = [day.capitalize() for day in WEEK if day in calendar.workdays]
        parts.append(f"starts {wording.start_text(project, 0)}")
        parts.append("works every day" if len(days) == len(WEEK) else f"works {', '.join(days)}")
        parts += [wording.counted(len(calendar.holidays), "holiday")] if calendar.holidays else []
    else:
        parts.append("in working days from the start")
    return " · ".join([*parts, wording.ORIGINS[schedule.origin]] if schedule.origin else parts)


def _tiles(sheet: Sheet, box: Box, project: Project, schedule: Schedule) -> None:
    theme, late, dates = sheet.theme, days_late(project, schedule), len(project.due_times)
    if late:
        status = ("LATE", f"{len(late):,} of {dates:,} missed, by {wording.counted(sum(late.values()), 'day')} in all")
    else:
        status = ("On time", f"{dates:,} of {dates:,} met" if dates else "no heading has a due date")
    end = wording.end_text(project, schedule.makespan) if schedule.tasks else "Finished"
    duration = (
        f"after {wording.counted(schedule.makespan, 'working day')}" if schedule.tasks else "nothing is left to drive"
    )
    counts = ((schedule.drives, "heading"), (schedule.transports, "transport"))
    work = ", ".join(wording.counted(len(items), noun) for items, noun in counts)
    promise = wording.certificate(schedule) or f"with {wording.counted(len(project.machines), 'machine')}"
    tiles = [
        ("Due dates", *status, theme.late if late else theme.good),
        ("Total cost", wording.money(schedule.cost.total, project.currency), promise, theme.ink),
        ("Ends", end, duration, theme.ink),
        ("To drive", wording.metres(round(project.metres_of(schedule.drives))), work, theme.ink),
    ]
    places = box.columns([1] * len(tiles), 10)
    sheet.boxes(places, theme.band)
    sheet.boxes([places[0]._replace(right=box.left + 3)], tiles[0][3])
    for (caption, figure, remark, colour), place in zip(tiles, places, strict=True):
        x, room = place.left + 12, place.width - 18
        sheet.text(x, place.top + 12, caption, size=8, colour=theme.muted)
        size = min(17.0, 17 * room / max(room, width_of(figure, 17, bold=True)))
        sheet.text(x, place.top + 30, figure, size=max(9.0, size), colour=colour, bold=True, room=room)
        sheet.text(x, place.top + 50, remark, colour=theme.muted, room=room)


def _caption(sheet: Sheet, box: Box, text: str) -> Box:
    sheet.text(box.left, box.top + 5, text, size=9.5, bold=True)
    return box.inset(top=CAPTION)


def _cost_split(sheet: Sheet, box: Box, project: Project, schedule: Schedule) -> Box:
    """Like the other parts of the column, returns the room left below it."""
    box, keys, cost = _caption(sheet, box, "Where the money goes"), cost_keys(sheet.theme), schedule.cost
    parts = (cost.driving, cost.transport, cost.idle)
    shares = [part / (cost.total or 1) for part in parts]
    edges = [box.left + box.width * share for share in accumulate(shares, initial=0.0)]
    sheet.boxes([(a, box.top, b, box.top + 12) for a, b in pairwise(edges)], [key.colour for key in keys])
    for key, part, share, place in zip(keys, parts, shares, box.inset(top=17).columns((1, 1, 1), 6), strict=True):
        legend(sheet, place, [key._replace(label=f"{key.label}, {share:.1%}")])
        sheet.text(
            place.left + 11, place.top + 18, wording.money(part, project.currency), size=9, room=place.width - 11
        )
    return box.inset(top=42 + GAP)


def _due_dates(sheet: Sheet, box: Box, project: Project, schedule: Schedule) -> Box:
    every = Lists(project, schedule).due_rows()
    if not every:
        return box
    rows = [(name, *rest) for name, _, *rest in every[:MOST_DUE_DATES]]
    box = _caption(sheet, box, "Due dates" if len(rows) == len(every) else f"The tightest of {len(every):,} due dates")
    late = range(len(days_late(project, schedule)))
    listing = Listing(("Heading", ">Due", ">Finished", ">Margin"), rows, box.width, alarms=late, most_lines=1)
    listing.paint(range(len(rows)), sheet, box.inset(top=-3))
    return box.inset(top=HEADER_HEIGHT + sum(listing.heights) + GAP - 3)


def _contents(sheet: Sheet, box: Box, contents: Mapping[str, int]) -> None:
    box = _caption(sheet, box, "Contents")
    middles = [box.top + 5 + 12.5 * row for row in range(len(contents))]
    sheet.lines([[(box.left, y + 6.2), (box.right, y + 6.2)] for y in middles], sheet.theme.grid, 0.4)
    for (chapter, page), y in zip(contents.items(), middles, strict=True):
        sheet.text(box.left, y, chapter)
        sheet.text(box.right, y, str(page), align="right")

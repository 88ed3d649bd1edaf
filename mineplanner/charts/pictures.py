"""The Gantt chart and the map as pictures of their own, each as large as its content needs."""

from collections.abc import Callable, Sequence

from matplotlib.figure import Figure

from mineplanner.charts.gantt import HEADER, HEADING_ROW, MACHINE_ROW, Gantt
from mineplanner.charts.mine_map import MARGIN as MAP_MARGIN
from mineplanner.charts.mine_map import MineMap
from mineplanner.charts.palette import LIGHT
from mineplanner.charts.plot import Key, legend, legend_height
from mineplanner.charts.sheet import Box, Sheet, show
from mineplanner.charts.style import new_figure
from mineplanner.charts.text import headline, project_title
from mineplanner.model.figures import due_slack
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule

MARGIN, TITLE, GAP = 22.0, 44.0, 14.0
NARROWEST, WIDEST_GANTT, WIDEST_MAP = 800.0, 1400.0, 2400.0
MOST_HEADING_ROWS = 40
# The room in which a bar or a heading can usually hold its name.
NAMED_LENGTH = 42.0


def gantt_picture(project: Project, schedule: Schedule) -> Figure:
    """A row for each machine. Below them, one for each heading, or in a larger mine for the tightest due dates."""
    if not schedule.tasks:
        return _picture(project, schedule, (NARROWEST, 40), [], lambda sheet, box: None)
    gantt, machines = Gantt(project, schedule), [machine.id for machine in project.machines]
    headings, caption = _headings_to_show(project, schedule)
    upper = HEADER + MACHINE_ROW * len(machines)
    lower = 2 * GAP + HEADER + HEADING_ROW * len(headings) if headings else 0
    width = min(WIDEST_GANTT, max(NARROWEST, NAMED_LENGTH * max(len(schedule.tasks_of(name)) for name in machines)))

    def paint(sheet: Sheet, box: Box) -> None:
        gantt.paint_machines(sheet, box, machines)
        if headings:
            sheet.text(box.left, box.top + upper + 1.4 * GAP, caption, size=9, bold=True)
            gantt.paint_headings(sheet, box.inset(top=upper + 2 * GAP), headings)

    return _picture(project, schedule, (width, upper + lower), gantt.keys(LIGHT), paint)


def map_picture(project: Project, schedule: Schedule | None, mine: MineMap) -> Figure:
    longest = max(mine.extent.width, mine.extent.height, 1.0)
    scale = min(WIDEST_MAP, max(0.75 * NARROWEST, NAMED_LENGTH * longest / mine.typical_length)) / longest
    width, height = (side * scale + 2 * MAP_MARGIN for side in (mine.extent.width, mine.extent.height))
    return _picture(project, schedule, (max(width, NARROWEST), max(height, 200)), mine.keys(LIGHT), mine.paint)


def _headings_to_show(project: Project, schedule: Schedule) -> tuple[list[str], str]:
    if len(schedule.drives) <= MOST_HEADING_ROWS:
        return list(schedule.drives), "Headings"
    slack = due_slack(project, schedule)
    tightest = set(sorted(slack, key=slack.__getitem__)[:MOST_HEADING_ROWS])
    which = f"The {len(tightest)} tightest of {len(slack):,} due dates"
    caption = which if len(tightest) < len(slack) else "Headings with a due date"
    return [name for name in schedule.drives if name in tightest], caption


def _picture(
    project: Project,
    schedule: Schedule | None,
    size: tuple[float, float],
    keys: Sequence[Key],
    paint_body: Callable[[Sheet, Box], None],
) -> Figure:
    body = Box(MARGIN, MARGIN + TITLE, MARGIN + size[0], MARGIN + TITLE + size[1])

    def paint(sheet: Sheet) -> None:
        colour = sheet.theme.late if schedule and not schedule.admissible else sheet.theme.muted
        sheet.text(MARGIN, MARGIN + 7, project_title(project), size=14, bold=True, room=body.width)
        sheet.text(MARGIN, MARGIN + 26, headline(project, schedule), size=9, colour=colour, room=body.width)
        paint_body(sheet, body)
        legend(sheet, body._replace(top=body.bottom + GAP / 2), keys)

    figure = new_figure(body.right + MARGIN, body.bottom + GAP / 2 + legend_height(keys, body.width) + MARGIN)
    show(figure, LIGHT, paint)
    return figure

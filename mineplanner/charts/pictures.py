"""The Gantt chart and the map as pictures of their own, each as large as its content needs."""

from collections.abc import Callable, Sequence, Sized
from functools import partial
from itertools import accumulate
from typing import NamedTuple

from matplotlib.figure import Figure

from mineplanner.charts.canvas import Box, Canvas, new_figure, paint_figure
from mineplanner.charts.gantt import HEADER, RESOURCE_ROW, WORK_ROW, Gantt
from mineplanner.charts.labels import headline, progress_note, project_title
from mineplanner.charts.mine_map import MARGIN as MAP_MARGIN
from mineplanner.charts.mine_map import MineMap
from mineplanner.charts.palette import LIGHT
from mineplanner.charts.plot import Key, legend, legend_height
from mineplanner.model.figures import due_margins
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule

MARGIN, TITLE, GAP = 22.0, 44.0, 14.0
NARROWEST, WIDEST_GANTT, WIDEST_MAP = 800.0, 1400.0, 2400.0
MAX_WORK_ROWS, MAX_RESOURCE_ROWS = 40, 12
# The room in which a bar or a heading can usually hold its name.
NAMED_LENGTH = 42.0


class _Part(NamedTuple):
    """Some rows of the Gantt picture, under their own time scale."""

    caption: str
    rows: Sequence[str]
    height: float
    paint: Callable[[Canvas, Box, Sequence[str]], None]


def gantt_picture(project: Project, schedule: Schedule) -> Figure:
    """Return a picture with a row for each machine, and below them the jobs, the resources and the headings.

    Of many headings, it shows those with the tightest due dates.
    """
    if not schedule.tasks:
        return _picture(project, schedule, (NARROWEST, 40), [], lambda canvas, box: None)
    gantt, machines = Gantt(project, schedule), list(project.machine_by_id)
    jobs, resources = list(schedule.jobs)[:MAX_WORK_ROWS], list(gantt.loads)[:MAX_RESOURCE_ROWS]
    headings, caption = _headings_to_show(project, schedule)
    parts = [
        _Part("", machines, sum(map(gantt.machine_row, machines)), gantt.paint_machines),
        _Part(
            _partial_caption("Jobs", jobs, schedule.jobs),
            jobs,
            WORK_ROW * len(jobs),
            partial(gantt.paint_work, title="Job"),
        ),
        _Part(
            _partial_caption("Resources", resources, gantt.loads),
            resources,
            RESOURCE_ROW * len(resources),
            gantt.paint_resources,
        ),
        _Part(caption, headings, WORK_ROW * len(headings), gantt.paint_work),
    ]
    parts = [part for part in parts if part.rows]
    tops = list(accumulate((HEADER + part.height + 2 * GAP * bool(part.caption) for part in parts), initial=0.0))
    bars = max((len(schedule.tasks_of(name)) / project.type_of(name).faces for name in machines), default=0)

    def paint(canvas: Canvas, box: Box) -> None:
        for part, top in zip(parts, tops, strict=False):
            canvas.text(box.left, box.top + top + 1.4 * GAP, part.caption, size=9, bold=True)
            part.paint(canvas, box.inset(top=top + 2 * GAP * bool(part.caption)), part.rows)

    keys = [*gantt.machine_keys(LIGHT), *gantt.work_keys(LIGHT, jobs), *gantt.resource_keys(LIGHT) * bool(resources)]
    size = (min(WIDEST_GANTT, max(NARROWEST, NAMED_LENGTH * bars)), tops[-1])
    return _picture(project, schedule, size, list(dict.fromkeys(keys)), paint)


def map_picture(project: Project, schedule: Schedule | None, mine: MineMap) -> Figure:
    longest = max(mine.extent.width, mine.extent.height, 1.0)
    scale = min(WIDEST_MAP, max(0.75 * NARROWEST, NAMED_LENGTH * longest / mine.typical_length)) / longest
    width, height = (side * scale + 2 * MAP_MARGIN for side in (mine.extent.width, mine.extent.height))
    return _picture(project, schedule, (max(width, NARROWEST), max(height, 200)), mine.keys(LIGHT), mine.paint)


def _partial_caption(caption: str, shown: Sized, every: Sized) -> str:
    return caption if len(shown) == len(every) else f"{caption}: the first {len(shown)} of {len(every):,}"


def _headings_to_show(project: Project, schedule: Schedule) -> tuple[list[str], str]:
    if len(schedule.drives) <= MAX_WORK_ROWS:
        return list(schedule.drives), "Headings"
    margins = {name: days for name, days in due_margins(project, schedule).items() if name in schedule.drives}
    tightest = set(sorted(margins, key=margins.__getitem__)[:MAX_WORK_ROWS])
    which = f"The {len(tightest)} tightest of {len(margins):,} due dates"
    caption = which if len(tightest) < len(margins) else "Headings with a due date"
    return [name for name in schedule.drives if name in tightest], caption


def _picture(
    project: Project,
    schedule: Schedule | None,
    size: tuple[float, float],
    keys: Sequence[Key],
    paint_body: Callable[[Canvas, Box], None],
) -> Figure:
    note = progress_note(project, schedule)
    top = MARGIN + TITLE + GAP * bool(note)
    body = Box(MARGIN, top, MARGIN + size[0], top + size[1])

    def paint(canvas: Canvas) -> None:
        colour = canvas.theme.late if schedule and not schedule.admissible else canvas.theme.muted
        canvas.text(MARGIN, MARGIN + 7, project_title(project), size=14, bold=True, room=body.width)
        canvas.text(MARGIN, MARGIN + 26, headline(project, schedule), size=9, colour=colour, room=body.width)
        colour = canvas.theme.late if schedule and schedule.status is None else canvas.theme.ink
        canvas.text(MARGIN, MARGIN + 26 + GAP, note, size=9, colour=colour, room=body.width)
        paint_body(canvas, body)
        legend(canvas, body._replace(top=body.bottom + GAP / 2), keys)

    figure = new_figure(body.right + MARGIN, body.bottom + GAP / 2 + legend_height(keys, body.width) + MARGIN)
    paint_figure(figure, LIGHT, paint)
    return figure

"""CPU time and peak memory of every export and report, in mines of growing size: `[HEADINGS]... [FILE]...`

The wait is the longest time between two reports of progress, which is how long Cancel may take.
"""

import datetime as dt
import math
import multiprocessing
import sys
import tempfile
import time
from functools import partial
from itertools import pairwise
from pathlib import Path
from timeit import repeat
from typing import Any

from msgspec.structs import replace

from mineplanner.files.exporting import ReportOptions, export
from mineplanner.model.calendar import WEEK, Calendar
from mineplanner.model.edits.generators import room_grid
from mineplanner.model.figures import assess
from mineplanner.model.fleet import DEFAULT_TYPES, Machine
from mineplanner.model.jobs import Job, Resource
from mineplanner.model.project import Project
from mineplanner.model.schedule import JobTask, Schedule

SIZES = (200, 2000, 10_000)
MACHINES = 12
FILES: dict[str, dict[str, Any]] = {
    **{name: {} for name in ("plan.json", "plan.csv", "plan.xlsx", "plan.xml", "plan.dxf", "gantt.png", "plan.pdf")},
    "map.png": {"view": "map"},
    "full.pdf": {"full": True},
    **{f"months.{end}": {"report": ReportOptions("month")} for end in ("csv", "xlsx", "dxf")},
    "years.pdf": {"report": ReportOptions("year")},
    "ahead.pdf": {"report": ReportOptions(look_ahead=4)},
}


def planned(headings: int) -> tuple[Project, Schedule]:
    """Return a grid in ten districts, with tonnes to hoist, a date on every tenth heading, and some jobs."""
    from mineplanner.search.preview import Previewer

    side = int(math.sqrt(headings / 2) + 0.5)
    grid = room_grid(entries=side, crosscuts=(headings + side) // (2 * side - 1), entry_spacing=40, crosscut_spacing=50)
    access, days = grid.crossings[0], headings / MACHINES * 10
    project = replace(
        grid,
        calendar=Calendar(dt.date(2026, 1, 5), WEEK[:5]),
        crossings=(replace(access, access=True), *grid.crossings[1:]),
        headings=tuple(
            replace(
                each,
                due=None if row % 10 else days,
                uses={"hoist": 3e3},
                attributes={"area": str(row * 10 // headings)},
            )
            for row, each in enumerate(grid.headings)
        ),
        resources=(Resource("hoist", "t", per_day=True),),
        machine_types=DEFAULT_TYPES,
        machines=tuple(Machine(f"M{row}", DEFAULT_TYPES[row % 2].id, access.id) for row in range(MACHINES)),
    )
    drives = Previewer(project).plan(project.criterion)
    developed = list(drives.drives.values())[::50]
    project = replace(
        project, jobs=tuple(Job(f"Stope {each.heading}", 30, after=(each.heading,)) for each in developed)
    )
    jobs = (JobTask(f"Stope {each.heading}", each.end, each.end + 30) for each in developed)
    return project, assess(project, (*drives.tasks, *jobs))


def measure(project: Project, schedule: Schedule, name: str) -> str:
    """Runs in a process of its own, so that the time and the peak are this export's, libraries included."""
    with tempfile.TemporaryDirectory() as folder:
        path, times = Path(folder, name), [time.process_time()]
        export(project, schedule, path, on_progress=lambda _: times.append(time.process_time()), **FILES[name])
        times.append(time.process_time())
        wait = max(after - before for before, after in pairwise(times))
        return f"{times[-1] - times[0]:6.2f} s, wait {wait:4.1f} s, {peak_megabytes():4.0f} MB"


def peak_megabytes() -> float:
    """Linux only: the portable figure, `ru_maxrss`, inherits the parent's peak."""
    if sys.platform != "linux":
        return float("nan")
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024


def costs_chart(project: Project, schedule: Schedule) -> None:
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    from mineplanner.charts.cost_charts import draw_costs

    canvas = FigureCanvasAgg(Figure(figsize=(1100 / 96, 230 / 96), dpi=96))
    draw_costs(canvas.figure, project, schedule)
    canvas.draw()


def main(words: list[str]) -> None:
    plans = [planned(size) for size in [int(word) for word in words if word.isdigit()] or SIZES]
    print(f"{'':12}", *(f"{len(project.headings):21,} headings" for project, _ in plans))
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for name in [word for word in words if not word.isdigit()] or FILES:
            print(f"{name:12}", *(f"{pool.apply(measure, (*plan, name)):>30}" for plan in plans), flush=True)
    redraws = (min(repeat(partial(costs_chart, *plan), timer=time.process_time, number=1)) for plan in plans)
    print(f"{'Costs chart':12}", *(f"{1000 * seconds:27.0f} ms" for seconds in redraws))


if __name__ == "__main__":
    main(sys.argv[1:])

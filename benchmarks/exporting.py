"""CPU time and peak memory of every export, and CPU time of the window's Costs chart, at 200 and 2,000 headings."""

import datetime as dt
import multiprocessing
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from timeit import repeat

from msgspec.structs import replace

from mineplanner.files.exporting import export
from mineplanner.files.project_file import load_project
from mineplanner.model.calendar import WEEK, Calendar
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule

INSTANCES = ("levels-201-busy", "mesh-2000-busy")
FILES = ("plan.json", "plan.csv", "plan.xlsx", "plan.xml", "plan.dxf", "gantt.png", "map.png", "gantt.svg", "plan.pdf")


def planned(name: str) -> tuple[Project, Schedule]:
    from mineplanner.search.preview import Previewer

    project = load_project(Path(__file__).parent / "instances" / f"{name}.mineplan")
    project = replace(project, calendar=Calendar(dt.date(2026, 1, 5), WEEK[:5]))
    return project, Previewer(project).plan(project.criterion)


def measure(project: Project, schedule: Schedule, name: str) -> str:
    """Runs in a process of its own, so that the peak is this export's, libraries included."""
    with tempfile.TemporaryDirectory() as folder:
        path, start = Path(folder, name), time.process_time()
        export(project, schedule, path, view="map" if name.startswith("map") else None)
        return f"{time.process_time() - start:6.2f} s {peak_megabytes():5.0f} MB {path.stat().st_size / 1e3:7,.0f} kB"


def peak_megabytes() -> float:
    """Linux only: the portable figure, `ru_maxrss`, inherits the parent's peak."""
    if sys.platform != "linux":
        return float("nan")
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024


def costs_chart(project: Project, schedule: Schedule) -> None:
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    from mineplanner.charts.costs import draw_costs

    canvas = FigureCanvasAgg(Figure(figsize=(1100 / 96, 230 / 96), dpi=96))
    draw_costs(canvas.figure, project, schedule)
    canvas.draw()


def main() -> None:
    plans = [planned(name) for name in INSTANCES]
    print(f"{'':12}", *(f"{name:>30}" for name in INSTANCES))
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for name in FILES:
            print(f"{name:12}", *(f"{pool.apply(measure, (*plan, name)):>30}" for plan in plans), flush=True)
    redraws = (min(repeat(partial(costs_chart, *plan), timer=time.process_time, number=1)) for plan in plans)
    print(f"{'Costs chart':12}", *(f"{1000 * seconds:27.0f} ms" for seconds in redraws))


if __name__ == "__main__":
    main()

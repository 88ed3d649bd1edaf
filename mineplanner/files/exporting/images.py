"""The Gantt chart and the maps as PNG and SVG files."""

import io
import math
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from mineplanner.charts.canvas import canvas_artists
from mineplanner.charts.mine_map import MineMap
from mineplanner.charts.pictures import gantt_picture, map_picture
from mineplanner.charts.progress_map import ProgressMap
from mineplanner.files.exporting.request import ExportRequest, OnProgress, ignore_progress, tracked
from mineplanner.files.storage import StrPath, write_bytes

SHARP_DPI = 200
MAX_PIXELS = 20_000_000
MAX_PERIODS_ON_MAP = 36


def save_figure(figure: Figure, path: StrPath, on_progress: OnProgress = ignore_progress) -> None:
    """Save a figure in the format that the extension names. A very large one gets fewer pixels per inch."""
    dpi = min(SHARP_DPI, int(math.sqrt(MAX_PIXELS / figure.get_size_inches().prod())))
    on_progress(0.1)
    for artist in canvas_artists(figure):
        artist.label_filter = partial(tracked, on_progress=on_progress, first=0.4, last=0.9)
    # In memory first: where a write fails, matplotlib's own tidying up fails too, and hides the cause.
    content = io.BytesIO()
    # The figure's own box, whatever the user's matplotlibrc says about cropping.
    figure.savefig(content, format=Path(path).suffix[1:].lower(), dpi=dpi, bbox_inches=figure.bbox_inches)
    on_progress(1.0)
    write_bytes(path, content.getvalue())


def write_picture(request: ExportRequest) -> None:
    """Write the view that is asked for; by default the Gantt chart of a plan, or the map of a mine."""
    project, schedule, view = request.project, request.schedule, request.view
    if schedule and view in (None, "gantt"):
        figure = gantt_picture(project, schedule)
    else:
        figure = map_picture(project, schedule, MineMap(project, schedule, in_3d=view == "3d"))
    save_figure(figure, request.path, request.on_progress)


def write_progress_map(request: ExportRequest) -> None:
    project, schedule = request.project, request.required_plan.schedule
    periods = request.options.period_report(project, schedule, MAX_PERIODS_ON_MAP).periods
    mine = ProgressMap(project, schedule, periods, in_3d=request.view == "3d")
    save_figure(map_picture(project, schedule, mine), request.path, request.on_progress)

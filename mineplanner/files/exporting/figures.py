"""Saving figures as PNG, SVG and PDF."""

import io
import math
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from mineplanner.charts.sheet import drawings_in
from mineplanner.files.exporting.tracking import OnProgress, ignore_progress, tracked
from mineplanner.files.storage import StrPath, write_bytes

SHARP_DPI = 200
MOST_PIXELS = 20_000_000


def save_figure(figure: Figure, path: StrPath, on_progress: OnProgress = ignore_progress) -> None:
    """In the format that the extension names. A very large picture gets fewer pixels per inch, to bound its memory."""
    dpi = min(SHARP_DPI, int(math.sqrt(MOST_PIXELS / figure.get_size_inches().prod())))
    # In memory first: where a write fails, matplotlib's own tidying up fails too, and hides the cause.
    on_progress(0.1)
    for drawing in drawings_in(figure):
        drawing.written = partial(tracked, on_progress=on_progress, first=0.4, last=0.9)
    content = io.BytesIO()
    # The figure's own box, whatever the user's matplotlibrc says about cropping.
    figure.savefig(content, format=Path(path).suffix[1:].lower(), dpi=dpi, bbox_inches=figure.bbox_inches)
    on_progress(1.0)
    write_bytes(path, content.getvalue())

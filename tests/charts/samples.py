"""Figures and a search history to draw."""

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from mineplanner.model.schedule import Cost
from mineplanner.search.results import History, Improvement, Trajectory


def blank_figure(width=1100, height=230):
    figure = Figure(figsize=(width / 96, height / 96), dpi=96)
    FigureCanvasAgg(figure)
    return figure


def pixels_of(figure):
    figure.canvas.draw()
    return np.asarray(figure.canvas.buffer_rgba())[..., :3]


def trajectory(number, cost, *, late=0, abandoned=False, best=False, weight=1.0):
    weights = (weight, 1, 1, 1, 1, 1)
    return Trajectory(number, number / 10, weights, "", "", Cost(cost, 0, 0, cost), late, late, abandoned, best, None)


HISTORY = History(
    (
        trajectory(1, 900, late=2, best=True),
        trajectory(2, 1500, best=True),
        trajectory(3, 300, abandoned=True),
        trajectory(4, 1000, best=True, weight=2.75),
    ),
    (Improvement(0.5, 10, 990, 0), Improvement(0.9, 50, 950, 0)),
    trajectory_count=4,
)

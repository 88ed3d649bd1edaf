"""SHIM"""

# ruff: noqa
# fmt: off
from mineplanner.charts.canvas import Box as Box
from mineplanner.charts.canvas import Label as Label
from mineplanner.charts.canvas import Canvas as Sheet
from mineplanner.charts.canvas import TEXT_SIZE as TEXT_SIZE
from mineplanner.charts.canvas import paint_figure as show
from mineplanner.charts.canvas import take_labels as take_labels
__all__ = ['Box', 'Label', 'Sheet', 'TEXT_SIZE', 'show', 'take_labels']

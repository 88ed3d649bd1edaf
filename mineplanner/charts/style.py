"""SHIM"""

# ruff: noqa
# fmt: off
from mineplanner.charts.canvas import new_figure as new_figure
__all__ = ['new_figure']

"""SHIM"""

# ruff: noqa
# fmt: off
from mineplanner.charts.search_chart import SearchChart as SearchChart
from mineplanner.charts.search_chart import draw_search as draw_search
__all__ = ['SearchChart', 'draw_search']

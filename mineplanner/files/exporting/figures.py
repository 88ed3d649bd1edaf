"""SHIM"""

# ruff: noqa
# fmt: off
from mineplanner.files.exporting.images import save_figure as save_figure
__all__ = ['save_figure']

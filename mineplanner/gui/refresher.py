"""Moved."""

# ruff: noqa
from mineplanner.gui.widgets.refresher import Refresher as Refresher

__all__ = [
    "Refresher",
]

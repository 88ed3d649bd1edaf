"""Moved."""

# ruff: noqa
from mineplanner.gui.widgets.notices import Notices as Notices

__all__ = [
    "Notices",
]

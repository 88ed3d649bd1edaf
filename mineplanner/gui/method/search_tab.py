"""Moved."""

# ruff: noqa
from mineplanner.gui.tabs.search import SearchTab as SearchTab

__all__ = [
    "SearchTab",
]

"""Moved."""

# ruff: noqa
from mineplanner.gui.widgets.painting import painter_on as painter_on
from mineplanner.gui.widgets.painting import reporting_errors as reporting_errors

__all__ = [
    "painter_on",
    "reporting_errors",
]

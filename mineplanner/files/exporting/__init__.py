"""Writes plans, mines and reports in other programs' formats. `formats` lists them, and loads each when needed."""

from mineplanner.files.exporting.formats import FORMATS, VIEWS, check_export, dated, export, formats_for, needs_start
from mineplanner.files.exporting.request import ReportOptions, View

__all__ = ["FORMATS", "VIEWS", "ReportOptions", "View", "check_export", "dated", "export", "formats_for", "needs_start"]

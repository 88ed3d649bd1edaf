"""Plans and mines in other programs' formats. A format's libraries are loaded only when it is written."""

from mineplanner.files.exporting.formats import FORMATS, VIEWS, View, check_export, export, needs_start

__all__ = ["FORMATS", "VIEWS", "View", "check_export", "export", "needs_start"]

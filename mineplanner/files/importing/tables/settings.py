"""SHIM"""

# ruff: noqa
# fmt: off
from mineplanner.files.importing.completion import with_calendar as with_calendar
__all__ = ['with_calendar']

"""SHIM"""

# ruff: noqa
# fmt: off
from mineplanner.files.importing.tables.cells import split_lag as split_lag
__all__ = ['split_lag']

"""SHIM"""

# ruff: noqa
# fmt: off
from mineplanner.files.importing.tables.schema import TABLE_FIELDS as FIELDS
__all__ = ['FIELDS']

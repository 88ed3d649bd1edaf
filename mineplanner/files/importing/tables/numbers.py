"""SHIM"""

# ruff: noqa
# fmt: off
from mineplanner.files.importing.tables.parsing import number_readings as number_readings
from mineplanner.files.importing.tables.parsing import split_unit as split_unit
__all__ = ['number_readings', 'split_unit']

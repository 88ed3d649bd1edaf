"""SHIM"""

# ruff: noqa
# fmt: off
from mineplanner.files.importing.tables.parsing import date_readings as date_readings
from mineplanner.files.importing.tables.parsing import lacks_a_part as lacks_a_part
__all__ = ['date_readings', 'lacks_a_part']

"""SHIM"""

# ruff: noqa
# fmt: off
from mineplanner.files.exporting.checked_plan import CheckedPlan as JudgedPlan
from mineplanner.files.exporting.checked_plan import reassessed_plan as with_todays_figures
__all__ = ['JudgedPlan', 'with_todays_figures']

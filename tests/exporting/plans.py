"""SHIM"""

# ruff: noqa
# fmt: off
from tests.files.exporting.plans import star as star
from tests.files.exporting.plans import stoping as stoping
from tests.files.exporting.plans import tee_in_progress as tee_in_progress
__all__ = ['star', 'stoping', 'tee_in_progress']

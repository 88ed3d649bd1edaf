"""SHIM"""

# ruff: noqa
# fmt: off
from mineplanner.files.importing.topology import parts_of as parts_of
__all__ = ['parts_of']

"""SHIM"""

# ruff: noqa
# fmt: off
from mineplanner.files.importing.options import TableOptions as TableOptions
__all__ = ['TableOptions']

"""SHIM"""

# ruff: noqa
# fmt: off
from mineplanner.files.importing.importer import Importer as Importer
__all__ = ['Importer']

"""SHIM"""

# ruff: noqa
# fmt: off
from mineplanner.files.importing.importer import Importer as Importer
from mineplanner.files.importing.importer import Preview as Preview
__all__ = ['Importer', 'Preview']

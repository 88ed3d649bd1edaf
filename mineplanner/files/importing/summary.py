"""SHIM"""

# ruff: noqa
# fmt: off
from mineplanner.files.importing.import_report import counts_text as counts_text
from mineplanner.files.importing.import_report import layers_text as layers_text
from mineplanner.files.importing.import_report import size_text as size_text
__all__ = ['counts_text', 'layers_text', 'size_text']

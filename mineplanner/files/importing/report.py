"""SHIM"""

# ruff: noqa
# fmt: off
from mineplanner.files.importing.import_report import Note as Note
from mineplanner.files.importing.import_report import NoteKind as NoteKind
from mineplanner.files.importing.import_report import ImportReport as Report
__all__ = ['Note', 'NoteKind', 'Report']

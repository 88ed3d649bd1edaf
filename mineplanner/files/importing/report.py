"""SHIM"""

# ruff: noqa
# fmt: off
from mineplanner.files.importing.import_report import Layer as Layer
from mineplanner.files.importing.import_report import Note as Note
from mineplanner.files.importing.import_report import NoteKind as NoteKind
from mineplanner.files.importing.import_report import Offer as Offer
from mineplanner.files.importing.import_report import ImportReport as Report
from mineplanner.files.importing.import_report import Revision as Revision
from mineplanner.files.importing.import_report import SheetUse as SheetUse
__all__ = ['Layer', 'Note', 'NoteKind', 'Offer', 'Report', 'Revision', 'SheetUse']

"""Moved."""

from mineplanner.gui.importing.import_actions import ImportActions

Importing = ImportActions

"""Moved."""

from mineplanner.model.edits.items import LIST_OF as LIST_OF

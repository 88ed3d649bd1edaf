"""Moved."""

from mineplanner.model.project import with_saved_plan as with_saved_plan

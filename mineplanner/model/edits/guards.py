"""Moved."""

from mineplanner.model.edits.validation import extended as extended
from mineplanner.model.edits.validation import in_range as in_range
from mineplanner.model.edits.validation import point_in_range as point_in_range
from mineplanner.model.edits.validation import record_in_range as record_in_range

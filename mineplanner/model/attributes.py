"""Moved."""

from mineplanner.model.project import attribute_values as attribute_values
from mineplanner.model.project import natural_order as natural_order

"""Moved."""

from mineplanner.model.problems import MIN_GROUP_SIZE as MIN_GROUP_SIZE
from mineplanner.model.problems import grouped as grouped

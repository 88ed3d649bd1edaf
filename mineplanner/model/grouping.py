"""Moved."""

from mineplanner.model.problems import FEWEST_GROUPED as FEWEST_GROUPED
from mineplanner.model.problems import grouped as grouped

"""Moved."""

from mineplanner.model.comparison import IRRELEVANT_FIELDS as IRRELEVANT_FIELDS
from mineplanner.model.comparison import same_problem as same_problem

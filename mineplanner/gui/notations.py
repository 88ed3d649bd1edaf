"""Moved."""

from mineplanner.gui.widgets.notations import moment_notation as moment_notation
from mineplanner.gui.widgets.notations import number_notation as number_notation

"""Moved."""

from mineplanner.gui.widgets.fields import DateField as DateField
from mineplanner.gui.widgets.fields import Field as Field
from mineplanner.gui.widgets.fields import MomentField as MomentField
from mineplanner.gui.widgets.fields import NumberField as NumberField
from mineplanner.gui.widgets.fields import as_sentence as as_sentence
from mineplanner.gui.widgets.fields import named as named

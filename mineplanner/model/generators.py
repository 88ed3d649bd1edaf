"""Moved."""

from mineplanner.model.edits.generators import longwall_panels as longwall_panels
from mineplanner.model.edits.generators import raise_ as raise_
from mineplanner.model.edits.generators import room_grid as room_grid
from mineplanner.model.edits.generators import shaft as shaft
from mineplanner.model.edits.generators import spiral_ramp as spiral_ramp

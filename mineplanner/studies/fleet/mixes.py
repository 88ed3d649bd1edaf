"""Moved."""

from mineplanner.studies.fleet_study import Ranges as Ranges
from mineplanner.studies.fleet_study import count_mixes as count_mixes
from mineplanner.studies.fleet_study import machines_of as machines_of
from mineplanner.studies.fleet_study import present_counts as present_counts
from mineplanner.studies.fleet_study import usual_ranges as usual_ranges
from mineplanner.studies.fleet_study import with_mix as with_mix

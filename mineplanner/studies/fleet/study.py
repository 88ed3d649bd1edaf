"""Moved."""

from mineplanner.studies.fleet_study import FleetStudy as FleetStudy
from mineplanner.studies.fleet_study import Mix as Mix
from mineplanner.studies.fleet_study import Verdict as Verdict
from mineplanner.studies.fleet_study import compare_fleets as compare_fleets

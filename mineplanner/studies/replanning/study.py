"""Moved."""

from mineplanner.studies.replan_study import Replan as Replan
from mineplanner.studies.replan_study import Wishes as Wishes
from mineplanner.studies.replan_study import replan as replan

"""Moved."""

from mineplanner.studies.replan_report import DATE_FIELDS as DATE_FIELDS
from mineplanner.studies.replan_report import MOVE_FIELDS as MOVE_FIELDS
from mineplanner.studies.replan_report import replan_report as replan_report

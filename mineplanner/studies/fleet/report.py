"""Moved."""

from mineplanner.studies.fleet_report import fleet_report as fleet_report
from mineplanner.studies.fleet_report import mix_label as mix_label
from mineplanner.studies.fleet_report import mix_text as mix_text

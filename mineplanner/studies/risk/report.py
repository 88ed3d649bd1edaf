"""Moved."""

from mineplanner.studies.risk_report import CAUSE_FIELDS as CAUSE_FIELDS
from mineplanner.studies.risk_report import DATE_FIELDS as DATE_FIELDS
from mineplanner.studies.risk_report import RANGE_FIELDS as RANGE_FIELDS
from mineplanner.studies.risk_report import risk_report as risk_report
from mineplanner.studies.risk_report import safer_report as safer_report

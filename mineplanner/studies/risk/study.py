"""Moved."""

from mineplanner.studies.risk_study import Risk as Risk
from mineplanner.studies.risk_study import assess_risk as assess_risk

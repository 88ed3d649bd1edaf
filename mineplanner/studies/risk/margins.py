"""Moved."""

from mineplanner.studies.safer_plan import SaferPlan as SaferPlan
from mineplanner.studies.safer_plan import plan_for_confidence as plan_for_confidence

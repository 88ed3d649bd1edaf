"""Moved."""

from mineplanner.studies.uncertainty import DEFAULT_CONFIDENCE as DEFAULT_CONFIDENCE
from mineplanner.studies.uncertainty import MAX_REPLAYS as MAX_REPLAYS
from mineplanner.studies.uncertainty import MAX_SPREAD as MAX_SPREAD
from mineplanner.studies.uncertainty import Uncertainty as Uncertainty
from mineplanner.studies.uncertainty import require_confidence as require_confidence

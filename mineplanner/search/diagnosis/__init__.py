"""Explains why due dates are missed, and finds changes to the project that would bring it on time."""

from mineplanner.search.diagnosis.findings import Diagnosis, Remedy
from mineplanner.search.diagnosis.proofs import proved_impossible
from mineplanner.search.diagnosis.remedies import diagnose

__all__ = ["Diagnosis", "Remedy", "diagnose", "proved_impossible"]

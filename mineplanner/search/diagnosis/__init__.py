"""Why dates are missed, and what would help. Numba is loaded only once `diagnose` searches."""

from mineplanner.search.diagnosis.findings import Diagnosis, Remedy
from mineplanner.search.diagnosis.proofs import proved_impossible
from mineplanner.search.diagnosis.remedies import diagnose

__all__ = ["Diagnosis", "Remedy", "diagnose", "proved_impossible"]

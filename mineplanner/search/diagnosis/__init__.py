"""Why dates are missed. Importing this does not load Numba."""

from mineplanner.search.diagnosis.proofs import proved_impossible

__all__ = ["proved_impossible"]

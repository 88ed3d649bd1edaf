"""A lower bound on the cost of every on-time schedule. Importing this loads neither Numba nor the LP solver."""

from mineplanner.search.bound.rounds import lower_bound

__all__ = ["lower_bound"]

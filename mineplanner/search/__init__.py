"""The search for the cheapest plan that is on time: compiled kernels behind plain functions."""

"""The mine, its fleet, its plans and their rules: frozen data and plain functions, with no Qt and no Numba."""

"""Painting the map, in pixels and in batches: one call for each colour, not for each heading."""

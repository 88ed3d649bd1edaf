"""Builds a project from drawings and tables. `pipeline` is the way in."""

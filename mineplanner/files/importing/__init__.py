"""Builds a project from drawings and tables. `importer` is the entry point, and `formats` lists what can be read."""

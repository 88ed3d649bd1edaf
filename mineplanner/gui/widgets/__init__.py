"""Widgets and Qt helpers that all parts of the window share."""

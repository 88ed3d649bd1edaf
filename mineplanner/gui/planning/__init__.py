"""Keeps the plan up to date, runs the search, and makes changes by hand. The widgets for it are in `controls`."""

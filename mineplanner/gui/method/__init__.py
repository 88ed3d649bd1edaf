"""The Search tab, which shows the paper's method at work."""

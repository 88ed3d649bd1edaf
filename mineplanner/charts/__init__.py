"""Matplotlib figures shared by the window and the reports."""

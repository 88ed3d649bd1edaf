"""Drawings: their lines are read, joined where they meet, and become headings."""

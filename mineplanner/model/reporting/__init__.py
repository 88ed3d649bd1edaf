"""The figures that a mine reports: by period, against a baseline, and for the next weeks."""

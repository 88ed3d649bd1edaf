"""The Gantt chart: one widget that paints its bars in batches."""

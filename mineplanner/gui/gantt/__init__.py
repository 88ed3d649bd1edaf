"""The Gantt chart, which is one widget that paints its bars in batches."""

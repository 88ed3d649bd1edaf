"""Our methods and the peers, side by side on the same instances: `python -m benchmarks.comparison`."""

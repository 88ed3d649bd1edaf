"""Centre lines from the two walls of each roadway: `pairs` finds the walls, `mending` closes them, `skeleton` finds
the middle between them, and `tracing` makes lines of that."""

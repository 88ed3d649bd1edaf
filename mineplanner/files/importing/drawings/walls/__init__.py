"""Centre lines from the two walls of each roadway. `conversion` is the way in.

`pairs` finds the walls, `mending` closes them, `skeleton` finds their middle, and `tracing` makes lines of that.
"""

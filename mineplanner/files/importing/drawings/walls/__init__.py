"""Centre lines from the two walls of each roadway.

`detection` finds the walls, `closing` closes them, `skeleton` finds their medial axis, and `centre_lines`, the entry
point, makes lines of that.
"""

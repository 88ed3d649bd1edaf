"""What the map shows, as arrays: the mine in metres and in pixels, its plan and colours, and what lies where."""

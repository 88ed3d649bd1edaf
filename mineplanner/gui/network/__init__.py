"""The drawing of the mine, where it is edited and its plan is shown."""

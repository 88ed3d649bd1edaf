"""The tabs beneath the network that explain, compare and report on the plan."""

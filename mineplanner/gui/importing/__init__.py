"""Importing in the window: the actions, the preview dialog, and the repair of a network."""

"""Importing in the window: the action, and the preview that it opens."""

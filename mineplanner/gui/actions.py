"""Moved."""

# ruff: noqa
from mineplanner.gui.widgets.actions import Keys as Keys
from mineplanner.gui.widgets.actions import make_action as make_action
from mineplanner.gui.widgets.actions import set_disabled_reason as set_unavailable

__all__ = [
    "Keys",
    "make_action",
    "set_unavailable",
]

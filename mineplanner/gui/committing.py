"""Moved."""

from mineplanner.gui.widgets.fields import TypingCommitter as TypingCommitter
from mineplanner.gui.widgets.fields import commit_typing as commit_typing

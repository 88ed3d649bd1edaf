"""SHIM"""

# ruff: noqa
# fmt: off
from mineplanner.files.importing.options import Choice as Choice
from mineplanner.files.importing.options import choices_of as choices_of
__all__ = ['Choice', 'choices_of']

"""Moved."""

# ruff: noqa
from mineplanner.gui.controls.diagnosis_bar import DiagnosisBar as DiagnosisBar

__all__ = [
    "DiagnosisBar",
]

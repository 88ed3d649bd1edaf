"""SHIM"""

# ruff: noqa
# fmt: off
from mineplanner.charts.labels import name_and_id as name_and_id
from mineplanner.charts.labels import one_line as one_line
from mineplanner.charts.labels import progress_note as progress_note
from mineplanner.charts.labels import progress_warning as progress_warning
from mineplanner.charts.labels import project_title as project_title
__all__ = ['name_and_id', 'one_line', 'progress_note', 'progress_warning', 'project_title']

"""Edits as pure functions from a project to a project.

Each mends whatever refers to the items that it touches, and raises `InputError` rather than break a limit or a
reference, so the result can always be saved.
"""

from mineplanner.model.edits.adding import add_crossing, add_heading, add_machine, add_machine_type, new_project
from mineplanner.model.edits.fragments import copy_of, paste
from mineplanner.model.edits.ids import fresh_id
from mineplanner.model.edits.references import delete, rename, rename_each
from mineplanner.model.edits.shaping import (
    add_bend,
    coinciding,
    crossing_at,
    merge_crossings,
    move,
    move_bend,
    remove_bend,
    reverse_headings,
    split_heading,
)
from mineplanner.model.edits.updating import toggle_predecessor, update, update_each

__all__ = [
    "add_bend",
    "add_crossing",
    "add_heading",
    "add_machine",
    "add_machine_type",
    "coinciding",
    "copy_of",
    "crossing_at",
    "delete",
    "fresh_id",
    "merge_crossings",
    "move",
    "move_bend",
    "new_project",
    "paste",
    "remove_bend",
    "rename",
    "rename_each",
    "reverse_headings",
    "split_heading",
    "toggle_predecessor",
    "update",
    "update_each",
]

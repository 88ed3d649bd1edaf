"""Edits, as pure functions from a project to a project.

Each edit updates whatever refers to the items that it touches. It raises `InputError` instead of breaking a limit or a
reference, so the result can always be saved.
"""

from mineplanner.model.edits.fragments import copy_fragment, paste, paste_joined
from mineplanner.model.edits.ids import fresh_id
from mineplanner.model.edits.items import (
    add_crossing,
    add_heading,
    add_job,
    add_machine,
    add_machine_type,
    add_resource,
    new_project,
    pieces_by_roadway,
    toggle_predecessor,
    update,
    update_each,
    update_work,
    whole_roadways,
)
from mineplanner.model.edits.limits import change_capacity, limit_faces, limit_tonnes, replace_capacity_change
from mineplanner.model.edits.references import DroppedRules, delete, dropped_rules, follow_renames, rename, rename_each
from mineplanner.model.edits.shaping import (
    add_bend,
    coincident_crossings,
    crossing_at,
    merge_crossings,
    move,
    move_bend,
    remove_bend,
    reverse_headings,
    split_heading,
    split_headings,
)
from mineplanner.model.edits.times import add_downtime, downtime_of, repeated_downtime, replace_downtime

__all__ = [
    "DroppedRules",
    "add_bend",
    "add_crossing",
    "add_downtime",
    "add_heading",
    "add_job",
    "add_machine",
    "add_machine_type",
    "add_resource",
    "change_capacity",
    "coincident_crossings",
    "copy_fragment",
    "crossing_at",
    "delete",
    "downtime_of",
    "dropped_rules",
    "follow_renames",
    "fresh_id",
    "limit_faces",
    "limit_tonnes",
    "merge_crossings",
    "move",
    "move_bend",
    "new_project",
    "paste",
    "paste_joined",
    "pieces_by_roadway",
    "remove_bend",
    "rename",
    "rename_each",
    "repeated_downtime",
    "replace_capacity_change",
    "replace_downtime",
    "reverse_headings",
    "split_heading",
    "split_headings",
    "toggle_predecessor",
    "update",
    "update_each",
    "update_work",
    "whole_roadways",
]

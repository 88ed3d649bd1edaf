"""The attributes that a mine's work has, such as level or class, for filters, colours and groups."""

import re
from collections import defaultdict

from mineplanner.model.project import Project


def attribute_values(project: Project) -> dict[str, list[str]]:
    """Return each attribute's name with the values that it takes, both in natural order."""
    found = defaultdict(set)
    for work in project.work_by_id.values():
        for name, value in work.attributes.items():
            if value:
                found[name].add(value)
    return {name: sorted(found[name], key=natural_order) for name in sorted(found, key=natural_order)}


def natural_order(text: str) -> list[str]:
    """Return a sort key that puts "Level 9" before "Level 10"."""
    return [re.sub("[0-9]+", lambda digits: digits[0].zfill(20), text.casefold()), text]

"""Ids for new items."""

import itertools
import re
from collections.abc import Collection, Container, Iterator

from mineplanner.model.project import Project
from mineplanner.model.values import MAX_STEM_LENGTH

CROSSING_PREFIX = "X"
HEADING_PREFIX = "H"
JOB_PREFIX = "J"


def fresh_ids(prefix: str, taken: Collection[str]) -> Iterator[str]:
    """Yield ids that count on from the highest number in use with this prefix. Gaps left by deletions stay."""
    numbered = re.compile(re.escape(prefix) + "([0-9]{1,9})")
    highest = max((int(match[1]) for match in map(numbered.fullmatch, taken) if match), default=0)
    return (name for number in itertools.count(highest + 1) if (name := f"{prefix}{number}") not in taken)


def fresh_id(prefix: str, taken: Collection[str]) -> str:
    return next(fresh_ids(prefix, taken))


def series_prefix(name: str) -> str:
    """Return what comes before the number in a series of names, such as "RH-" for RH-1."""
    prefix = re.sub("[0-9]+$", "", name)
    return (f"{name}-" if prefix == name else prefix)[:MAX_STEM_LENGTH]


def unused_id(wanted: str, taken: Collection[str]) -> str:
    """Return the wanted id, or the next one of its series if it is taken."""
    return fresh_id(series_prefix(wanted), taken) if wanted in taken else wanted


def piece_ids(stem: str, taken: Container[str]) -> Iterator[str]:
    """Yield ids for the further pieces of a roadway: East.2, East.3 and so on."""
    return (name for number in itertools.count(2) if (name := f"{stem[:MAX_STEM_LENGTH]}.{number}") not in taken)


def taken_work_ids(project: Project) -> set[str]:
    """Return the ids that a new heading or job may not have, which include those of roadways."""
    return {*project.work_by_id, *(heading.roadway for heading in project.headings if heading.roadway)}

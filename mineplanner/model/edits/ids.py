"""Ids for new items."""

import itertools
import re
from collections.abc import Collection, Iterator

CROSSING_PREFIX = "X"
HEADING_PREFIX = "H"


def fresh_ids(prefix: str, taken: Collection[str]) -> Iterator[str]:
    """The prefix with the numbers that follow the highest in use, so that a gap left by a deletion stays a gap."""
    numbered = re.compile(re.escape(prefix) + "([0-9]{1,9})")
    highest = max((int(match[1]) for match in map(numbered.fullmatch, taken) if match), default=0)
    return (name for number in itertools.count(highest + 1) if (name := f"{prefix}{number}") not in taken)


def fresh_id(prefix: str, taken: Collection[str]) -> str:
    return next(fresh_ids(prefix, taken))

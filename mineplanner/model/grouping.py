"""Many problems of one kind, said in one line with a count."""

import re
from collections import defaultdict
from collections.abc import Iterable

from mineplanner.model.problems import Problem, listed

FEWEST_GROUPED = 4


def grouped(problems: Iterable[Problem]) -> list[Problem]:
    """Return the first of each large group in the place of them all. Their causes differ at most in their figures."""
    groups: dict[object, list[Problem]] = defaultdict(list)
    for problem in problems:
        kind = problem.item and (problem.item.kind, problem.severity, re.sub("[0-9]+", "", problem.cause))
        groups[kind or problem].append(problem)
    return [each for group in groups.values() for each in (group if len(group) < FEWEST_GROUPED else [_for_all(group)])]


def _for_all(group: list[Problem]) -> Problem:
    first, *others = group
    names = listed(problem.item.id for problem in others if problem.item)
    return first._replace(cause=f"{first.cause} (and {len(others):,} more like it: {names})")

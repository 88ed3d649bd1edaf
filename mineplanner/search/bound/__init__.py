"""A cost that no on-time schedule can go below. Importing this loads neither Numba nor the LP solver."""

import threading
from typing import NamedTuple

from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule
from mineplanner.search.bound.rounds import lower_bound

__all__ = ["Certificate", "certify", "lower_bound"]


class Certificate(NamedTuple):
    """`bound` is none where there is no on-time schedule. `schedule` is the best that the proof of a tiny mine met.

    Both are of the mine's own rules, and know nothing of holds, locks or preferences.
    """

    bound: float | None
    schedule: Schedule | None = None


def certify(project: Project, cancel: threading.Event | None = None, *, exactly: bool = True) -> Certificate:
    """Return `lower_bound` of a plannable project; or `exactly` its optimum, where that can be proved quickly."""
    from mineplanner.search.bound.proof import find_optimum  # loads Numba

    bound = lower_bound(project, cancel)
    if bound is None or not project.to_do or not exactly:
        return Certificate(bound)
    schedule, is_proved = find_optimum(project, cancel or threading.Event())
    return Certificate(schedule.cost.total if schedule and is_proved else bound, schedule)

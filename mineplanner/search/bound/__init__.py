"""A lower bound on the cost of on-time schedules. Importing this loads neither Numba nor the LP solver.

`tightening` works out the bound of any mine from a linear programme, and `optimum` proves the best plan of a tiny one.
"""

import threading
from typing import NamedTuple

from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule
from mineplanner.search.bound.tightening import lower_bound

__all__ = ["Certificate", "certify", "lower_bound"]


class Certificate(NamedTuple):
    """A lower bound, or None if no schedule is on time, and the best schedule that an exact search found.

    Both follow the mine's own rules, and ignore the user's holds, locks and preferences.
    """

    bound: float | None
    schedule: Schedule | None = None


def certify(project: Project, cancel: threading.Event | None = None, *, exactly: bool = True) -> Certificate:
    """Return the lower bound of a plannable project. With `exactly`, a tiny mine gets its optimum as the bound."""
    from mineplanner.search.bound.optimum import find_optimum  # loads Numba

    bound = lower_bound(project, cancel)
    if bound is None or not project.to_do or not exactly:
        return Certificate(bound)
    schedule, is_proved = find_optimum(project, cancel or threading.Event())
    return Certificate(schedule.cost.total if schedule and is_proved else bound, schedule)

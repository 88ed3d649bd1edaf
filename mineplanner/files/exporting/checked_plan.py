"""A plan that has passed the checker. The exports accept no other."""

import math
from functools import cached_property
from typing import TYPE_CHECKING

from msgspec.structs import replace

from mineplanner.model.checker import find_mismatches, require_valid
from mineplanner.model.continuation import Continuation
from mineplanner.model.figures import assess
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule, Task, Transport

if TYPE_CHECKING:
    from mineplanner.search.dependencies import Dependencies


class CheckedPlan:
    """A project with a schedule that keeps its rules. Making one raises `InputError` if it does not.

    The rules do not judge a record of progress, so of a schedule that begins with one, only the remainder is checked.
    `project` is then the `stored` one with its breakdowns as downtime.
    """

    def __init__(self, project: Project, schedule: Schedule) -> None:
        self.stored = self.project = project
        self.schedule = schedule
        # A schedule with no record is one from day 0, whatever progress the project holds.
        self._rest = rest = Continuation(
            replace(project, progress=None) if schedule.status is None else project, schedule
        )
        if schedule.status is not None and rest.past is None:
            raise InputError("the plan holds a record of progress, but the project has no status date")
        require_valid(rest.remainder, rest.plan)
        if rest.past:
            # Joined anew, so that what is written is what was judged, with figures that are worked out.
            joined = rest.joined(rest.plan)
            bound = schedule.lower_bound if math.isclose(joined.cost.total, schedule.cost.total) else None
            self.project, self.schedule = rest.project, replace(joined, lower_bound=bound)

    @cached_property
    def for_the_checker(self) -> tuple[Project, Schedule]:
        """The plan as `check` takes it: of the whole mine, or of the remainder if its record breaks the rules."""
        whole = self._rest.complete(self.schedule)
        return (self.project, whole) if whole else (self._rest.remainder, self._rest.plan)

    @cached_property
    def dependencies(self) -> "Dependencies":
        """What each task waits for. Those of the record wait for nothing."""
        from mineplanner.search.dependencies import joined_dependencies

        return joined_dependencies(self._rest)

    @cached_property
    def floats(self) -> dict[Task, float]:
        """The working days that each task can slip. Those of the record have none."""
        from mineplanner.search.dependencies import joined_floats

        return joined_floats(self._rest)

    @cached_property
    def work_floats(self) -> dict[str, float]:
        return {task.work: days for task, days in self.floats.items() if not isinstance(task, Transport)}


def reassessed_plan(project: Project, saved: Schedule) -> CheckedPlan:
    """Return a saved plan with its figures worked out again, since prices or due dates may have changed."""
    is_whole = saved.status is None and not find_mismatches(project, saved)
    return CheckedPlan(project, assess(project, saved.tasks, saved.origin) if is_whole else saved)

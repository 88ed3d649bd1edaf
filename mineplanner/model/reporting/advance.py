"""How work advances: evenly over a task's days of work, and not at all while its machine is down."""

from collections.abc import Iterable, Iterator

from mineplanner.model.figures import task_range as task_range  # SHIM
from mineplanner.model.loading import Span
from mineplanner.model.project import Project
from mineplanner.model.schedule import JobTask, Task
from mineplanner.model.values import TIME_TOLERANCE


def advance(project: Project, task: Task) -> list[Span]:
    """Return the times in which a task is worked, each with the share of it that is done then."""
    whole = Span(task.start, task.end, 1.0)
    if isinstance(task, JobTask) or task.machine not in project.stays or not project.stays[task.machine].downtime:
        return [whole]
    return shares_while_up(project, task.machine, [whole]) or [whole]


def shares_while_up(project: Project, machine_id: str, held: Iterable[Span]) -> list[Span]:
    """Return the spans without a machine's downtime, each with its share of all that is held."""
    spans = [
        Span(start, end, (end - start) * each.amount)
        for each in held
        for start, end in _between(each.start, each.end, project.stays[machine_id].pauses(each.start, each.end))
    ]
    whole = sum(span.amount for span in spans)
    return [Span(start, end, amount / whole) for start, end, amount in spans]


def share_done(spans: list[Span], time: float) -> float:
    """Return the share of a task that is done by a time, given its `advance`."""
    if time >= spans[-1].end - TIME_TOLERANCE:
        return 1.0
    return sum(share * (min(time, end) - start) / (end - start) for start, end, share in spans if start < time)


def _between(start: float, end: float, pauses: Iterable[tuple[float, float]]) -> Iterator[tuple[float, float]]:
    for begins, ends in (*pauses, (end, end)):
        if start < begins:
            yield start, begins
        start = ends


metres_along = task_range  # SHIM

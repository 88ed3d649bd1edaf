"""A plan without its times, as a list of steps in order. Re-timing turns it into a schedule."""

from itertools import pairwise

from msgspec import Struct

from mineplanner.model.schedule import Drive, Schedule, Transport


class Step(Struct, frozen=True, gc=False):
    """A heading or a job to do. Re-timing keeps its machine, its ends and the route to it wherever the rules allow."""

    work: str
    machine: str | None = None
    source: str | None = None
    target: str | None = None
    shared: bool = False
    route: tuple[str, ...] = ()


def transports_by_heading(schedule: Schedule) -> dict[str, Transport]:
    """Return each transport by the id of the heading that it leads to."""
    return {
        drive.heading: move
        for machine in {move.machine for move in schedule.transports}
        for move, drive in pairwise(schedule.tasks_of(machine))
        if isinstance(move, Transport) and isinstance(drive, Drive)
    }


def steps_of(schedule: Schedule) -> list[Step]:
    """Return the schedule's work as steps, in order of start."""
    routes = {heading: move.route for heading, move in transports_by_heading(schedule).items()}
    return [
        Step(name, task.machine, task.source, task.target, task.shared, routes.get(name, ()))
        if isinstance(task, Drive)
        else Step(name)
        for name, task in schedule.work.items()
    ]

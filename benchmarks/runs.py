"""The result of one method on one mine, as the benchmarks compare it and as a peer process reports it."""

import msgspec

from mineplanner.model.checker import find_faults
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule


class Run(msgspec.Struct):
    """The figures of the best plan. `metres` are those of its transports."""

    days_late: float
    cost: float
    metres: float = 0.0
    proved_gap: float | None = None


def checked_run(project: Project, plan: Schedule) -> Run:
    """Return the plan's figures. A plan that breaks a rule ends the benchmark."""
    if faults := find_faults(project, plan):
        raise RuntimeError(f"a plan breaks a rule: {faults[0]}")
    metres = sum(project.metres_of(transport.route) for transport in plan.transports)
    return Run(plan.days_late, plan.cost.total, metres, plan.certified_gap)

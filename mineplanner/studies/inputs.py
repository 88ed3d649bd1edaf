"""What the studies ask of the plan that they are given."""

from mineplanner.model.problems import InputError, Problem
from mineplanner.model.project import Project
from mineplanner.model.rules import find_faults
from mineplanner.model.schedule import Schedule


def require_valid(project: Project, schedule: Schedule) -> None:
    if faults := find_faults(project, schedule):
        raise InputError([Problem("the plan is not a valid schedule of this project"), *faults])

"""Mines with a reference of every kind."""

from msgspec.structs import replace

from mineplanner.model.criterion import Criterion
from mineplanner.model.figures import assess
from mineplanner.model.jobs import Job, Resource
from mineplanner.model.progress import HeadingProgress, MachineProgress, Progress
from mineplanner.model.schedule import JobTask, SavedPlan
from tests.mines import tee, tee_schedule, with_heading


def with_references():
    """Return the tee, with a reference of every kind."""
    project = with_heading(
        tee(), "South", after=("East",), machine="RH-1", machine_types=("roadheader",), cost_factor={"roadheader": 1.0}
    )
    criterion = Criterion(date_coefficients={"East": 2.0}, date_ways={"East": 3})
    progress = Progress(
        30.0, {"East": HeadingProgress(True, source="Shaft", machine="RH-1")}, {"RH-1": MachineProgress("Shaft")}
    )
    return replace(project, criterion=criterion, progress=progress, plans=(SavedPlan("Base", tee_schedule()),))


def with_stope():
    """Return the tee, also with a reference of every kind that format 2 adds."""
    project = with_heading(
        with_references(), "East", uses={"Air": 5.0, "Hoist": 1000.0}, closed_to=("drill-and-blast",), name="East drive"
    )
    stope = Job("Stope 1", 10.0, at="B", after=("East",), lags={"East": 2.0}, uses={"Hoist": 500.0})
    fill = Job("Fill", 0.0, after=("Stope 1",), lags={"Stope 1": 3.0})
    resources = (Resource("Air"), Resource("Hoist", per_day=True))
    project = replace(project, jobs=(stope, fill), resources=resources, holds={"East": 1.0, "Fill": 2.0})
    schedule = assess(project, [*tee_schedule().tasks, JobTask("Stope 1", 27, 37), JobTask("Fill", 40, 40)])
    return replace(project, locks=("East", "Stope 1"), plans=(SavedPlan("Base", schedule),))

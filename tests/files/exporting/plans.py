"""Plans that are made without a search, to be exported."""

from pathlib import Path

from msgspec.structs import replace

from mineplanner.files.project_file import save_project
from mineplanner.files.schedule_file import save_schedule
from mineplanner.model.continuation import Continuation
from mineplanner.model.figures import assess
from mineplanner.model.fleet import Downtime, Machine, MachineType, Sharing
from mineplanner.model.jobs import CapacityChange, Job, Resource
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.progress import HeadingProgress, Progress
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, JobTask
from tests.mines import tee, tee_schedule, with_heading

AWKWARD_NAMES = ("Chodnik żółć $5 & $6 <b>", "=东翼运输大巷", "two\nlines\x01\ufffe", "<r>100%% ^J</r>")


def late_tee():
    """East ends at 25, five days late."""
    project = with_heading(tee(), "East", due=20.0)
    return project, assess(project, tee_schedule().tasks)


def tee_in_progress():
    """On day 10 East has 20 m of its planned 50, so it ends on day 28, three days late. North has its 20 m."""
    project = replace(tee(), progress=Progress(10.0, {"East": HeadingProgress(metres=20.0)}))
    rest = Continuation(project, tee_schedule())
    tasks = [
        replace(task, start=task.start + 3 * (task.start > 10), end=task.end + 3) if task.machine == "RH-1" else task
        for task in rest.plan.tasks
    ]
    return project, rest.joined(assess(rest.remainder, tasks))


def awkward_tee():
    headings = tuple(replace(each, name=name) for each, name in zip(tee().headings, AWKWARD_NAMES, strict=True))
    return replace(tee(), name="Żółć $a$", headings=headings), tee_schedule()


def finished_tee():
    project = replace(tee(), headings=tuple(replace(each, driven=True) for each in tee().headings))
    return project, assess(project, [])


def jobs_only():
    project = Project(jobs=(Job("Permit", 30, due=20.0), Job("Start", 0, after=("Permit",))))
    return project, assess(project, [JobTask("Permit", 0, 30), JobTask("Start", 30, 30)])


def stack():
    """Two levels, one straight beneath the other. The lower is listed last, and has the second crew."""
    project = replace(
        tee(),
        crossings=tuple(
            Crossing(name, x, 0, z, access=name == "A")
            for name, x, z in (("A", 0, 0), ("B", 200, 0), ("C", 0, -40), ("D", 200, -40))
        ),
        headings=(Heading("Upper", "A", "B"), Heading("Shaft", "A", "C"), Heading("Lower", "C", "D")),
        machines=(Machine("One", "drill-and-blast"), Machine("Two", "drill-and-blast")),
    )
    tasks = [
        Drive("One", "Upper", "A", "B", 0, 50),
        Drive("Two", "Shaft", "A", "C", 0, 10),
        Drive("Two", "Lower", "C", "D", 10, 60),
    ]
    return project, assess(project, tasks)


def star(headings, machines=("DB-1",), length=10.0):
    """Headings from one shaft, which crews drive in turn at 4 m a day."""
    days = length / 4
    project = replace(
        tee(),
        crossings=(tee().crossings[0], *(Crossing(f"X{n}", 10 * n, 100) for n in range(headings))),
        headings=tuple(Heading(f"H{n}", "Shaft", f"X{n}", length=length) for n in range(headings)),
        machines=tuple(Machine(name, "drill-and-blast") for name in machines),
    )
    turns = (divmod(n, len(machines)) for n in range(headings))
    tasks = [
        Drive(machines[crew], f"H{n}", "Shaft", f"X{n}", turn * days, (turn + 1) * days)
        for n, (turn, crew) in enumerate(turns)
    ]
    return project, assess(project, tasks)


def stoping():
    """A jumbo, a crew, a stope and every rule of format 2, worked by hand.

    Driving is 280,000. The jumbo is counted for 52 days, of which it is down for 2 and drives for 10 + 40/2 + 20/2,
    so that it idles for 10 (5,000). The crew drives for 10 of its 30 days (2,000). The stope is 4 days late (4,000).
    """
    level, tonnes = {"level": "L1"}, {"faces": 1.0, "hoist": 1000.0}
    project = replace(
        tee(),
        name="Stoping",
        crossings=tuple(replace(each, z=0 if each.access else -30) for each in tee().crossings),
        headings=(
            Heading("Main", "Shaft", "A", length=50.0, uses=tonnes, attributes={"class": "capital"}),
            Heading("East", "A", "B", length=80.0, uses=tonnes, attributes=level, due=60.0),
            Heading("North", "A", "C", length=40.0, uses=tonnes, attributes=level),
            Heading("South", "A", "D", length=40.0, uses=tonnes, attributes={"level": "L2"}),
        ),
        jobs=(
            Job("Stope", 20, at="C", after=("North",), lags={"North": 3}, due=56.0, late_cost=1000.0,
                uses={"hoist": 4000.0}, attributes=level),
            Job("Handover", 0, after=("Stope",)),
        ),
        resources=(
            Resource("faces", capacity=3.0),
            Resource("hoist", "t", 200.0, per_day=True, changes=(CapacityChange(30.0, 300.0),)),
        ),
        machine_types=(
            MachineType("jumbo", 5.0, 1500.0, 500.0, sharing=Sharing(2, 2.0)),
            MachineType("crew", 4.0, 625.0, 100.0),
        ),
        machines=(
            Machine("Jumbo", "jumbo", downtime=(Downtime(18.0, 20.0),)),
            Machine("Crew", "crew", available_until=30.0),
        ),
    )  # fmt: skip
    tasks = [
        Drive("Jumbo", "Main", "Shaft", "A", 0, 10),
        Drive("Jumbo", "East", "A", "B", 10, 52, shared=True),
        Drive("Jumbo", "North", "A", "C", 10, 32, shared=True),
        Drive("Crew", "South", "A", "D", 10, 20),
        JobTask("Stope", 40, 60),
        JobTask("Handover", 60, 60),
    ]
    return project, assess(project, tasks)


def save_plan(project, schedule):
    """Save mine.mineplan and plan.json in the working folder, and return a function that lists the other files."""
    save_project(project, "mine.mineplan")
    save_schedule(project, schedule, "plan.json")
    return lambda: sorted({path.name for path in Path().iterdir()} - {"mine.mineplan", "plan.json"})

"""Plans that are made without a search, to be exported."""

from msgspec.structs import replace

from mineplanner.model.figures import assess
from mineplanner.model.fleet import Machine
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.schedule import Drive
from tests.mines import tee, tee_schedule, with_heading

AWKWARD_NAMES = ("Chodnik żółć $5 & $6 <b>", "=东翼运输大巷", "two\nlines\x01\ufffe", "<r>100%% ^J</r>")


def late_tee():
    """East ends at 25, five days late."""
    project = with_heading(tee(), "East", due=20.0)
    return project, assess(project, tee_schedule().tasks)


def awkward_tee():
    headings = tuple(replace(each, name=name) for each, name in zip(tee().headings, AWKWARD_NAMES, strict=True))
    return replace(tee(), name="Żółć $a$", headings=headings), tee_schedule()


def finished_tee():
    project = replace(tee(), headings=tuple(replace(each, driven=True) for each in tee().headings))
    return project, assess(project, [])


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

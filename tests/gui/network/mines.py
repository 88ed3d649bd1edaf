"""Small mines with depth, for the drawing's tests."""

from msgspec.structs import replace

from mineplanner.gui.workspace import ShownPlan
from mineplanner.model.figures import assess
from mineplanner.model.fleet import default_machines
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.schedule import Drive
from tests.mines import tee

LEVELS = (1, 2, 3)


def stacked():
    """Three levels of one shape, 50 m beneath one another on a shaft."""
    crossings, headings = [Crossing("S0", 0, 0, access=True)], []
    for level in LEVELS:
        z = -50 * level
        crossings += [
            Crossing(f"S{level}", 0, 0, z),
            Crossing(f"A{level}", 200, 0, z),
            Crossing(f"B{level}", 200, 120, z),
        ]
        headings += [
            Heading(f"Shaft{level}", f"S{level - 1}", f"S{level}"),
            Heading(f"East{level}", f"S{level}", f"A{level}", attributes={"level": f"L{level}"}),
            Heading(f"North{level}", f"A{level}", f"B{level}", attributes={"level": f"L{level}"}),
        ]
    return replace(tee(), crossings=tuple(crossings), headings=tuple(headings), machines=default_machines("S0"))


def stacked_plan(top_machine="RH-1", others="DB-1"):
    """Ten days for each heading in turn; the top level has a machine of its own."""
    project = stacked()
    drives = [
        Drive(top_machine if each.id[-1] == "1" else others, each.id, each.source, each.target, 10 * row, 10 * row + 10)
        for row, each in enumerate(project.headings)
    ]
    return ShownPlan(project, assess(project, drives))

"""Mines whose best cost and earliest dates can be worked out by hand."""

from mineplanner.model.fleet import Machine, MachineType, TransportRates
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.project import Project

FAST = MachineType("fast", 10.0, 2000.0, 0.0)
SLOW = MachineType("slow", 5.0, 1000.0, 0.0)
MOVED = MachineType("moved", 10.0, 1000.0, 0.0, TransportRates(100.0, 50.0, setup_cost=700.0))


def way(ends, length=100.0, **rules):
    """`way("SA")` is the heading "SA" from the shaft S to A."""
    return Heading(ends, ends[0], ends[1], length=length, **rules)


def mine(headings, *kinds, **settings):
    names = dict.fromkeys(end for heading in headings for end in (heading.source, heading.target))
    return Project(
        crossings=tuple(Crossing(name, 100 * n, 0, access=name == "S") for n, name in enumerate(names)),
        headings=tuple(headings),
        machine_types=tuple(dict.fromkeys(kinds)),
        machines=tuple(Machine(f"M{n}", kind.id, "S") for n, kind in enumerate(kinds, start=1)),
        **settings,
    )

"""Variants of the tee, each with one rule of format 2."""

from msgspec.structs import replace

from mineplanner.model.jobs import Job, Resource
from mineplanner.model.network import Crossing
from tests.mines import tee, with_heading


def with_crew(**changes):
    return replace(tee(), machines=(tee().machines[0], replace(tee().machines[1], **changes)))


def with_air(capacity, *changes):
    project = with_heading(with_heading(tee(), "East", uses={"air": 30.0}), "North", uses={"air": 30.0})
    return replace(project, resources=(Resource("air", "m³/s", capacity, changes=changes),))


def with_steep_east():
    crossings = tuple(Crossing("B", 250, 0, -60) if each.id == "B" else each for each in tee().crossings)
    kinds = (replace(tee().machine_types[0], max_gradient=20.0), tee().machine_types[1])
    return with_heading(replace(tee(), crossings=crossings, machine_types=kinds), "East", length=200.0)


def with_job(**changes):
    return replace(tee(), jobs=(replace(Job("Stope", 10.0), **changes),))

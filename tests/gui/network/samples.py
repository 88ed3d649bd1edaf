"""Small mines with their plans, and places on them, for the map's tests."""

import numpy as np
from msgspec.structs import replace
from PySide6.QtCore import QPoint, QPointF

from mineplanner.charts.palette import channels, machine_colours
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model.figures import assess
from mineplanner.model.fleet import default_machines
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.schedule import Drive
from tests.gui.network.map_user import Key
from tests.mines import tee, tee_schedule

LEVELS = (1, 2, 3)
EMPTY = QPoint(700, 420)
COLOURS = machine_colours(tee())
STACK = (50, 0)
ROADHEADER, CREW = machine_colours(tee()).values()
EAST, NORTH, SOUTH = (100, 0), (50, 20), (50, -25)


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


def show_in_3d(user):
    user.show_plan(stacked_plan())
    user.key(Key.Key_3)


def point_on(user, heading, share=0.3):
    start, end = np.array(user.project.line(user.project.heading_by_id[heading]))
    return tuple(start + (end - start) * share)


def fading_of(user, colour, place):
    """The share by which the colour has faded into white there; None where another is painted."""
    at, full = user.pixel(place), 255 - np.array(channels(colour))
    inks = 255 - user.picture()[at.y() - 1 : at.y() + 2, at.x() - 1 : at.x() + 2].reshape(-1, 3)
    ink = inks[inks.sum(axis=1).argmax()]
    share = ink.sum() / full.sum()
    return 1 - share if share > 0.5 and np.abs(ink - full * share).max() < 6 else None


def last_point(user):
    return user.project.crossings[-1].point


def ends(project):
    return [(heading.source, heading.target) for heading in project.headings]


def place_of(user, crossing):
    return user.project.crossing_by_id[crossing].point[:2]


def show_tee(user, project):
    user.show_plan(ShownPlan(project, tee_schedule()))


def legend_texts(user):
    return [entry.key.text for entry in user.view.legend.entries]


def job_pixel(user, job):
    screen = user.view.screen_geometry
    return QPointF(*screen.work_pixels[screen.topology.work_row[job]].tolist()).toPoint()

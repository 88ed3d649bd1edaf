"""The plan on the mine: what is driven by whom and which way, and the routes and tours of machines."""

from itertools import pairwise

import numpy as np

from mineplanner.gui.network.camera import Array
from mineplanner.gui.network.colouring import Colouring
from mineplanner.gui.network.frame import directions_of, lengths_of, right_of
from mineplanner.gui.network.painting.brush import DASHES, DOTS
from mineplanner.gui.network.painting.canvas import Canvas
from mineplanner.gui.network.painting.mine import ARROW_ROOM, MOST_ARROWS
from mineplanner.gui.network.painting.symbols import dot
from mineplanner.gui.network.plan import MachinePosition, PlanOverlay
from mineplanner.model.schedule import Transport

ARROW_SHARE = 0.76
MOST_JUMPS = 150


def paint_drives(canvas: Canvas, plan: PlanOverlay, colouring: Colouring) -> None:
    brush, frame, done = canvas.brush, canvas.frame, canvas.share_driven
    lines, rows = frame.stretches(np.where(plan.forwards, 0, 1 - done), np.where(plan.forwards, done, 1))
    in_front, shades = canvas.in_front[rows], colouring.shades[rows]
    arrowed = canvas.detailed(frame.roomy(canvas.in_front & (done >= ARROW_SHARE), ARROW_ROOM, MOST_ARROWS))
    forwards = plan.forwards[arrowed]
    centres, directions = frame.along(arrowed, np.where(forwards, ARROW_SHARE, 1 - ARROW_SHARE))
    directions[~forwards] *= -1
    for shade in np.unique(shades[~in_front]).tolist():
        colour = canvas.pale(canvas.plan_colour(colouring.palette[shade]), 0.72)
        brush.lines(lines[~in_front & (shades == shade)], colour, min(3, canvas.width))
    for shade in np.unique(shades[in_front]).tolist():
        colour = canvas.plan_colour(colouring.palette[shade])
        brush.lines(lines[in_front & (shades == shade)], colour, canvas.width)
        mine = colouring.shades[arrowed] == shade
        brush.arrowheads(centres[mine], directions[mine], colour, 5 + 1.7 * canvas.width)


def paint_journeys(canvas: Canvas, plan: PlanOverlay, positions: list[MachinePosition]) -> None:
    """The tours of the selected machines, the transports under way, and the selected transport on top."""
    for machine in canvas.toured:
        tasks = plan.schedule.tasks_of(machine)
        _paint_routes(canvas, plan, [task for task in tasks if isinstance(task, Transport)], 2)
        jumps = [(one.target, other.source) for one, other in pairwise(tasks) if one.target != other.source]
        _paint_jumps(canvas, jumps, plan.colours[machine])
    for place in positions:
        if isinstance(place.task, Transport) and place.machine not in canvas.toured:
            _paint_routes(canvas, plan, [place.task], 2)
    if (transport := canvas.workspace.selection.transport) and transport.machine in plan.colours:
        _paint_routes(canvas, plan, [transport], 3)
        for crossing, fill in (
            (transport.source, canvas.ink.base),
            (transport.target, plan.colours[transport.machine]),
        ):
            place_rows = canvas.layout.crossing_rows_of([crossing])
            canvas.brush.stamps(canvas.frame.crossings[place_rows], dot(15, fill, canvas.ink.text, canvas.brush.ratio))


def route_lines(canvas: Canvas, plan: PlanOverlay, transports: list[Transport]) -> Array:
    """Each leg as it is travelled, on the right of its heading, so that there and back are both seen."""
    steps = {step for transport in transports for step in plan.steps(transport)}
    there, back = (canvas.layout.mask_of(step.heading for step in steps if step.forwards == way) for way in (1, 0))
    lines = np.concatenate([canvas.frame.lines(there), canvas.frame.lines(back)[:, [2, 3, 0, 1]]])
    beside: Array = lines + np.tile(right_of(directions_of(lines)) * (canvas.width + 3), 2)
    return beside


def _paint_routes(canvas: Canvas, plan: PlanOverlay, transports: list[Transport], width: float) -> None:
    if not transports:
        return
    lines = route_lines(canvas, plan, transports)
    colour = canvas.ink.text if width > 2 else canvas.plan_colour(plan.colours[transports[0].machine])
    canvas.brush.lines(lines, canvas.ink.base, width + 1.5)
    canvas.brush.lines(lines, colour, width, DASHES)
    long = lines[lengths_of(lines) > ARROW_ROOM * 0.7][:MOST_ARROWS]
    canvas.brush.arrowheads(long[:, :2] * 0.7 + long[:, 2:] * 0.3, directions_of(long), colour, 4 + 2.2 * width)


def _paint_jumps(canvas: Canvas, jumps: list[tuple[str, str]], colour: str) -> None:
    """A crew needs no route: it leaves one face and is at the next."""
    known = canvas.layout.crossing_row
    rows = np.array([(known[one], known[other]) for one, other in jumps if one in known and other in known], dtype=int)
    rows = rows.reshape(-1, 2)
    rows = rows[canvas.frame.crossing_visible[rows].any(axis=1)][:MOST_JUMPS]
    canvas.brush.arcs(canvas.frame.crossings[rows], canvas.plan_colour(colour), 1.5, DOTS)

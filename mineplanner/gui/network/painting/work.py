"""The plan on the mine: what is driven by whom and which way, and the routes and tours of machines."""

from itertools import pairwise

import numpy as np

from mineplanner.gui.network.camera import Array, take_rows
from mineplanner.gui.network.colouring import ColourBy
from mineplanner.gui.network.frame import directions_of, lengths_of, right_of
from mineplanner.gui.network.painting.brush import DASHES, DOTS
from mineplanner.gui.network.painting.canvas import Canvas
from mineplanner.gui.network.painting.mine import ARROW_ROOM, MOST_ARROWS
from mineplanner.gui.network.painting.symbols import dot
from mineplanner.gui.network.plan import MachinePosition, PlanOverlay
from mineplanner.model.schedule import Transport
from mineplanner.model.values import TIME_TOLERANCE

ARROW_SHARE = 0.76
PAST_TINT = 0.6
MOST_JUMPS = 150
MOST_ROUTE_LEGS = 3000
ROUTE_DASHES = (4.0, 2.5)


def paint_drives(canvas: Canvas, plan: PlanOverlay) -> None:
    """Paint what the plan has driven by the time cursor. Recorded progress is hollow, with a tint of its colour."""
    layered, width, by_machine = canvas.layered, canvas.width, canvas.display.colour_by == ColourBy()
    for stretches in plan.stretches(canvas.workspace.time):
        lines, legs = canvas.frame.stretches(stretches.begin, stretches.end)
        rows, layers = canvas.layout.leg_row[legs], canvas.leg_layers[legs]
        shades = (stretches.machine if by_machine else canvas.colouring.shades)[rows]
        is_past = stretches.is_past[rows]
        is_behind = ~is_past & ~canvas.in_front[rows]
        layered.lines(lines[is_past], layers[is_past], canvas.ink.muted, width + 2, round_ends=False)
        looks = ((is_behind, 0.72, min(3, width)), (is_past, PAST_TINT, width), (~is_past & ~is_behind, 0, width))
        for mask, paleness, line_width in looks:
            for shade in np.unique(shades[mask]).tolist():
                these, colour = np.flatnonzero(mask & (shades == shade)), canvas.pale(canvas.shade(shade), paleness)
                layered.lines(take_rows(lines, these), layers[these], colour, line_width)


def paint_directions(canvas: Canvas, plan: PlanOverlay) -> None:
    """Paint an arrowhead on each planned heading, in the direction of driving."""
    rows = canvas.detailed(
        canvas.in_front & ~plan.is_past & (canvas.share_done >= ARROW_SHARE), ARROW_ROOM, MOST_ARROWS
    )
    shares = np.where(plan.forwards[rows], ARROW_SHARE, 1 - ARROW_SHARE)
    (centres, directions), layers = canvas.frame.along(rows, shares), canvas.layers_at(rows, shares)
    directions[~plan.forwards[rows]] *= -1
    shades, size = canvas.colouring.shades[rows], 5 + 1.7 * canvas.width
    for shade in np.unique(shades).tolist():
        these = shades == shade
        canvas.layered.arrowheads(centres[these], directions[these], layers[these], canvas.shade(shade), size)


def paint_all_routes(canvas: Canvas, plan: PlanOverlay) -> None:
    """Paint a dashed line beside each heading that a transport passes, in its machine's colour or grey for several."""
    if not (plan.routes and canvas.display.routes) or canvas.toured or canvas.workspace.time is not None:
        return
    if canvas.frame.camera.is_3d and canvas.width <= 2:  # it could not be told which heading a line runs beside
        return
    counts = np.sum(list(plan.routes.values()), axis=0) * ~canvas.stacks.covered
    if len(canvas.frame.legs_of(counts > 0)) > MOST_ROUTE_LEGS:
        return
    alone = [(passed & (counts == 1), plan.colours[name]) for name, passed in plan.routes.items()]
    for passed, colour in (*alone, (counts > 1, canvas.ink.muted)):
        if len(legs := canvas.frame.legs_of(passed)):
            lines = _beside(canvas.frame.legs[legs], canvas.width / 2 + 3)
            canvas.layered.lines(lines, canvas.leg_layers[legs], colour, 1, ROUTE_DASHES)


def paint_journeys(canvas: Canvas, plan: PlanOverlay, positions: list[MachinePosition]) -> None:
    """Paint the moves of the selected machines, the transports under way, and the selected transport on top."""
    for machine in canvas.toured:
        tasks = plan.schedule.tasks_of(machine)
        _paint_routes(canvas, plan, [task for task in tasks if isinstance(task, Transport)], 2)
        moves = ((one, other) for one, other in pairwise(tasks) if one.end <= other.start + TIME_TOLERANCE)
        jumps = [(one.target, other.source) for one, other in moves if one.target != other.source]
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
    """Return the legs of the routes as they are travelled, shifted to the right so that both directions are seen."""
    steps = {step for transport in transports for step in plan.steps(transport)}
    there, back = (canvas.layout.mask_of(step.heading for step in steps if step.forwards == way) for way in (1, 0))
    lines = np.concatenate([canvas.frame.lines(there), canvas.frame.lines(back)[:, [2, 3, 0, 1]]])
    return _beside(lines, canvas.width + 3)


def _beside(lines: Array, pixels: float) -> Array:
    moved: Array = lines + np.tile(right_of(directions_of(lines)) * pixels, 2)
    return moved


def _paint_routes(canvas: Canvas, plan: PlanOverlay, transports: list[Transport], width: float) -> None:
    if not transports:
        return
    lines = route_lines(canvas, plan, transports)
    colour = canvas.ink.text if width > 2 else plan.colours[transports[0].machine]
    canvas.brush.lines(lines, canvas.ink.base, width + 1.5)
    canvas.brush.lines(lines, colour, width, DASHES)
    long = lines[lengths_of(lines) > ARROW_ROOM * 0.7][:MOST_ARROWS]
    canvas.brush.arrowheads(long[:, :2] * 0.7 + long[:, 2:] * 0.3, directions_of(long), colour, 4 + 2.2 * width)


def _paint_jumps(canvas: Canvas, jumps: list[tuple[str, str]], colour: str) -> None:
    """Paint an arrow for each move of a machine that needs no route, such as a crew."""
    known = canvas.layout.crossing_row
    rows = np.array([(known[one], known[other]) for one, other in jumps if one in known and other in known], dtype=int)
    rows = rows.reshape(-1, 2)
    rows = rows[canvas.frame.crossing_visible[rows].any(axis=1)][:MOST_JUMPS]
    canvas.brush.arcs(canvas.frame.crossings[rows], colour, 1.5, DOTS)

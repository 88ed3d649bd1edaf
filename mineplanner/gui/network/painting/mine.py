"""Painting the mine and its plan: headings, crossings, jobs, drives, routes, and the marks on them."""

import math
from itertools import pairwise

import numpy as np

from mineplanner.charts.palette import LATE
from mineplanner.gui.network.painting.context import MAX_WIDE_LEGS, PaintContext
from mineplanner.gui.network.painting.primitives import DASHES, DOTS, translucent
from mineplanner.gui.network.painting.symbols import dot, job_symbol, symbol
from mineplanner.gui.network.scene.camera import Array, take_rows
from mineplanner.gui.network.scene.colouring import NO_COLOUR, ColourBy
from mineplanner.gui.network.scene.plan_overlay import MachinePosition, PlanOverlay
from mineplanner.gui.network.scene.screen_geometry import directions_of, lengths_of, right_normals
from mineplanner.model.schedule import Transport
from mineplanner.model.values import TIME_TOLERANCE

HIGHLIGHT, MOVED = "#FFC933", "#B35FE0"
MAX_DOTS, MAX_DOTS_IN_3D = 2500, 400
# More arrows than a few would bury the mine, so then only those of the selection are shown.
FEW_LINKS, MAX_LINKS = 20, 200
MAX_ARROWS = 400
ARROW_ROOM = 30
# How much wider than a heading the gap is that it leaves in one beneath it.
GAP = 7

ARROW_SHARE = 0.76
PAST_TINT = 0.6
MAX_JUMPS = 150
MAX_ROUTE_LEGS = 3000
ROUTE_DASHES = (4.0, 2.5)


def paint_filtered_out(context: PaintContext) -> None:
    screen = context.screen
    if context.display.filtered_out:
        context.painter.lines(
            screen.legs[screen.leg_on_screen & ~screen.leg_visible], context.tinted(context.theme.line, 0.45), 1
        )


def paint_halos(context: PaintContext) -> None:
    """Paint the marks that lie under headings, which so keep their colour. Wider marks come first, so all are seen."""
    painter, lines, theme = context.painter, context.screen.lines, context.theme
    width = context.width + (8 if context.width > 2 else 5)
    # Among hairlines smooth edges cannot be made out, and they cost more than the rest of a wide line.
    painter.set_smooth(context.width > 1)
    highlighted = lines(context.topology.mask_of(context.workspace.highlight))
    painter.lines(highlighted, context.tinted(HIGHLIGHT, 0.3), width + 5)
    if len(moved := lines(context.moved)) <= MAX_WIDE_LEGS or not context.is_moving:
        painter.lines(moved, context.tinted(MOVED, 0.62), width + 1)
    painter.lines(lines(context.with_problem("warning")), context.tinted(theme.warning, 0.7), width)
    painter.lines(lines(context.with_problem("error")), context.tinted(theme.error, 0.65), width)
    if context.plan:
        painter.lines(lines(context.plan.late), LATE, width, (2.5 / width, 3.5 / width))
    selected = lines(context.selected)
    if context.width > 2:
        painter.lines(selected, theme.accent, width + 1)
    painter.lines(selected, context.tinted(theme.accent, 0.68), width - 2)
    painter.set_smooth(True)


def paint_headings(context: PaintContext) -> None:
    """Paint driven headings hollow, as on a mine plan, due ones outlined, and those still to come dashed."""
    screen, topology, theme, width = context.screen, context.topology, context.theme, context.width
    over, colour_ids = context.overpasses, context.colouring.colour_ids
    context.layered.lines(
        over.gaps(screen, width), context.leg_layers[over.upper], theme.base, width + GAP, round_ends=False
    )
    context.stroke(topology.driven, theme.muted, width + 2, is_outline=True)
    for colour_id in np.unique(colour_ids[topology.finished]).tolist():
        fill = theme.base if colour_id == NO_COLOUR else context.tinted(context.palette_colour(colour_id), 0.45)
        context.stroke(topology.finished & (colour_ids == colour_id), fill, max(1, width - 0.4))
    unplanned = ~topology.finished & ~context.planned
    due = topology.due & ~context.is_past & (unplanned | (context.emphasised & (context.share_done == 1)))
    context.stroke(due, theme.text, (width if context.plan else min(3, width)) + 2.4, is_outline=True)
    for colour_id in np.unique(colour_ids[unplanned]).tolist():
        context.stroke(unplanned & (colour_ids == colour_id), context.palette_colour(colour_id), min(3, width))
    dashes = DASHES if width > 2 else ()
    context.stroke(context.planned & (context.share_done < 1), theme.line, 1.5 if dashes else 1, dashes)
    rows = screen.longest_in_view(
        topology.one_way & (context.share_done[: len(topology.headings)] == 0), ARROW_ROOM / 2, MAX_ARROWS
    )
    for share in (0.25, 0.75):
        layers = context.layers_at(rows, share)
        context.layered.arrowheads(*screen.along(rows, share), layers, context.palette_colour(NO_COLOUR), 7 + width)


def paint_end_on(context: PaintContext) -> None:
    """Paint a disc for each heading that points at the eye, as a shaft does in plan."""
    screen, size = context.screen, round(2 * context.width + 3) | 1
    for row in np.flatnonzero(screen.end_on & screen.work_visible[: len(screen.end_on)])[:MAX_DOTS].tolist():
        is_hollow = context.topology.driven[row] or (context.planned[row] and not context.share_done[row])
        fill = context.theme.base if is_hollow else context.palette_colour(context.colouring.colour_ids[row]).name()
        rim = context.theme.accent if context.selected[row] else context.theme.muted
        sprite = dot(size + 4 * int(context.selected[row]), fill, rim, context.painter.ratio)
        first_leg = context.topology.first_vertex[row] - row
        context.layered.sprites(screen.work_pixels[[row]], context.leg_layers[[first_leg]], sprite)


def paint_crossings(context: PaintContext) -> None:
    screen, topology, theme = context.screen, context.topology, context.theme
    visible = screen.crossing_visible
    if context.width <= 2 or visible.sum() > (MAX_DOTS_IN_3D if screen.camera.is_3d else MAX_DOTS):
        # In a crowd, only those that no line would show.
        visible = visible & (np.bincount(np.r_[topology.sources, topology.targets], minlength=len(visible)) == 0)
    if visible.any():
        sprite = dot(_dot_size(context), theme.base, theme.muted, context.painter.ratio)
        context.layered.sprites(screen.crossings[visible], context.crossing_layers[visible], sprite)


def paint_handles(context: PaintContext) -> None:
    """Paint the accesses, and the selected crossings and bends, on top of the lines."""
    painter, screen, theme = context.painter, context.screen, context.theme
    chosen = context.selected_crossings[screen.crossing_visible[context.selected_crossings]]
    access, size = screen.geometry.access, _dot_size(context) + 4 if context.width > 2 else 5
    painter.sprites(
        screen.crossings[chosen[access[chosen]]], dot(23, theme.accent, theme.accent, painter.ratio, square=True)
    )
    painter.sprites(screen.crossings[chosen], dot(size, theme.accent, theme.base, painter.ratio))
    painter.sprites(screen.crossings[access & screen.crossing_visible], symbol("access", theme, painter.ratio))
    if not screen.camera.is_3d:
        painter.sprites(
            screen.bend_handles(context.selected), dot(9, theme.base, theme.accent, painter.ratio, square=True)
        )


def paint_jobs(context: PaintContext) -> None:
    """Paint each job as a diamond above its crossing, which fills up as the job is done."""
    screen, theme, rows = context.screen, context.theme, context.screen.visible_jobs
    if not len(rows):
        return
    places = screen.geometry.crossings[context.topology.job_crossings[rows - len(context.topology.headings)]]
    rows = rows[np.lexsort((-screen.camera.depths(places), context.selected[rows]))][-MAX_DOTS:]
    lit = context.topology.work_mask_of(context.workspace.highlight)
    for halo, colour in ((context.moved, MOVED), (lit, HIGHLIGHT), (context.selected, theme.accent)):
        sprite = job_symbol(screen.job_size + 10, 1, context.tinted(colour, 0.5).name(), colour, context.painter.ratio)
        context.painter.sprites(screen.work_pixels[rows[halo[rows]]], sprite)
    fills = {
        colour_id: context.palette_colour(colour_id).name()
        for colour_id in np.unique(context.colouring.colour_ids[rows]).tolist()
    }
    done = np.where(context.topology.finished, 1, context.share_done)
    for row, (x, y) in zip(rows.tolist(), (screen.work_pixels[rows] - screen.job_size / 2).tolist(), strict=True):
        rim = LATE if context.plan and context.plan.late[row] else theme.text
        fill = (
            theme.line
            if context.topology.finished[row] or context.is_past[row]
            else fills[context.colouring.colour_ids[row]]
        )
        share = 1 if done[row] == 1 else min(0.75, math.ceil(4 * done[row]) / 4)
        sprite = job_symbol(screen.job_size, share, fill, rim, context.painter.ratio, theme.base)
        context.painter.qt.drawPixmap(round(x), round(y), sprite)


def paint_links(context: PaintContext) -> None:
    """Paint an arrow from each predecessor to its successor. It is bold if either is selected."""
    screen, links = context.screen, context.topology.links
    if not len(links):
        return
    places = screen.work_pixels
    links = links[screen.work_shown[links].all(axis=1) & screen.work_visible[links].any(axis=1)]
    bold = context.selected[links].any(axis=1)
    # The chain from job to job runs across the whole mine, and the Gantt shows it better.
    has_heading = links.min(axis=1, initial=len(places)) < len(context.topology.headings)
    faint = links[~bold & has_heading & (np.hypot(*(places[links[:, 0]] - places[links[:, 1]]).T) > ARROW_ROOM / 2)]
    if context.display.links and len(faint) <= FEW_LINKS:
        context.painter.arcs(places[faint], translucent(context.theme.muted, 0.8), 1)
    context.painter.arcs(places[links[bold][:MAX_LINKS]], context.theme.accent, 2)


def _dot_size(context: PaintContext) -> int:
    size = 9 if context.width > 3 else 7 if context.screen.pixels_per_heading > 30 else 5
    return max(5, size - 2) if context.screen.camera.is_3d else size


def paint_drives(context: PaintContext, plan: PlanOverlay) -> None:
    """Paint what the plan has driven by the time cursor. Recorded progress is hollow, with a tint of its colour."""
    layered, width, by_machine = context.layered, context.width, context.display.colour_by == ColourBy()
    for stretches in plan.stretches(context.workspace.time):
        lines, legs = context.screen.stretches(stretches.begin, stretches.end)
        rows, layers = context.topology.leg_row[legs], context.leg_layers[legs]
        colour_ids = (stretches.machine if by_machine else context.colouring.colour_ids)[rows]
        is_past = stretches.is_past[rows]
        is_behind = ~is_past & ~context.emphasised[rows]
        layered.lines(lines[is_past], layers[is_past], context.theme.muted, width + 2, round_ends=False)
        looks = ((is_behind, 0.72, min(3, width)), (is_past, PAST_TINT, width), (~is_past & ~is_behind, 0, width))
        for mask, paleness, line_width in looks:
            for colour_id in np.unique(colour_ids[mask]).tolist():
                these, colour = (
                    np.flatnonzero(mask & (colour_ids == colour_id)),
                    context.tinted(context.palette_colour(colour_id), paleness),
                )
                layered.lines(take_rows(lines, these), layers[these], colour, line_width)


def paint_directions(context: PaintContext, plan: PlanOverlay) -> None:
    """Paint an arrowhead on each planned heading, in the direction of driving."""
    rows = context.detailed(
        context.emphasised & ~plan.is_past & (context.share_done >= ARROW_SHARE), ARROW_ROOM, MAX_ARROWS
    )
    shares = np.where(plan.forwards[rows], ARROW_SHARE, 1 - ARROW_SHARE)
    (centres, directions), layers = context.screen.along(rows, shares), context.layers_at(rows, shares)
    directions[~plan.forwards[rows]] *= -1
    colour_ids, size = context.colouring.colour_ids[rows], 5 + 1.7 * context.width
    for colour_id in np.unique(colour_ids).tolist():
        these = colour_ids == colour_id
        context.layered.arrowheads(
            centres[these], directions[these], layers[these], context.palette_colour(colour_id), size
        )


def paint_all_routes(context: PaintContext, plan: PlanOverlay) -> None:
    """Paint a dashed line beside each heading that a transport passes, in its machine's colour or grey for several."""
    if not (plan.routes and context.display.routes) or context.selected_machines or context.workspace.time is not None:
        return
    if context.screen.camera.is_3d and context.width <= 2:  # it could not be told which heading a line runs beside
        return
    counts = np.sum(list(plan.routes.values()), axis=0) * ~context.stacks.covered
    if len(context.screen.legs_of(counts > 0)) > MAX_ROUTE_LEGS:
        return
    alone = [(passed & (counts == 1), plan.colours[name]) for name, passed in plan.routes.items()]
    for passed, colour in (*alone, (counts > 1, context.theme.muted)):
        if len(legs := context.screen.legs_of(passed)):
            lines = _beside(context.screen.legs[legs], context.width / 2 + 3)
            context.layered.lines(lines, context.leg_layers[legs], colour, 1, ROUTE_DASHES)


def paint_moves(context: PaintContext, plan: PlanOverlay, positions: list[MachinePosition]) -> None:
    """Paint the moves of the selected machines, the transports under way, and the selected transport on top."""
    for machine in context.selected_machines:
        tasks = plan.schedule.tasks_of(machine)
        _paint_routes(context, plan, [task for task in tasks if isinstance(task, Transport)], 2)
        moves = ((one, other) for one, other in pairwise(tasks) if one.end <= other.start + TIME_TOLERANCE)
        jumps = [(one.target, other.source) for one, other in moves if one.target != other.source]
        _paint_jumps(context, jumps, plan.colours[machine])
    for place in positions:
        if isinstance(place.task, Transport) and place.machine not in context.selected_machines:
            _paint_routes(context, plan, [place.task], 2)
    if (transport := context.workspace.selection.transport) and transport.machine in plan.colours:
        _paint_routes(context, plan, [transport], 3)
        for crossing, fill in (
            (transport.source, context.theme.base),
            (transport.target, plan.colours[transport.machine]),
        ):
            place_rows = context.topology.crossing_rows_of([crossing])
            context.painter.sprites(
                context.screen.crossings[place_rows], dot(15, fill, context.theme.text, context.painter.ratio)
            )


def route_lines(context: PaintContext, plan: PlanOverlay, transports: list[Transport]) -> Array:
    """Return the legs of the routes as they are travelled, shifted to the right so that both directions are seen."""
    steps = {step for transport in transports for step in plan.steps(transport)}
    there, back = (context.topology.mask_of(step.heading for step in steps if step.forwards == way) for way in (1, 0))
    lines = np.concatenate([context.screen.lines(there), context.screen.lines(back)[:, [2, 3, 0, 1]]])
    return _beside(lines, context.width + 3)


def _beside(lines: Array, pixels: float) -> Array:
    moved: Array = lines + np.tile(right_normals(directions_of(lines)) * pixels, 2)
    return moved


def _paint_routes(context: PaintContext, plan: PlanOverlay, transports: list[Transport], width: float) -> None:
    if not transports:
        return
    lines = route_lines(context, plan, transports)
    colour = context.theme.text if width > 2 else plan.colours[transports[0].machine]
    context.painter.lines(lines, context.theme.base, width + 1.5)
    context.painter.lines(lines, colour, width, DASHES)
    long = lines[lengths_of(lines) > ARROW_ROOM * 0.7][:MAX_ARROWS]
    context.painter.arrowheads(long[:, :2] * 0.7 + long[:, 2:] * 0.3, directions_of(long), colour, 4 + 2.2 * width)


def _paint_jumps(context: PaintContext, jumps: list[tuple[str, str]], colour: str) -> None:
    """Paint an arrow for each move of a machine that needs no route, such as a crew."""
    known = context.topology.crossing_row
    rows = np.array([(known[one], known[other]) for one, other in jumps if one in known and other in known], dtype=int)
    rows = rows.reshape(-1, 2)
    rows = rows[context.screen.crossing_visible[rows].any(axis=1)][:MAX_JUMPS]
    context.painter.arcs(context.screen.crossings[rows], colour, 1.5, DOTS)

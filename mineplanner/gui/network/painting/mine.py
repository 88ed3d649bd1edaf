"""The mine itself: its headings, crossings and jobs, and the marks of selection, problems and predecessors."""

import math

import numpy as np

from mineplanner.charts.palette import LATE
from mineplanner.gui.network.colouring import NO_COLOUR
from mineplanner.gui.network.painting.brush import DASHES, faded
from mineplanner.gui.network.painting.canvas import Canvas
from mineplanner.gui.network.painting.symbols import dot, job_symbol, symbol

HIGHLIGHT, MOVED = "#FFC933", "#B35FE0"
MOST_DOTS, MOST_DOTS_IN_3D = 2500, 400
# More arrows than a few would bury the mine, so then only those of the selection are shown.
FEW_LINKS, MOST_LINKS = 20, 200
MOST_ARROWS = 400
ARROW_ROOM = 30
# How much wider than a heading the gap is that it leaves in one beneath it.
GAP = 7


def paint_filtered_out(canvas: Canvas) -> None:
    frame = canvas.frame
    if canvas.display.filtered_out:
        canvas.brush.lines(frame.legs[frame.leg_on_screen & ~frame.leg_visible], canvas.pale(canvas.ink.line, 0.45), 1)


def paint_halos(canvas: Canvas) -> None:
    """Paint the marks that lie under headings, which so keep their colour. Wider marks come first, so all are seen."""
    brush, lines, ink = canvas.brush, canvas.frame.lines, canvas.ink
    width = canvas.width + (8 if canvas.width > 2 else 5)
    brush.lines(lines(canvas.layout.mask_of(canvas.workspace.highlight)), canvas.pale(HIGHLIGHT, 0.3), width + 5)
    brush.lines(lines(canvas.moved), canvas.pale(MOVED, 0.62), width + 1)
    brush.lines(lines(canvas.with_problem("warning")), canvas.pale(ink.warning, 0.7), width)
    brush.lines(lines(canvas.with_problem("error")), canvas.pale(ink.error, 0.65), width)
    if canvas.plan:
        brush.lines(lines(canvas.plan.late), LATE, width, (2.5 / width, 3.5 / width))
    selected = lines(canvas.selected)
    if canvas.width > 2:
        brush.lines(selected, ink.accent, width + 1)
    brush.lines(selected, canvas.pale(ink.accent, 0.68), width - 2)


def paint_headings(canvas: Canvas) -> None:
    """Paint driven headings hollow, as on a mine plan, due ones outlined, and those still to come dashed."""
    frame, layout, ink, width = canvas.frame, canvas.layout, canvas.ink, canvas.width
    over, shades = canvas.overpasses, canvas.colouring.shades
    canvas.layered.lines(
        over.gaps(frame, width), canvas.leg_layers[over.upper], ink.base, width + GAP, round_ends=False
    )
    canvas.stroke(layout.driven, ink.muted, width + 2, is_outline=True)
    for shade in np.unique(shades[layout.finished]).tolist():
        fill = ink.base if shade == NO_COLOUR else canvas.pale(canvas.shade(shade), 0.45)
        canvas.stroke(layout.finished & (shades == shade), fill, max(1, width - 0.4))
    unplanned = ~layout.finished & ~canvas.planned
    due = layout.due & ~canvas.is_past & (unplanned | (canvas.in_front & (canvas.share_done == 1)))
    canvas.stroke(due, ink.text, (width if canvas.plan else min(3, width)) + 2.4, is_outline=True)
    for shade in np.unique(shades[unplanned]).tolist():
        canvas.stroke(unplanned & (shades == shade), canvas.shade(shade), min(3, width))
    dashes = DASHES if width > 2 else ()
    canvas.stroke(canvas.planned & (canvas.share_done < 1), ink.line, 1.5 if dashes else 1, dashes)
    rows = frame.roomy(layout.one_way & (canvas.share_done[: len(layout.headings)] == 0), ARROW_ROOM / 2, MOST_ARROWS)
    for share in (0.25, 0.75):
        layers = canvas.layers_at(rows, share)
        canvas.layered.arrowheads(*frame.along(rows, share), layers, canvas.shade(NO_COLOUR), 7 + width)


def paint_end_on(canvas: Canvas) -> None:
    """Paint a disc for each heading that points at the eye, as a shaft does in plan."""
    frame, size = canvas.frame, round(2 * canvas.width + 3) | 1
    for row in np.flatnonzero(frame.end_on & frame.work_visible[: len(frame.end_on)])[:MOST_DOTS].tolist():
        is_hollow = canvas.layout.driven[row] or (canvas.planned[row] and not canvas.share_done[row])
        fill = canvas.ink.base if is_hollow else canvas.shade(canvas.colouring.shades[row]).name()
        rim = canvas.ink.accent if canvas.selected[row] else canvas.ink.muted
        stamp = dot(size + 4 * int(canvas.selected[row]), fill, rim, canvas.brush.ratio)
        first_leg = canvas.layout.first_vertex[row] - row
        canvas.layered.stamps(frame.work_pixels[[row]], canvas.leg_layers[[first_leg]], stamp)


def paint_crossings(canvas: Canvas) -> None:
    frame, layout, ink = canvas.frame, canvas.layout, canvas.ink
    visible = frame.crossing_visible
    if canvas.width <= 2 or visible.sum() > (MOST_DOTS_IN_3D if frame.camera.is_3d else MOST_DOTS):
        # In a crowd, only those that no line would show.
        visible = visible & (np.bincount(np.r_[layout.sources, layout.targets], minlength=len(visible)) == 0)
    if visible.any():
        stamp = dot(_dot_size(canvas), ink.base, ink.muted, canvas.brush.ratio)
        canvas.layered.stamps(frame.crossings[visible], canvas.crossing_layers[visible], stamp)


def paint_handles(canvas: Canvas) -> None:
    """Paint the accesses, and the selected crossings and bends, on top of the lines."""
    brush, frame, ink = canvas.brush, canvas.frame, canvas.ink
    chosen = canvas.selected_crossings[frame.crossing_visible[canvas.selected_crossings]]
    access, size = frame.geometry.access, _dot_size(canvas) + 4 if canvas.width > 2 else 5
    brush.stamps(frame.crossings[chosen[access[chosen]]], dot(23, ink.accent, ink.accent, brush.ratio, square=True))
    brush.stamps(frame.crossings[chosen], dot(size, ink.accent, ink.base, brush.ratio))
    brush.stamps(frame.crossings[access & frame.crossing_visible], symbol("access", ink, brush.ratio))
    if not frame.camera.is_3d:
        brush.stamps(frame.bend_handles(canvas.selected), dot(9, ink.base, ink.accent, brush.ratio, square=True))


def paint_jobs(canvas: Canvas) -> None:
    """Paint each job as a diamond above its crossing, which fills up as the job is done."""
    frame, ink, rows = canvas.frame, canvas.ink, canvas.frame.visible_jobs
    if not len(rows):
        return
    places = frame.geometry.crossings[canvas.layout.job_crossings[rows - len(canvas.layout.headings)]]
    rows = rows[np.lexsort((-frame.camera.depths(places), canvas.selected[rows]))][-MOST_DOTS:]
    lit = canvas.layout.work_mask_of(canvas.workspace.highlight)
    for halo, colour in ((canvas.moved, MOVED), (lit, HIGHLIGHT), (canvas.selected, ink.accent)):
        stamp = job_symbol(frame.job_size + 10, 1, canvas.pale(colour, 0.5).name(), colour, canvas.brush.ratio)
        canvas.brush.stamps(frame.work_pixels[rows[halo[rows]]], stamp)
    fills = {shade: canvas.shade(shade).name() for shade in np.unique(canvas.colouring.shades[rows]).tolist()}
    done = np.where(canvas.layout.finished, 1, canvas.share_done)
    for row, (x, y) in zip(rows.tolist(), (frame.work_pixels[rows] - frame.job_size / 2).tolist(), strict=True):
        rim = LATE if canvas.plan and canvas.plan.late[row] else ink.text
        fill = ink.line if canvas.layout.finished[row] or canvas.is_past[row] else fills[canvas.colouring.shades[row]]
        share = 1 if done[row] == 1 else min(0.75, math.ceil(4 * done[row]) / 4)
        stamp = job_symbol(frame.job_size, share, fill, rim, canvas.brush.ratio, ink.base)
        canvas.brush.painter.drawPixmap(round(x), round(y), stamp)


def paint_links(canvas: Canvas) -> None:
    """Paint an arrow from each predecessor to its successor. It is bold if either is selected."""
    frame, links = canvas.frame, canvas.layout.links
    if not len(links):
        return
    places = frame.work_pixels
    links = links[frame.work_shown[links].all(axis=1) & frame.work_visible[links].any(axis=1)]
    bold = canvas.selected[links].any(axis=1)
    # The chain from job to job runs across the whole mine, and the Gantt shows it better.
    has_heading = links.min(axis=1, initial=len(places)) < len(canvas.layout.headings)
    faint = links[~bold & has_heading & (np.hypot(*(places[links[:, 0]] - places[links[:, 1]]).T) > ARROW_ROOM / 2)]
    if canvas.display.links and len(faint) <= FEW_LINKS:
        canvas.brush.arcs(places[faint], faded(canvas.ink.muted, 0.8), 1)
    canvas.brush.arcs(places[links[bold][:MOST_LINKS]], canvas.ink.accent, 2)


def _dot_size(canvas: Canvas) -> int:
    size = 9 if canvas.width > 3 else 7 if canvas.frame.room > 30 else 5
    return max(5, size - 2) if canvas.frame.camera.is_3d else size

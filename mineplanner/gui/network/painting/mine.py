"""The mine itself: its lines and crossings, and the marks of selection, problems and predecessors."""

import numpy as np

from mineplanner.charts.palette import LATE
from mineplanner.gui.network.painting.brush import DASHES, faded, mixed
from mineplanner.gui.network.painting.canvas import Canvas
from mineplanner.gui.network.painting.symbols import dot, symbol

HIGHLIGHT = "#FFC933"
MOST_DOTS = 2500
MOST_LINKS = 200
MOST_ARROWS = 400
ARROW_ROOM = 30


def paint_other_levels(canvas: Canvas) -> None:
    frame = canvas.frame
    canvas.brush.lines(frame.legs[frame.leg_on_screen & ~frame.leg_visible], canvas.pale(canvas.ink.line, 0.45), 1)


def paint_halos(canvas: Canvas) -> None:
    """Under the lines, so that a marked heading keeps its colour. The wider comes first, so that all can be seen."""
    brush, lines, ink = canvas.brush, canvas.frame.lines, canvas.ink
    width = canvas.width + (8 if canvas.width > 2 else 5)
    brush.lines(lines(canvas.layout.mask_of(canvas.workspace.highlight)), canvas.pale(HIGHLIGHT, 0.3), width + 5)
    brush.lines(lines(canvas.with_problem("warning")), canvas.pale(ink.warning, 0.7), width)
    brush.lines(lines(canvas.with_problem("error")), canvas.pale(ink.error, 0.65), width)
    if canvas.plan:
        brush.lines(lines(canvas.plan.late), canvas.plan_colour(LATE), width, (2.5 / width, 3.5 / width))
    selected = lines(canvas.selected)
    if canvas.width > 2:
        brush.lines(selected, ink.accent, width + 1)
    brush.lines(selected, canvas.pale(ink.accent, 0.68), width - 2)


def paint_headings(canvas: Canvas) -> None:
    """All but what the plan has driven. Driven headings are hollow, as on a mine plan; due ones have an outline."""
    brush, frame, layout, ink = canvas.brush, canvas.frame, canvas.layout, canvas.ink
    driven = frame.lines(layout.driven)
    brush.lines(driven, ink.muted, canvas.width + 2)
    brush.lines(driven, ink.base, max(1, canvas.width - 0.4))
    planned = canvas.plan.planned if canvas.plan else np.zeros_like(layout.driven)
    plain = mixed(ink.text, ink.base, 0.38)
    due = layout.due & (~planned | (canvas.in_front & (canvas.share_driven == 1)))
    brush.lines(frame.lines(due), ink.text, (canvas.width if canvas.plan else min(3, canvas.width)) + 2.4)
    brush.lines(frame.lines(~layout.driven & ~planned), plain, min(3, canvas.width))
    dashes = DASHES if canvas.width > 2 else ()
    brush.lines(frame.lines(planned & (canvas.share_driven < 1)), ink.line, 1.5 if dashes else 1, dashes)
    rows = frame.roomy(layout.one_way & (canvas.share_driven == 0), ARROW_ROOM / 2, MOST_ARROWS)
    for share in (0.25, 0.75):
        brush.arrowheads(*frame.along(rows, share), plain, 7 + canvas.width)


def paint_crossings(canvas: Canvas) -> None:
    brush, frame, layout, ink = canvas.brush, canvas.frame, canvas.layout, canvas.ink
    visible = frame.crossing_visible
    if canvas.width <= 2 or visible.sum() > MOST_DOTS:
        # In a crowd, only those that no line would show.
        visible = visible & (np.bincount(np.r_[layout.sources, layout.targets], minlength=len(visible)) == 0)
    size = 9 if canvas.width > 3 else 7 if frame.typical_pixels > 30 else 5
    brush.stamps(frame.crossings[visible], dot(size, ink.base, ink.muted, brush.ratio))
    chosen = canvas.selected_crossings[frame.crossing_visible[canvas.selected_crossings]]
    access = frame.geometry.access
    brush.stamps(frame.crossings[chosen[access[chosen]]], dot(23, ink.accent, ink.accent, brush.ratio, square=True))
    brush.stamps(frame.crossings[chosen], dot(size + 4 if canvas.width > 2 else 5, ink.accent, ink.base, brush.ratio))
    brush.stamps(frame.crossings[access & frame.crossing_visible], symbol("access", ink, brush.ratio))
    brush.stamps(frame.bend_handles(canvas.selected), dot(9, ink.base, ink.accent, brush.ratio, square=True))


def paint_links(canvas: Canvas) -> None:
    """An arrow from each predecessor to the heading that waits for it: bold where either is selected."""
    frame, links = canvas.frame, canvas.layout.links
    if not len(links):
        return
    middles = frame.middles[0]
    links = links[frame.heading_shown[links].all(axis=1) & frame.middle_visible[links].any(axis=1)]
    bold = canvas.selected[links].any(axis=1)
    faint = links[~bold & (np.hypot(*(middles[links[:, 0]] - middles[links[:, 1]]).T) > ARROW_ROOM / 2)]
    if canvas.display.links:
        canvas.brush.arcs(middles[faint[:MOST_LINKS]], faded(canvas.ink.muted, 0.8), 1)
    canvas.brush.arcs(middles[links[bold][:MOST_LINKS]], canvas.ink.accent, 2)

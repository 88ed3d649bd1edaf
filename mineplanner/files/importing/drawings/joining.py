"""Joins the lines of a drawing into one web, level by level, and tells what that took."""

from collections.abc import Sequence

import numpy as np

from mineplanner.files.importing.drawings.junctions import (
    attach_to_middles,
    freed_dead_ends,
    join_crossing_lines,
    snap_ends,
)
from mineplanner.files.importing.drawings.levels import draped, level_numbers, lifted
from mineplanner.files.importing.drawings.lines import (
    Line,
    TooManyLinesError,
)
from mineplanner.files.importing.drawings.selection import named_layers
from mineplanner.files.importing.drawings.web import Web, web_of
from mineplanner.files.importing.options import ImportOptions
from mineplanner.files.importing.report import Report
from mineplanner.model.problems import listed, quoted
from mineplanner.model.values import MAX_HEADINGS, Point
from mineplanner.model.wording import counted, metres

# So many that no merging of overlaps can bring the mine within the limit.
MOST_ENDS = 10 * MAX_HEADINGS


def joined_web(
    fixed: list[Line], lines: list[Line], apart: Sequence[Point], options: ImportOptions, report: Report
) -> tuple[Web, range]:
    """Return the lines joined and at their heights, and the nodes that were made where two cross."""
    heights = _heights(options, report)
    # A ramp with no heights meets its levels only in plan, so such a drawing is joined first and lifted afterwards.
    is_flat = not fixed and not any(line.points[:, 2].any() for line in lines)
    drapes = bool(heights) and is_flat and any(line.label.layer not in heights for line in lines)
    every = fixed + (lines if drapes else lifted(lines, heights))
    levels, level_names = level_numbers(every, heights if drapes else {})
    if level_names:
        report.choices["crossings"] = options.crossings or "levels"
    if options.crossings == "join" and not drapes:
        levels[:] = 0
    elif level_names and not drapes:
        text = f"lines of different levels or seams that only cross in plan stay apart: {listed(level_names)}"
        report.add("guessed", text, "crossings")
    web = _snapped(web_of([line.points for line in every], len(fixed), options.tolerance, levels), report)
    joined = attach_to_middles(web, report)
    if levels.any() and not drapes:
        joined = attach_to_middles(_snapped(freed_dead_ends(joined, report), report), report)
    if (junctions := int((joined.degrees > 2).sum() - (web.degrees > 2).sum())) > 0:
        report.add("corrected", f"split lines at {counted(junctions, 'place')} where they meet", "tolerance")
    web = joined if options.crossings == "apart" else join_crossing_lines(joined, apart, report)
    if crossed := range(len(joined.points), len(web.points)):
        report.choices["crossings"] = options.crossings or "levels"
    if drapes:
        web = draped(web, np.array([heights.get(line.label.layer, np.nan) for line in every]))
        sloping = {line.label.layer for line in lines} - heights.keys()
        report.add("guessed", f"the lines on {listed(sorted(sloping))} slope between the heights that they link")
    for layer, height in heights.items():
        report.add("corrected", f"the layer {quoted(layer)} lies at a height of {metres(height)}", "layer_heights")
    return web, crossed


def _heights(options: ImportOptions, report: Report) -> dict[str, float]:
    names = named_layers(options.layer_heights, [layer.name for layer in report.layers])
    return dict(zip(names, options.layer_heights.values(), strict=True))


def _snapped(loose: Web, report: Report) -> Web:
    web, heirs = snap_ends(loose, report)
    if snapped := int((loose.points[heirs] != loose.points).any(axis=1).sum()):
        report.add("corrected", f"closed {counted(snapped, 'gap')} between ends", "tolerance")
    if (ends := int((web.degrees % 2).sum())) > MOST_ENDS:
        raise TooManyLinesError(f"{ends:,} ends of lines are too many for the limit of {MAX_HEADINGS:,} headings")
    return web

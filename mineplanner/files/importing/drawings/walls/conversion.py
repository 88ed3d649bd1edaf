"""Takes the lines of a drawing as walls, and tells what became of them."""

import numpy as np

from mineplanner.files.importing.drawings.lines import (
    Line,
    total_length,
)
from mineplanner.files.importing.drawings.walls.pairs import WIDEST_SUSPECTED, wall_layers
from mineplanner.files.importing.drawings.walls.tracing import WIDEST_SOUGHT, centre_lines
from mineplanner.files.importing.options import ImportOptions
from mineplanner.files.importing.report import Report
from mineplanner.model.problems import InputError, listed
from mineplanner.model.wording import metres


def between_walls(lines: list[Line], options: ImportOptions, report: Report) -> list[Line]:
    """Return the centre lines. Unless the user has chosen layers, only those that come in pairs are walls."""
    report.choices["widest"] = options.widest
    if options.layers is None and len(shown := {line.label.layer for line in lines}) > 1:
        found = wall_layers(lines, options.widest or WIDEST_SUSPECTED) or wall_layers(lines, WIDEST_SOUGHT) or shown
        chosen = {*found, *(layer.name for layer in report.layers if layer.driven and layer.chosen)}
        report.layers = [layer._replace(chosen=layer.name in chosen) for layer in report.layers]
        report.add("guessed", f"the walls are on {listed(found)}", "layers")
        if left := sorted(shown - chosen):
            report.add("skipped", f"the layers that are not of walls: {listed(left)}", "layers")
        lines = [line for line in lines if line.label.layer in chosen]
    report.walls = [line.points for line in lines]
    if not (found_lines := centre_lines(lines, options.widest, report)):
        raise InputError("no two of its lines run side by side like walls; import them as centre lines")
    lengths = [total_length([line.points]) for line in found_lines]
    widths = [line.width for line in found_lines]
    narrowest, widest = np.percentile(widths, (5, 95), weights=lengths, method="inverted_cdf")
    walls, found_length = total_length(report.walls), sum(lengths)
    text = f"{metres(walls)} of walls gave {metres(found_length)} of centre lines"
    report.add("corrected", f"{text}, mostly {metres(narrowest)} to {metres(widest)} wide", "walls")
    if 2 * found_length < 0.75 * walls:
        text = f"only about {2 * found_length / walls:.0%} of the walls' length lies along a centre line"
        report.add("warning", f"{text}; check the layers, and the width of the widest roadway", "widest")
    return found_lines

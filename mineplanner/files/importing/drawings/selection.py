"""The lines of the chosen layers, in metres."""

from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np

from mineplanner.files.importing.drawings import geography
from mineplanner.files.importing.drawings.lines import Drawing, Floats, Line
from mineplanner.files.importing.options import DEGREES, UNITS, ImportOptions
from mineplanner.files.importing.report import Layer, Report
from mineplanner.model.problems import InputError, did_you_mean, listed, quoted
from mineplanner.model.wording import counted, metres, number

# Where our own export puts the headings that exist already.
DRIVEN_LAYER = "Driven"
FARTHEST = 1e9
PLAUSIBLE_SIZES = (30.0, 50_000.0)


def choose_layers(drawings: Sequence[Drawing], options: ImportOptions, report: Report) -> None:
    """Fills `report.layers`. Unless told, it takes those that CAD shows."""
    counts = Counter(line.label.layer for drawing in drawings for line in drawing.lines)
    hidden = set(counts) & {name for drawing in drawings for name in drawing.hidden_layers}
    driven = {DRIVEN_LAYER} if options.driven_layers is None else _named(options.driven_layers, counts)
    shown = set(counts) - hidden or set(counts)
    chosen = shown if options.layers is None else _named(options.layers, counts)
    chosen |= driven if options.driven_layers else set()
    report.layers = [Layer(name, count, name in chosen, name in driven) for name, count in sorted(counts.items())]
    if left := [layer for layer in report.layers if not layer.chosen]:
        why = "hidden in CAD" if options.layers is None else "not chosen"
        lines = counted(sum(layer.lines for layer in left), "line")
        report.add("skipped", f"{lines} on layers {why}: {listed(layer.name for layer in left)}", "layers")
    if options.driven_layers is None and DRIVEN_LAYER in chosen:
        report.add("guessed", f"the layer {quoted(DRIVEN_LAYER)} is driven already", "driven_layers")


def lines_in_metres(drawings: Sequence[Drawing], options: ImportOptions, report: Report) -> list[Line]:
    chosen = {layer.name for layer in report.layers if layer.chosen}
    origin: Floats | None = None
    scaled: list[Line] = []
    for drawing in drawings:
        if not (lines := [line for line in drawing.lines if line.label.layer in chosen]):
            continue
        points = np.concatenate([line.points for line in lines])
        if not (np.abs(points) < 1e100).all():
            raise InputError("has a line whose coordinates are not finite numbers", drawing.path)
        unit = report.choices["units"] = options.units or _guess_unit(drawing, points, report)
        if unit == DEGREES:
            origin = geography.origin_near(points) if origin is None else origin
            points = _projected(points, origin, drawing, report)
        else:
            points = points * UNITS[unit].metres
        _check_size(points, drawing, report)
        starts = np.cumsum([0, *(len(line.points) for line in lines)]).tolist()
        scaled += (Line(points[starts[at] : starts[at + 1]], line.label) for at, line in enumerate(lines))
    return scaled


def _named(names: Collection[str], layers: Collection[str]) -> set[str]:
    by_folded = {layer.casefold(): layer for layer in layers}
    for name in names:
        if name.casefold() not in by_folded:
            hint = did_you_mean(name, layers) or f"; lines are on {listed(sorted(layers), most=20)}"
            raise InputError(f"there are no lines on a layer {quoted(name)}{hint}")
    return {name if name in layers else by_folded[name.casefold()] for name in names}


def _guess_unit(drawing: Drawing, points: Floats, report: Report) -> str:
    if drawing.units == DEGREES or (drawing.may_be_degrees and geography.look_like_degrees(points)):
        return DEGREES
    unit = drawing.units or "m"
    why = "as it states" if drawing.units else "since it states no unit"
    report.add("guessed", f"{drawing.path.name} is in {UNITS[unit].name}, {why}", "units")
    return unit


def _projected(points: Floats, origin: Floats, drawing: Drawing, report: Report) -> Floats:
    if not geography.are_degrees(points):
        raise InputError("its coordinates cannot be longitude and latitude; choose another unit", drawing.path)
    place = f"longitude {origin[0]:g}°, latitude {origin[1]:g}°"
    report.add("guessed", f"{drawing.path.name} is in degrees, which became metres east and north of {place}", "units")
    return geography.to_metres(points, origin)


def _check_size(points: Floats, drawing: Drawing, report: Report) -> None:
    if np.abs(points).max() > FARTHEST:
        cause = f"has a line more than {number(FARTHEST)} m from the origin; check its unit and layers"
        raise InputError(cause, drawing.path)
    size = float(np.ptp(points, axis=0).max())
    if not PLAUSIBLE_SIZES[0] <= size <= PLAUSIBLE_SIZES[1]:
        verdict = "small" if size < PLAUSIBLE_SIZES[0] else "large"
        text = f"{drawing.path.name} is {metres(size)} across, which is {verdict} for a mine; is the unit right?"
        report.add("warning", text, "units")

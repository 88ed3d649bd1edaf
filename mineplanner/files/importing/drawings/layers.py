"""Chooses the layers of drawings, and returns their lines and captions in metres."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from mineplanner.files.importing.drawings.coordinates import CoordinateConverter, converted
from mineplanner.files.importing.drawings.drawing import Caption, Drawing, Line
from mineplanner.files.importing.geometry import Floats, segment_lengths, total_length
from mineplanner.files.importing.import_report import ImportReport, Layer
from mineplanner.files.importing.options import ImportOptions
from mineplanner.files.importing.vocabulary import HEADING, folded, words
from mineplanner.model.problems import InputError, did_you_mean, listed, quoted
from mineplanner.model.wording import counted, metres, number

# Where our own export puts the headings that exist already.
DRIVEN_LAYER = "Driven"
FARTHEST = 1e9
# Words in the names of layers that a plan has besides its roadways.
_NO_ROADWAYS = frozenset(
    words(
        "frame border title titleblock legend grid gridline scalebar dim dimension defpoint hatch text anno annotation",
        "contour topo topography boundary lease fault borehole drillhole",
        "ramka siatka legenda warstwice uskoki rahmen gitter legende marco grilla leyenda 图框 网格 图例 等高线",
    )
)


def chosen_lines(
    drawings: Sequence[Drawing], converter: CoordinateConverter, options: ImportOptions, report: ImportReport
) -> tuple[list[Line], list[Caption]]:
    """Return the lines of the chosen layers and the captions that CAD shows, and fill `report.layers`."""
    drawn = [_lines_of(drawing, options, report) for drawing in drawings]
    _choose_layers(drawings, Counter(line.label.layer for lines in drawn for line in lines), options, report)
    report.default_layers = {"0", *(drawing.path.stem for drawing in drawings)}
    chosen = {layer.name for layer in report.layers if layer.chosen}
    placed: list[Line] = []
    captions: list[Caption] = []
    for drawing, lines in zip(drawings, drawn, strict=True):
        points = np.concatenate([line.points for line in lines if line.label.layer in chosen] or [np.empty((0, 3))])
        if not len(points):
            continue
        if not (np.abs(points) < 1e100).all():
            raise InputError("has a line whose coordinates are not finite numbers", drawing.path)
        convert = converter.conversion(drawing, points)
        _require_near(converted([points], convert)[0], drawing)
        shapes = converted([line.points for line in lines], convert)
        placed += (Line(shape, line.label) for shape, line in zip(shapes, lines, strict=True))
        shown = [each for each in drawing.captions if each.text and each.layer not in drawing.hidden_layers]
        captions += _placed_captions(shown, converted([each.points for each in shown], convert))
    _measure_layers(placed, report)
    return [line for line in placed if line.label.layer in chosen], captions


def named_layers(names: Collection[str], layers: Collection[str]) -> list[str]:
    """Return the layers that the user means, whatever the case of the letters."""
    by_folded = {layer.casefold(): layer for layer in layers}
    for name in names:
        if name.casefold() not in by_folded:
            hint = did_you_mean(name, layers) or f"; lines are on {listed(sorted(layers), most=20)}"
            raise InputError(f"there are no lines on a layer {quoted(name)}{hint}")
    return [name if name in layers else by_folded[name.casefold()] for name in names]


def layer_warning(layers: Sequence[Layer]) -> str:
    """Return a warning if some chosen layers, but not all, are named as a frame, a grid or the like; else ""."""
    chosen = [layer for layer in layers if layer.chosen]
    unlikely = [layer for layer in chosen if _is_no_roadway(layer.name)]
    if not 0 < len(unlikely) < len(chosen):
        return ""
    names, length = listed(layer.name for layer in unlikely), metres(sum(layer.metres for layer in unlikely))
    return f"{length} of lines on {names} are planned as roadways, though such a layer seldom holds any"


def _is_no_roadway(layer: str) -> bool:
    """Return whether a layer is named as a frame, a grid or the like. "Boundary drive" is a roadway even so."""
    parts = {folded(word).removesuffix("s") for word in re.findall(r"[A-Z]?[a-z]+|[^\W\d_]+", layer)}
    return not parts.isdisjoint(_NO_ROADWAYS) and parts.isdisjoint(HEADING)


def _lines_of(drawing: Drawing, options: ImportOptions, report: ImportReport) -> list[Line]:
    skipped, lines = drawing.skipped.copy(), drawing.lines
    for warning in drawing.warnings:
        report.add("warning", f"{drawing.path.name}: {warning}")
    if options.walls:
        lines = lines + drawing.outlines
    elif drawing.outlines and not lines:
        report.add("question", f"{drawing.path.name} holds only polygons; are they the outlines of roadways?", "walls")
        lines = drawing.outlines
    elif drawing.outlines:
        skipped["Polygon"] += len(drawing.outlines)
    rest = ", ".join(f"{count:,} × {name}" for name, count in skipped.most_common(40))
    if not lines:
        raise InputError(f"holds no lines{f', only {rest}' if rest else ''}", drawing.path)
    if rest:
        objects = f"{counted(skipped.total(), 'object')} in {drawing.path.name} other than lines"
        report.add("skipped", f"{objects}: {rest}{' (text is used only for names)' * bool(drawing.captions)}")
    return lines


def _choose_layers(
    drawings: Sequence[Drawing], counts: Counter[str], options: ImportOptions, report: ImportReport
) -> None:
    """Fill `report.layers` with the layers that the options choose, or else with those that CAD shows."""
    hidden = set(counts) & {name for drawing in drawings for name in drawing.hidden_layers}
    driven = {DRIVEN_LAYER} if options.driven_layers is None else set(named_layers(options.driven_layers, counts))
    shown = set(counts) - hidden
    if not shown and options.layers is None:
        report.add("warning", "all the lines are on layers that are hidden in CAD, and are read even so", "layers")
    chosen = (shown or set(counts)) if options.layers is None else set(named_layers(options.layers, counts))
    chosen |= driven if options.driven_layers else set()
    report.layers = [Layer(name, count, name in chosen, name in driven) for name, count in sorted(counts.items())]
    if left := [layer for layer in report.layers if not layer.chosen]:
        why = "hidden in CAD" if options.layers is None else "not chosen"
        lines = counted(sum(layer.lines for layer in left), "line")
        report.add("skipped", f"{lines} on layers {why}: {listed(layer.name for layer in left)}", "layers")
    if options.driven_layers is None and DRIVEN_LAYER in chosen:
        report.add("guessed", f"the layer {quoted(DRIVEN_LAYER)} is driven already", "driven_layers")


def _measure_layers(lines: list[Line], report: ImportReport) -> None:
    shapes: dict[str, list[Floats]] = defaultdict(list)
    for line in lines:
        shapes[line.label.layer].append(line.points)
    with np.errstate(all="ignore"):  # a layer that is not chosen may hold any numbers
        lengths = np.nan_to_num([total_length(shapes[layer.name]) for layer in report.layers], posinf=0).tolist()
    report.layers = [layer._replace(metres=length) for layer, length in zip(report.layers, lengths, strict=True)]


def _placed_captions(captions: list[Caption], places: list[Floats]) -> list[Caption]:
    with np.errstate(all="ignore"):
        return [
            each._replace(
                points=points, height=each.height * segment_lengths(points)[0] / segment_lengths(each.points)[0]
            )
            for each, points in zip(captions, places, strict=True)
            if np.abs(points).max() < FARTHEST and segment_lengths(points)[0] > 0
        ]


def _require_near(points: Floats, drawing: Drawing) -> None:
    if not (np.abs(points) <= FARTHEST).all():
        cause = f"has a line more than {number(FARTHEST)} m from the origin; check its unit and layers"
        raise InputError(cause, drawing.path)

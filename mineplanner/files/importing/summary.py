"""An imported mine in a line of figures."""

from collections.abc import Sequence

from mineplanner.files.importing.report import Layer
from mineplanner.model.problems import quoted
from mineplanner.model.project import Project
from mineplanner.model.wording import counted, metres, number

MOST_LAYERS_LISTED = 40


def counts_text(project: Project) -> str:
    total = sum(project.lengths.values())
    length = metres(round(total)) if total >= 1000 else f"{number(total, 2)} m"
    return f"{counted(len(project.crossings), 'crossing')}, {counted(len(project.headings), 'heading')}, {length}"


def size_text(project: Project) -> str:
    """It shows at a glance whether the unit is right."""
    bends = (bend for heading in project.headings for bend in heading.via)
    axes = list(zip(*(crossing.point for crossing in project.crossings), *bends, strict=True)) or [(0.0,)] * 3
    east, north, height = (max(values) - min(values) for values in axes)
    return f"{metres(east)} west to east, {metres(north)} south to north, {metres(height)} in height"


def layers_text(layers: Sequence[Layer]) -> str:
    """Return the longest of these layers, with their counts and lengths."""
    longest = sorted(layers, key=lambda layer: -layer.metres)[:MOST_LAYERS_LISTED]
    texts = (f"{quoted(each.name)} ({counted(each.lines, 'line')}, {metres(round(each.metres))})" for each in longest)
    return ", ".join(texts) + (f" and {len(layers) - len(longest):,} more" if len(layers) > len(longest) else "")

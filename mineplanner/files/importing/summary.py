"""An imported mine in a line of figures."""

from mineplanner.model.project import Project
from mineplanner.model.wording import counted, metres, number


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

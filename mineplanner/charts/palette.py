"""One colour for each machine, the same in every view and export. Plain data: it loads neither Qt nor matplotlib."""

from mineplanner.model.project import Project

# Okabe and Ito's and Paul Tol's colours for colour-blind eyes, without the reds, which are kept for lateness.
MACHINE_COLOURS = (
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#999933", "#7B5EC7", "#DDCC77",
    "#44AA99", "#AA4499", "#8C6D31", "#6699CC", "#117733", "#BBA0E0", "#A6C94A", "#7F8C9A",
)  # fmt: skip
LATE = "#D7301F"


def machine_colours(project: Project) -> dict[str, str]:
    return {machine.id: MACHINE_COLOURS[row % len(MACHINE_COLOURS)] for row, machine in enumerate(project.machines)}

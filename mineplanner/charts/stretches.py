"""A heading's line in the direction of driving, and parts of it."""

import numpy as np
from numpy.typing import NDArray

from mineplanner.model.network import Heading
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive

Floats = NDArray[np.float64]


def line_as_driven(project: Project, heading: Heading, drive: Drive | None) -> Floats:
    line = np.array(project.line(heading), dtype=float)
    return line[::-1] if drive and drive.source != heading.source else line


def part_of(line: Floats, first: float, last: float) -> Floats:
    """Return the part of a line between two shares of its length."""
    reaches = np.concatenate(([0.0], np.linalg.norm(np.diff(line, axis=0), axis=1).cumsum()))
    start, end = first * reaches[-1], last * reaches[-1]
    kept = np.concatenate(([start], reaches[(reaches > start) & (reaches < end)], [end]))
    return np.column_stack([np.interp(kept, reaches, values) for values in line.T])

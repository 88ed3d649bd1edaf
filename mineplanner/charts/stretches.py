"""A heading's line in the direction of driving, and the stretches of it that are driven in each period."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mineplanner.charts.projection import Floats
from mineplanner.model.figures import task_fractions, task_range
from mineplanner.model.network import Heading
from mineplanner.model.profiles import advance, share_done
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Schedule
from mineplanner.model.values import TIME_TOLERANCE


def line_as_driven(project: Project, heading: Heading, drive: Drive | None) -> Floats:
    """Return the heading's whole line, in the direction of the drive if there is one."""
    line = np.array(project.line(heading), dtype=float)
    return line[::-1] if drive and drive.source != heading.source else line


def part_of(line: Floats, first: float, last: float) -> Floats:
    """Return the part of a line between two shares of its length."""
    if len(line) == 2:  # most are straight, and need no search
        return np.asarray(line[0] + np.array([[first], [last]]) * (line[1] - line[0]))
    reaches = np.concatenate(([0.0], np.linalg.norm(np.diff(line, axis=0), axis=1).cumsum()))
    start, end = first * reaches[-1], last * reaches[-1]
    kept = np.concatenate(([start], reaches[(reaches > start) & (reaches < end)], [end]))
    return np.column_stack([np.interp(kept, reaches, values) for values in line.T])


def line_of_drive(project: Project, drive: Drive) -> Floats:
    """Return the line that a drive covers, which is only a part of its heading's if that is under way."""
    line = line_as_driven(project, project.heading_by_id[drive.heading], drive)
    return part_of(line, *task_fractions(project, drive)) if drive.part else line


class Stretch(NamedTuple):
    """The part of a drive that falls in a period, from `first` to `last` metres along its heading."""

    drive: Drive
    period: int
    first: float
    last: float
    line: Floats
    is_open_face: bool


def stretches_by_period(project: Project, schedule: Schedule, edges: Sequence[float]) -> Iterator[Stretch]:
    """Yield what is driven between each edge and the next. A face is open where its period ends within the heading."""
    for drive in (task for task in schedule.tasks if isinstance(task, Drive)):
        spans, (first, last) = advance(project, drive), task_range(project, drive)
        line = line_as_driven(project, project.heading_by_id[drive.heading], drive)
        length, period = project.lengths[drive.heading], max(0, bisect_right(edges, drive.start + TIME_TOLERANCE) - 1)
        reached = first + (last - first) * share_done(spans, edges[period]) if edges[period] > drive.start else first
        while period < len(edges) - 1 and reached < last:
            ends = edges[period + 1]
            face = last if (share := share_done(spans, ends)) == 1 else first + (last - first) * share
            if face > reached:
                is_open = drive.end > ends - TIME_TOLERANCE and face < length - 1e-6
                yield Stretch(drive, period, reached, face, part_of(line, reached / length, face / length), is_open)
            reached, period = face, period + 1


def job_points(project: Project) -> dict[str, Floats]:
    """Return where each job is marked: at its crossing, or else halfway along the last heading in its `after`."""
    points = {}
    for job in project.jobs:
        headings = [project.heading_by_id[name] for name in job.after if name in project.heading_by_id]
        if job.at is not None:
            points[job.id] = np.array(project.crossing_by_id[job.at].point, dtype=float)
        elif headings:
            points[job.id] = part_of(line_as_driven(project, headings[-1], None), 0, 0.5)[-1]
    return points

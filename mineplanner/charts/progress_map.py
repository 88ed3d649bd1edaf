"""Maps of time: the mine coloured by the period in which each stretch is driven, or only one machine's next weeks."""

import copy
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Self

import numpy as np

from mineplanner.charts.canvas import Box, Canvas
from mineplanner.charts.label_placement import LabelPlacer
from mineplanner.charts.mine_map import Frame, MineMap
from mineplanner.charts.palette import Theme, period_colours
from mineplanner.charts.plot import Key
from mineplanner.charts.projection import Floats
from mineplanner.charts.stretches import Stretch, stretches_by_period
from mineplanner.model.network import Heading
from mineplanner.model.project import Project
from mineplanner.model.reporting.periods import Periods
from mineplanner.model.schedule import Schedule

MAX_PERIOD_KEYS = 36
# A face is marked only at the end of a stretch that is this many points long, and named only among few.
SHORTEST_MARKED, MAX_NAMED_FACES = 3.0, 400
MIN_METRES_SHOWN = 250.0


class ProgressMap(MineMap):
    """The mine coloured by period. A tick across a heading is its face at the end of a period."""

    _slenderness = 9.0  # a thin line would not show its colours
    _area_for_a_job = 30_000.0  # the names of the periods matter more

    def __init__(self, project: Project, schedule: Schedule, periods: Periods, *, in_3d: bool = False) -> None:
        super().__init__(project, schedule, in_3d=in_3d)
        self._periods = periods = periods.until(max(schedule.last_drive_end, periods.edges[0] + 1))
        self._period_colours = period_colours(len(periods.each))
        self._stretches = _by_heading(stretches_by_period(project, schedule, periods.edges))

    def keys(self, theme: Theme, most_colours: int = MAX_PERIOD_KEYS) -> list[Key]:
        every = -(-len(self._periods.each) // max(6, most_colours)) | 1  # odd, so that light and dark both show
        pairs = list(zip(self._periods.each, self._period_colours, strict=True))
        keys = [Key(period.name, colour) for period, colour in dict.fromkeys([*pairs[::every], *pairs[-1:]])]
        return [*keys, Key(f"face at the end of a {self._periods.unit}", theme.ink, "|"), *self._symbol_keys(theme)]

    def _strokes(self, heading: Heading, theme: Theme) -> list[tuple[Floats, str]]:
        stretches = self._stretches.get(heading.id, ())
        strokes = [(self._projected(each.line), self._period_colours[each.period]) for each in stretches]
        return strokes or [(self._lines[heading.id], theme.faint)]

    def _paint_places(self, canvas: Canvas, frame: Frame, names: LabelPlacer) -> None:
        super()._paint_places(canvas, frame, names)
        stretches = (each for name, some in self._stretches.items() if name not in self.hidden for each in some)
        lines = ((each, frame.place(self._projected(each.line))) for each in stretches if each.is_open_face)
        faces = [(each, line) for each, line in lines if np.hypot(*(line[-1] - line[0])) >= SHORTEST_MARKED]
        canvas.lines([_tick(line, 1.2 * frame.weight + 1) for _, line in faces], canvas.theme.ink, 0.7)
        for stretch, line in faces if len(faces) <= MAX_NAMED_FACES else ():
            names.beside(self._periods.each[stretch.period].short_name, line[-1], canvas.theme.muted, small=True)

    def _is_named(self, heading: Heading) -> bool:
        return heading.id not in self.hidden and heading.id in self._stretches


class LookAheadMap(ProgressMap):
    """The mine in grey, as it stands when the weeks begin, with what one machine drives in them."""

    @cached_property
    def hidden(self) -> frozenset[str]:
        return frozenset()

    def __init__(self, project: Project, schedule: Schedule, weeks: Periods) -> None:
        super().__init__(project, schedule, weeks)
        self._jobs = {}
        self._driven_before = _by_heading(stretches_by_period(project, schedule, [0.0, weeks.edges[0]]))

    def of_machine(self, machine_id: str) -> Self:
        one = copy.copy(self)
        stretches = (each for some in self._stretches.values() for each in some)
        one._stretches = _by_heading(each for each in stretches if each.drive.machine == machine_id)
        return one

    @property
    def window(self) -> Box | None:
        """The part of the mine that holds the work, or None if there is no work."""
        if not self._stretches:
            return None
        points = np.vstack([self._lines[name] for name in self._stretches])
        middle, half = (points.min(axis=0) + points.max(axis=0)) / 2, 0.55 * np.ptp(points, axis=0)
        half = np.maximum(half, MIN_METRES_SHOWN / 2 * np.array([1, 0.3]))
        return Box(*(middle - half), *(middle + half))

    def _headings_in(self, window: Box) -> list[Heading]:
        """Return the headings in the window with the work last, so that no level above covers it."""
        return sorted(super()._headings_in(window), key=lambda heading: heading.id in self._stretches)

    def _symbol_keys(self, theme: Theme) -> list[Key]:
        return [Key("driven before", theme.faint), Key("still to drive", theme.grid)]

    def _strokes(self, heading: Heading, theme: Theme) -> list[tuple[Floats, str]]:
        before = [(self._projected(each.line), theme.faint) for each in self._driven_before.get(heading.id, ())]
        work = super()._strokes(heading, theme) if heading.id in self._stretches else []
        return [(self._lines[heading.id], theme.faint if heading.driven else theme.grid), *before, *work]

    def _paint_places(self, canvas: Canvas, frame: Frame, names: LabelPlacer) -> None:
        """Also name the crossings that the look-ahead's table mentions."""
        super()._paint_places(canvas, frame, names)
        drives = (some[0].drive for some in self._stretches.values())
        for name in dict.fromkeys(end for drive in drives for end in (drive.source, drive.target)):
            if not (crossing := self._project.crossing_by_id[name]).access:
                names.beside(crossing.name or name, frame.place(self._projected(np.array([crossing.point])))[0])


def _by_heading(stretches: Iterable[Stretch]) -> dict[str, list[Stretch]]:
    found = defaultdict(list)
    for stretch in stretches:
        found[stretch.drive.heading].append(stretch)
    return dict(found)


def _tick(line: Floats, half: float) -> Floats:
    """Return a short line across the end of a line."""
    steps = line[-1] - line[:-1]
    x, y = next(step / length for step in steps[::-1] if (length := np.hypot(*step)) > 1e-6)
    return np.array([line[-1] + side * half * np.array([y, -x]) for side in (1, -1)])

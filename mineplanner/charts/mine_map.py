"""The mine on paper, in plan or in 3D: headings in their machines' colours, with arrows and names where they fit."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mineplanner.charts.canvas import Box, Canvas
from mineplanner.charts.label_placement import LabelPlacer
from mineplanner.charts.palette import Theme, machine_colours
from mineplanner.charts.plot import Key, legend, legend_height
from mineplanner.charts.projection import Floats, Viewpoint, default_viewpoint, has_depth
from mineplanner.charts.stretches import job_points, line_as_driven, line_of_drive, part_of
from mineplanner.charts.time_axis import round_step
from mineplanner.model import wording
from mineplanner.model.figures import days_late
from mineplanner.model.jobs import Job
from mineplanner.model.network import Heading
from mineplanner.model.past import parts_by_work
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Schedule
from mineplanner.model.status import is_past

PLAN = Viewpoint(0, 90)
MARGIN = 26.0
MAX_MACHINE_KEYS = 32
NORTH_ARROW = ((0, 0), (3.5, 13), (0, 10), (-3.5, 13))
# In plan, a heading is hidden where it runs within this many metres of one that lies more than as many higher.
COVERING_METRES = 2.0


class Frame(NamedTuple):
    """How the mine lies on one canvas. `weight` is the width of a heading's line, in points."""

    box: Box
    scale: float
    shift: Floats
    weight: float

    def place(self, points: Floats) -> Floats:
        return points * self.scale + self.shift

    def holds(self, places: Floats) -> NDArray[np.bool_]:
        return np.asarray(((places >= self.box[:2]) & (places <= self.box[2:])).all(axis=-1))


class MineMap:
    """Paints the mine. Its coordinates are metres from the south-west corner as seen, with y running down the page."""

    # How many times as long as wide a typical heading is drawn, within the limits of a line's width.
    _slenderness = 22.0
    # Jobs are named only on a map that has this many square points for each.
    _area_for_a_job = 6000.0

    def __init__(self, project: Project, schedule: Schedule | None, *, in_3d: bool = False) -> None:
        self._project, self._schedule = project, schedule
        self._drives = schedule.drives if schedule else {}
        self._parts = parts_by_work(schedule.tasks) if schedule else {}
        self._late = days_late(project, schedule) if schedule else {}
        self._colours = machine_colours(project)
        lines = {each.id: line_as_driven(project, each, self._drives.get(each.id)) for each in project.headings}
        crossings = np.array([crossing.point for crossing in project.crossings]).reshape(-1, 3)
        everything = np.vstack([crossings, *lines.values()]) if len(crossings) else np.zeros((1, 3))
        self._origin, self.has_depth = everything.min(axis=0), has_depth(everything)
        self.is_3d = in_3d
        self._viewpoint = default_viewpoint(everything) if in_3d else PLAN
        self._is_flat = np.ptp(everything[:, 2]) <= COVERING_METRES
        seen = {name: self._viewpoint.project(line - self._origin) for name, line in lines.items()}
        self._depths = {name: float(line[:, 2].mean()) for name, line in seen.items()}
        self._lines = {name: line[:, :2] * (1, -1) for name, line in seen.items()}
        # Painted in this order, the nearer heading covers the further, and in plan the upper covers the lower.
        self._headings = sorted(project.headings, key=lambda each: (-round(self._depths[each.id], 6), not each.driven))
        in_order = (self._lines[heading.id].T.tolist() for heading in self._headings)
        self._bounds = np.array([(min(xs), min(ys), max(xs), max(ys)) for xs, ys in in_order]).reshape(-1, 4)
        self._jobs = {name: self._projected(point[None])[0] for name, point in job_points(project).items()}
        self._crossings, flat = self._projected(crossings), self._projected(everything)
        self.extent = Box(*flat.min(axis=0), *flat.max(axis=0))
        chords = [math.dist(line[0], line[-1]) for line in self._lines.values()]
        self.typical_length = float(np.median([chord for chord in chords if chord > 0] or [1.0]))

    @cached_property
    def hidden(self) -> frozenset[str]:
        """The headings that others cover in plan, tried at three points along each."""
        if self._is_flat or self.is_3d or not self._headings:
            return frozenset()
        import shapely

        names = [name for name, line in self._lines.items() if np.ptp(line, axis=0).max() > COVERING_METRES]
        lines = np.array([shapely.LineString(self._lines[name]) for name in names], dtype=object)
        depths, is_hidden = np.array([self._depths[name] for name in names]), np.ones(len(names), dtype=bool)
        tree = shapely.STRtree(lines)
        for share in (0.25, 0.5, 0.75):
            points = shapely.line_interpolate_point(lines, share, normalized=True)
            lower, upper = tree.query(points, predicate="dwithin", distance=COVERING_METRES)
            is_hidden &= np.isin(np.arange(len(names)), lower[depths[lower] - depths[upper] > COVERING_METRES])
        return frozenset(name for name, hidden in zip(names, is_hidden, strict=True) if hidden)

    @property
    def hides_levels(self) -> bool:
        """Whether so much is hidden in plan that the 3D view is the better single picture."""
        return self.has_depth and len(self.hidden) > len(self._headings) / 10

    def keys(self, theme: Theme, most_colours: int = MAX_MACHINE_KEYS) -> list[Key]:
        working = {drive.machine for drive in self._drives.values()}
        keys = [Key(name, colour) for name, colour in self._colours.items() if name in working]
        if len(keys) > most_colours:
            keys = [Key("a colour for each machine", keys[0].colour)]
        if self._schedule and self._schedule.status is not None:
            keys.append(Key("driven by the status date", theme.muted))
        return keys + self._symbol_keys(theme)

    def scale_in(self, box: Box, window: Box) -> float:
        """Return the points per metre at which `window` fills `box`."""
        inner = box.inset(*[MARGIN, min(MARGIN, 0.07 * box.height)] * 2)
        return min(inner.width / max(window.width, 1.0), inner.height / max(window.height, 1.0))

    def centred_on_content(self, window: Box) -> Box | None:
        """Return the window moved so that what it holds lies in its middle, or None if it holds nothing."""
        lines = [self._lines[heading.id] for heading in self._headings_in(window)]
        if not lines:
            return None
        points = np.clip(np.vstack(lines), window[:2], window[2:])
        shift = (points.min(axis=0) + points.max(axis=0)) / 2 - window.centre
        return Box(*(window + np.tile(shift, 2)))

    def paint_with_legend(
        self, canvas: Canvas, box: Box, window: Box | None = None, outlines: Mapping[str, Box] | None = None
    ) -> None:
        """Paint the map with its legend below, or beside it in a box as low as a tab of the window."""
        is_low = box.width > 2.4 * box.height
        room = box.inset(left=0.62 * box.width) if is_low else box.inset(top=0.75 * box.height)
        keys = self.keys(canvas.theme)
        if legend_height(keys, room.width) > room.height:
            keys = self.keys(canvas.theme, most_colours=0)
        room = room if is_low else room._replace(top=box.bottom - legend_height(keys, room.width))
        self.paint(
            canvas, box._replace(right=room.left - 8) if is_low else box._replace(bottom=room.top - 5), window, outlines
        )
        legend(canvas, room, keys)

    def paint(
        self, canvas: Canvas, box: Box, window: Box | None = None, outlines: Mapping[str, Box] | None = None
    ) -> None:
        """Paint `window`, or else the whole mine, with the named `outlines` of the sheets that show it closer."""
        if not self._project.crossings:
            canvas.note(box, "Nothing has been drawn yet.")
            return
        window = window or self.extent
        scale = self.scale_in(box, window)
        shift = np.array(box.centre) - np.array(window.centre) * scale
        frame = Frame(box, scale, shift, float(np.clip(self.typical_length * scale / self._slenderness, 0.9, 2.6)))
        shown = self._headings_in(Box(*((np.array(box) - np.tile(shift, 2)) / scale)))
        lines = {heading.id: frame.place(self._lines[heading.id]) for heading in shown}
        names = LabelPlacer(canvas, box.inset(2, 2, 22, 16), 5.0 + frame.weight)
        names.avoid(lines.values())
        with canvas.clipped_to(box):
            self._paint_lines(canvas, frame, shown)
            self._paint_symbols(canvas, frame, [(heading, lines[heading.id]) for heading in shown])
            for name, outline in (outlines or {}).items():
                names.outline(name, Box(*(np.array(outline) * scale + np.tile(shift, 2))))
            self._paint_places(canvas, frame, names)
        in_view = [heading for heading in reversed(shown) if self._is_named(heading)]
        for heading in sorted(in_view, key=lambda each: (each.id not in self._late, each.due is None)):
            colour = canvas.theme.late if heading.id in self._late else canvas.theme.ink
            stretch = _longest_stretch(lines[heading.id])
            names.along(heading.label, heading.id, *stretch, 1.1 * frame.weight + 2, colour)
        self._paint_border(canvas, box, scale, sum(heading.id in self.hidden for heading in shown))

    def _projected(self, points: Floats) -> Floats:
        return self._viewpoint.project(points - self._origin)[:, :2] * (1, -1)

    @cached_property
    def _crossings_in_view(self) -> Floats:
        return self._crossings[[not self._are_hidden(ending) for ending in self._project.headings_at.values()]]

    def _are_hidden(self, headings: Sequence[Heading]) -> bool:
        return bool(headings) and all(heading.id in self.hidden for heading in headings)

    def _is_hidden(self, job: Job) -> bool:
        project = self._project
        after = [project.heading_by_id[name] for name in job.after if name in project.heading_by_id]
        return self._are_hidden(after[-1:] if job.at is None else project.headings_at[job.at])

    def _headings_in(self, window: Box) -> list[Heading]:
        inside = (self._bounds[:, :2] <= window[2:]).all(axis=1) & (self._bounds[:, 2:] >= window[:2]).all(axis=1)
        return [self._headings[row] for row in np.flatnonzero(inside)]

    def _is_named(self, heading: Heading) -> bool:
        return heading.id not in self.hidden

    def _symbol_keys(self, theme: Theme) -> list[Key]:
        project = self._project
        keys = [
            (Key("to drive", theme.accent), project.to_drive and not self._drives),
            (Key("driven already", theme.faint), len(project.to_drive) < len(project.headings)),
            (Key("access", theme.ink, "s"), any(crossing.access for crossing in project.crossings)),
            (Key("job", theme.job, "H"), self._jobs),
            (Key("has a due date", theme.ink, "D"), project.due_times.keys() - self._late - project.job_by_id.keys()),
            (Key("late", theme.late, "X"), self._late),
        ]
        return [key for key, is_used in keys if is_used]

    def _strokes(self, heading: Heading, theme: Theme) -> list[tuple[Floats, str]]:
        """Return the heading's parts, each with its colour."""
        drives = [task for task in self._parts.get(heading.id, ()) if isinstance(task, Drive)]
        if self._schedule is None or not drives:
            return [(self._lines[heading.id], theme.faint if heading.driven else theme.accent)]
        colours = [theme.muted if is_past(self._schedule, each) else self._colours[each.machine] for each in drives]
        return list(zip(map(self._line_of, drives), colours, strict=True))

    def _line_of(self, drive: Drive) -> Floats:
        return self._projected(line_of_drive(self._project, drive)) if drive.part else self._lines[drive.heading]

    def _paint_lines(self, canvas: Canvas, frame: Frame, shown: list[Heading]) -> None:
        theme, weight = canvas.theme, frame.weight

        def layers(heading: Heading) -> Iterator[tuple[Floats, str, float]]:
            line = self._lines[heading.id]
            if heading.id in self._late:
                yield from ((line, theme.late, 2.2 * weight + 1), (line, theme.paper, 1.4 * weight + 0.3))
            elif not self._is_flat and (length := math.dist(line[0], line[-1]) * frame.scale) > 6 * weight:
                # A border of paper tells an overpass from a junction. It stops short of the ends, where others join.
                yield part_of(line, 2 * weight / length, 1 - 2 * weight / length), theme.paper, 1.8 * weight
            yield from ((part, colour, weight) for part, colour in self._strokes(heading, theme))

        numbered = [(rank, *layer) for heading in shown for rank, layer in enumerate(layers(heading))]
        if self._is_flat:  # nothing covers anything, and lines of one colour are written faster together
            numbered.sort(key=itemgetter(0, 2))
        if numbered:
            _, lines, colours, widths = zip(*numbered, strict=True)
            canvas.lines([frame.place(line) for line in lines], colours, widths)

    def _paint_symbols(self, canvas: Canvas, frame: Frame, shown: list[tuple[Heading, Floats]]) -> None:
        """Paint the arrows and the marks of due dates. A missed date is marked even on a hidden heading."""
        theme, weight = canvas.theme, frame.weight
        arrows: dict[str, list[Floats]] = defaultdict(list)
        met: list[Floats] = []
        missed: list[Floats] = []
        for heading, line in shown:
            start, end = _longest_stretch(line)
            if heading.id in self._late:
                missed.append(start + 0.78 * (end - start))
            if not self._is_named(heading):
                continue
            if (heading.id in self._drives or heading.one_way) and math.dist(start, end) > 8 * weight:
                colour = _colour_at((start + end) / 2, frame, self._strokes(heading, theme))
                arrows[colour].append(_arrow(start, end, 1.2 * weight + 0.8))
            if heading.id in self._project.due_times and heading.id not in self._late:
                met.append(start + 0.78 * (end - start))
        for colour, outlines in arrows.items():
            canvas.areas(outlines, colour)
        canvas.marks(met, "D", theme.ink, weight + 1)
        canvas.marks(missed, "X", theme.late, 1.5 * weight + 4)

    def _paint_places(self, canvas: Canvas, frame: Frame, names: LabelPlacer) -> None:
        places = frame.place(self._crossings_in_view)
        canvas.marks(places[frame.holds(places)], "o", canvas.theme.muted, 0.8 * frame.weight)
        crossings = enumerate(self._project.crossings)
        accesses = [(each, frame.place(self._crossings[row])) for row, each in crossings if each.access]
        canvas.marks([place for _, place in accesses], "s", canvas.theme.ink, 5.5)
        for crossing, place in accesses:
            names.beside(crossing.name or crossing.id, place)
        jobs = {name: place for name, point in self._jobs.items() if frame.holds(place := frame.place(point))}
        seen = {name: place for name, place in jobs.items() if not self._is_hidden(self._project.job_by_id[name])}
        canvas.marks(list(seen.values()), "H", canvas.theme.job, 2 * frame.weight + 2.5)
        canvas.marks([place for name, place in jobs.items() if name in self._late], "X", canvas.theme.late, 6.5)
        for name, place in (
            seen.items() if len(seen) <= frame.box.width * frame.box.height / self._area_for_a_job else ()
        ):
            names.beside(self._project.job_by_id[name].label, place, canvas.theme.job)

    def _paint_border(self, canvas: Canvas, box: Box, scale: float, hidden: int) -> None:
        """Paint the frame, with a scale bar and a north arrow in plan, or with an axis mark in 3D."""
        theme, (left, top, right, bottom) = canvas.theme, box
        canvas.boxes([box], "none", edge=theme.faint)
        if self.is_3d:
            canvas.text(left + 8, bottom - 9, self._viewpoint.caption, colour=theme.muted)
            centre = np.array([right - 32, top + 34])
            axes = self._viewpoint._replace(exaggeration=1).matrix[:2].T * (1, -1)
            canvas.lines([[centre, centre + 16 * axis] for axis in axes], theme.ink, 0.8)
            for name, (x, y) in zip(("E", "N", "up"), centre + 23 * axes, strict=True):
                canvas.text(x, y, name, align="centre", bold=True)
            return
        metres = round_step(50 / scale)
        x, y, end = left + 8, bottom - 7, left + 8 + metres * scale
        label_end = end + 4 + canvas.text(end + 4, y - 2, wording.metres(metres))
        if hidden:
            note = f"{wording.counted(hidden, 'heading')} hidden beneath others"
            label_end += 12 + canvas.text(label_end + 12, y - 2, note, colour=theme.muted, room=right - label_end - 16)
        grounds = [(left + 1, y - 8, label_end + 3, bottom - 1), (right - 20, top + 1, right - 1, top + 31)]
        canvas.boxes(grounds, theme.paper)
        canvas.lines([[(x, y - 3), (x, y), (end, y), (end, y - 3)]], theme.ink, 0.8)
        canvas.areas([np.add(NORTH_ARROW, (right - 12, top + 15))], theme.ink)
        canvas.text(right - 12, top + 9, "N", align="centre", bold=True)


def _longest_stretch(line: Floats) -> tuple[Floats, Floats]:
    return (line[0], line[1]) if len(line) == 2 else max(pairwise(line), key=lambda ends: math.dist(*ends))


def _colour_at(point: Floats, frame: Frame, strokes: list[tuple[Floats, str]]) -> str:
    """Return the colour of the stroke that a point lies on, or of the topmost of several."""

    def detour(stroke: tuple[Floats, str]) -> float:
        segments = pairwise(frame.place(stroke[0]))
        return round(min(math.dist(a, point) + math.dist(point, b) - math.dist(a, b) for a, b in segments), 3)

    return strokes[0][1] if len(strokes) == 1 else min(reversed(strokes), key=detour)[1]


def _arrow(start: Floats, end: Floats, half: float) -> Floats:
    forward = (end - start) / math.dist(start, end) * half
    sideways = np.array([forward[1], -forward[0]]) * 0.85
    return (start + end) / 2 + np.array([1.2 * forward, sideways - forward, -sideways - forward])

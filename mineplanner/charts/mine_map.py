"""The mine on paper, to scale: its headings in their machines' colours, with arrows and names where they fit."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Literal

import numpy as np

from mineplanner.charts.map_names import Names
from mineplanner.charts.palette import Theme, machine_colours
from mineplanner.charts.plot import Floats, Key
from mineplanner.charts.sheet import Box, Sheet
from mineplanner.charts.time_axis import round_step
from mineplanner.model import wording
from mineplanner.model.figures import days_late
from mineplanner.model.network import Heading
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule

MARGIN = 26.0
MOST_MACHINE_KEYS = 32
MOST_STRETCH = 5
NORTH_ARROW = ((0, 0), (3.5, 13), (0, 10), (-3.5, 13))
# Levels that lie above one another hide each other in plan; an oblique view, with heights stretched, parts them.
Projection = Literal["plan", "oblique"]


class MineMap:
    """Places are metres from the mine's south-west corner, with y running down the page."""

    def __init__(self, project: Project, schedule: Schedule | None, projection: Projection = "plan") -> None:
        self._project, self._projection = project, projection
        self._drives = schedule.drives if schedule else {}
        self._late = days_late(project, schedule) if schedule else {}
        self._colours = machine_colours(project)
        lines = [np.array(self._line_as_driven(heading)) for heading in project.headings]
        crossings = np.array([crossing.point for crossing in project.crossings]).reshape(-1, 3)
        everything = np.vstack([crossings, *lines]) if len(crossings) else np.zeros((1, 3))
        self._origin, size = everything.min(axis=0), np.ptp(everything, axis=0)
        self.has_levels = bool(size[2] > max(10.0, 0.02 * size.max()))
        self._stretch = int(np.clip(0.5 * size[:2].max() / max(1.0, size[2]), 1, MOST_STRETCH))
        self._lines, self._crossings = [self._flat(line) for line in lines], self._flat(crossings)
        flat = self._flat(everything)
        self.extent = Box(*flat.min(axis=0), *flat.max(axis=0))
        chords = [math.dist(line[0], line[-1]) for line in self._lines]
        self.typical_length = float(np.median([chord for chord in chords if chord > 0] or [1.0]))

    def keys(self, theme: Theme, most_machines: int = MOST_MACHINE_KEYS) -> list[Key]:
        working = {drive.machine for drive in self._drives.values()}
        keys = [Key(name, colour) for name, colour in self._colours.items() if name in working]
        if len(keys) > most_machines:
            keys = [Key("a colour for each machine", keys[0].colour)]
        others = [
            (Key("to drive", theme.accent), self._project.to_drive and not self._drives),
            (Key("driven already", theme.faint), len(self._project.to_drive) < len(self._project.headings)),
            (Key("access", theme.ink, "s"), any(crossing.access for crossing in self._project.crossings)),
            (Key("has a due date", theme.ink, "D"), len(self._project.due_times) > len(self._late)),
            (Key("late", theme.late, "X"), self._late),
        ]
        return keys + [key for key, is_used in others if is_used]

    def scale_in(self, box: Box, window: Box) -> float:
        """Points per metre at which `window` fills `box`."""
        inner = box.inset(MARGIN, MARGIN, MARGIN, MARGIN)
        return min(inner.width / max(window.width, 1.0), inner.height / max(window.height, 1.0))

    def centred_on_content(self, window: Box) -> Box | None:
        """The window moved so that what it holds lies in its middle; nothing where it holds nothing."""
        lines = [line for line in self._lines if _overlaps(line, window)]
        if not lines:
            return None
        points = np.clip(np.vstack(lines), window[:2], window[2:])
        shift = (points.min(axis=0) + points.max(axis=0)) / 2 - window.centre
        return Box(*(window + np.tile(shift, 2)))

    def paint(
        self, sheet: Sheet, box: Box, window: Box | None = None, outlines: Mapping[str, Box] | None = None
    ) -> None:
        """Shows `window`, or else the whole mine, with the named `outlines` of the sheets that show it closer."""
        if not self._project.crossings:
            sheet.note(box, "Nothing has been drawn yet.")
            return
        window = window or self.extent
        scale = self.scale_in(box, window)
        shift = np.array(box.centre) - np.array(window.centre) * scale
        lines = zip(self._project.headings, (line * scale + shift for line in self._lines), strict=True)
        shown = [(heading, line) for heading, line in lines if _overlaps(line, box)]
        weight = float(np.clip(self.typical_length * scale / 22, 0.9, 2.6))
        names = Names(sheet, box.inset(2, 2, 22, 16), 5.0 + weight)
        names.keep_off(line for _, line in shown)
        with sheet.clipped_to(box):
            self._headings(sheet, shown, weight)
            for name, outline in (outlines or {}).items():
                names.outline(name, Box(*(np.array(outline) * scale + np.tile(shift, 2))))
            self._accesses(sheet, self._crossings * scale + shift, names, weight)
        for heading, line in sorted(shown, key=lambda each: (each[0].id not in self._late, each[0].due is None)):
            colour = sheet.theme.late if heading.id in self._late else sheet.theme.ink
            names.along(heading.label, heading.id, *_longest_stretch(line), 1.1 * weight + 2, colour)
        self._furniture(sheet, box, scale)

    def _line_as_driven(self, heading: Heading) -> tuple[tuple[float, float, float], ...]:
        line, drive = self._project.line(heading), self._drives.get(heading.id)
        return line[::-1] if drive and drive.source != heading.source else line

    def _flat(self, points: Floats) -> Floats:
        x, y, z = (points - self._origin).T
        if self._projection == "oblique":
            x, y = (x + y) * math.sqrt(0.5), (y - x) * math.sqrt(0.5) * 0.4 + z * self._stretch
        return np.column_stack((x, -y))

    def _colour(self, heading: Heading, theme: Theme) -> str:
        if drive := self._drives.get(heading.id):
            return self._colours[drive.machine]
        return theme.faint if heading.driven else theme.accent

    def _headings(self, sheet: Sheet, shown: list[tuple[Heading, Floats]], weight: float) -> None:
        theme = sheet.theme
        late = [line for heading, line in shown if heading.id in self._late]
        sheet.lines(late, theme.late, 2.2 * weight + 1)
        sheet.lines(late, theme.paper, 1.4 * weight + 0.3)
        sheet.lines([line for _, line in shown], [self._colour(heading, theme) for heading, _ in shown], weight)
        arrows, colours = [], []
        met: list[Floats] = []
        missed: list[Floats] = []
        for heading, line in shown:
            start, end = _longest_stretch(line)
            if (heading.id in self._drives or heading.one_way) and math.dist(start, end) > 8 * weight:
                arrows.append(_arrow(start, end, 1.2 * weight + 0.8))
                colours.append(self._colour(heading, theme))
            if heading.id in self._project.due_times:
                (missed if heading.id in self._late else met).append(start + 0.78 * (end - start))
        sheet.areas(arrows, colours)
        sheet.marks(met, "D", theme.ink, weight + 1)
        sheet.marks(missed, "X", theme.late, 1.5 * weight + 4)

    def _accesses(self, sheet: Sheet, places: Floats, names: Names, weight: float) -> None:
        sheet.marks(places, "o", sheet.theme.muted, 0.8 * weight)
        accesses = [(each, place) for each, place in zip(self._project.crossings, places, strict=True) if each.access]
        sheet.marks([place for _, place in accesses], "s", sheet.theme.ink, 5.5)
        for crossing, place in accesses:
            names.beside(crossing.name or crossing.id, place)

    def _furniture(self, sheet: Sheet, box: Box, scale: float) -> None:
        """The frame, and the scale bar and north arrow where they hold."""
        theme, (left, top, right, bottom) = sheet.theme, box
        sheet.boxes([box], "none", edge=theme.faint)
        if self._projection == "oblique":
            stretched = f", heights × {self._stretch}" if self._stretch > 1 else ""
            sheet.text(left + 8, bottom - 9, f"Seen from the south-east{stretched}", colour=theme.muted)
            return
        metres = round_step(50 / scale)
        x, y, end = left + 8, bottom - 7, left + 8 + metres * scale
        label_end = end + 4 + sheet.text(end + 4, y - 2, wording.metres(metres))
        grounds = [(left + 1, y - 8, label_end + 3, bottom - 1), (right - 20, top + 1, right - 1, top + 31)]
        sheet.boxes(grounds, theme.paper)
        sheet.lines([[(x, y - 3), (x, y), (end, y), (end, y - 3)]], theme.ink, 0.8)
        sheet.areas([np.add(NORTH_ARROW, (right - 12, top + 15))], theme.ink)
        sheet.text(right - 12, top + 9, "N", align="centre", bold=True)


def _overlaps(line: Floats, box: Box) -> bool:
    xs, ys = line.T.tolist()
    return bool(min(xs) <= box.right and max(xs) >= box.left and min(ys) <= box.bottom and max(ys) >= box.top)


def _longest_stretch(line: Floats) -> tuple[Floats, Floats]:
    return max(pairwise(line), key=lambda ends: math.dist(*ends))


def _arrow(start: Floats, end: Floats, half: float) -> Floats:
    forward = (end - start) / math.dist(start, end) * half
    sideways = np.array([forward[1], -forward[0]]) * 0.85
    return (start + end) / 2 + np.array([1.2 * forward, sideways - forward, -sideways - forward])

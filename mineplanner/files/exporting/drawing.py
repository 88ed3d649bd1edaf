"""The mine as a DXF drawing in its own coordinates, with a layer for each machine."""

import io
import math
import re
from itertools import pairwise
from typing import Any

import ezdxf
from ezdxf import zoom
from ezdxf.colors import RGB
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new
from ezdxf.math import Vec3

from mineplanner.charts.palette import LIGHT, channels, machine_colours
from mineplanner.charts.text import first_and_last_day, one_line
from mineplanner.files.storage import StrPath, write_bytes
from mineplanner.model.network import Heading
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Schedule
from mineplanner.model.values import Point

APPLICATION = "MINEPLANNER"
TO_DRIVE, DRIVEN, ACCESSES, LABELS, DATES = "Headings", "Driven", "Accesses", "Labels", "Dates"
# A TrueType font, since CAD's own stroke fonts have no Chinese and few accents.
TEXT_STYLE, TEXT_FONT = "Names", "arial.ttf"
LONGEST_TEXT = 240
ABOVE, BELOW = 1, -1
SQUARE_AROUND_CROSS = 67

_BARRED_IN_LAYERS = re.compile(r'[<>/\\":;?*|,=`^]')


def write_dxf(project: Project, schedule: Schedule | None, path: StrPath) -> None:
    drawing = _Drawing(project, schedule)
    for heading in project.headings:
        drawing.add_heading(heading, schedule.drives.get(heading.id) if schedule else None)
    drawing.add_accesses()
    write_bytes(path, drawing.content())


class _Drawing:
    def __init__(self, project: Project, schedule: Schedule | None) -> None:
        self._project = project
        self._document = new("R2010", units=ezdxf.units.M)
        self._document.appids.add(APPLICATION)
        self._document.styles.add(TEXT_STYLE, font=TEXT_FONT)
        self._space = self._document.modelspace()
        lengths = sorted(project.drawn_length(heading) for heading in project.headings) or [100.0]
        self._text_height = max(0.1, round(lengths[len(lengths) // 2] / 45, 1))
        colours = machine_colours(project) if schedule else {}
        # Machines come first, so that one called "Labels" keeps its name.
        self._machine_layers = {machine: self._new_layer(machine, colour) for machine, colour in colours.items()}
        self._layers: dict[str, str] = {}

    def add_heading(self, heading: Heading, drive: Drive | None) -> None:
        """A 3D polyline in the direction of driving, which carries its data for other programs to read."""
        line = self._project.line(heading)
        facts = {"id": heading.id, "name": heading.name}
        if drive:
            line = line if drive.source == heading.source else line[::-1]
            first, last = first_and_last_day(self._project, drive)
            facts |= {"machine": drive.machine, "start": first, "end": last}
            self._write_along(line, f"{first} – {last}", DATES, BELOW)
        layer = self._machine_layers[drive.machine] if drive else self._layer(DRIVEN if heading.driven else TO_DRIVE)
        polyline = self._space.add_polyline3d(line, dxfattribs={"layer": layer})
        tags = [
            (1000, one_line(f"{key}={value}").encode()[:250].decode(errors="ignore"))
            for key, value in facts.items()
            if value
        ]
        polyline.set_xdata(APPLICATION, tags)
        self._write_along(line, heading.label, LABELS, ABOVE)

    def add_accesses(self) -> None:
        self._document.header["$PDMODE"], self._document.header["$PDSIZE"] = SQUARE_AROUND_CROSS, 2 * self._text_height
        for crossing in self._project.crossings:
            if crossing.access:
                self._space.add_point(crossing.point, dxfattribs={"layer": self._layer(ACCESSES)})
                above = (crossing.x, crossing.y + 2 * self._text_height, crossing.z)
                self._write(crossing.name or crossing.id, ACCESSES).set_placement(
                    above, align=TextEntityAlignment.BOTTOM_CENTER
                )

    def content(self) -> bytes:
        self._look_at_mine()
        text = io.StringIO()
        self._document.write(text)
        return self._document.encode(text.getvalue())

    def _look_at_mine(self) -> None:
        """Or CAD opens on an empty view, thousands of kilometres from the mine."""
        project = self._project
        points = [
            *(each.point for each in project.crossings),
            *(bend for each in project.headings for bend in each.via),
        ]
        if points:
            low, high = ([pick(values) for values in zip(*points, strict=True)] for pick in (min, max))
            self._space.reset_extents(low, high)
            side = 1.1 * max(high[0] - low[0], high[1] - low[1], 1.0)
            zoom.center(self._space, ((low[0] + high[0]) / 2, (low[1] + high[1]) / 2), (side, side))

    def _write_along(self, line: tuple[Point, ...], text: str, layer: str, side: int) -> None:
        start, end = sorted(max(pairwise(line), key=lambda ends: math.dist(*ends)))
        angle = math.atan2(end[1] - start[1], end[0] - start[0])
        place = Vec3(start).lerp(end) + Vec3.from_angle(angle + math.pi / 2, side * self._text_height)
        entity = self._write(text, layer).set_placement(place, align=TextEntityAlignment.MIDDLE_CENTER)
        entity.dxf.rotation = math.degrees(angle)

    def _write(self, text: str, layer: str) -> Any:
        # In DXF text, "%%" and "^" begin special characters.
        plain = one_line(text)[:LONGEST_TEXT].replace("^", "^ ")
        plain = plain.replace("%", "%%%") if "%%" in plain else plain
        attributes = {"layer": self._layer(layer), "style": TEXT_STYLE}
        return self._space.add_text(plain, height=self._text_height, dxfattribs=attributes)

    def _layer(self, name: str) -> str:
        if name not in self._layers:
            self._layers[name] = self._new_layer(name, {TO_DRIVE: LIGHT.accent, DRIVEN: LIGHT.faint}.get(name))
        return self._layers[name]

    def _new_layer(self, wanted: str, colour: str | None) -> str:
        """CAD bars some characters from layer names, and takes names that differ only in case for the same."""
        name = stem = _BARRED_IN_LAYERS.sub("_", one_line(wanted)).strip() or "_"
        copy = 1
        while name in self._document.layers:
            copy += 1
            name = f"{stem} ({copy})"
        layer = self._document.layers.add(name)
        if colour:
            layer.rgb = RGB(*channels(colour))
        return name

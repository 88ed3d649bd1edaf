"""Writes the mine as a DXF drawing in its own coordinates, with a layer for each machine or for each period."""

import io
import math
import re
from collections.abc import Mapping, Sequence
from itertools import islice, pairwise
from operator import attrgetter
from typing import Any

import ezdxf
from ezdxf import zoom
from ezdxf.colors import RGB
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new
from ezdxf.math import Vec3

from mineplanner.charts.labels import first_and_last_day, one_line, progress_note
from mineplanner.charts.palette import LIGHT, channels, machine_colours, period_colours
from mineplanner.charts.projection import Floats
from mineplanner.charts.stretches import job_points, line_as_driven, line_of_drive, stretches_by_period
from mineplanner.files.exporting.request import ExportRequest, OnProgress, tracked
from mineplanner.files.importing.drawings.dxf import ATTRIBUTE, OUR_APPLICATION
from mineplanner.files.importing.drawings.layers import DRIVEN_LAYER
from mineplanner.files.storage import StrPath, write_bytes
from mineplanner.model import wording
from mineplanner.model.jobs import Work
from mineplanner.model.network import Heading
from mineplanner.model.past import parts_by_work
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive, Schedule
from mineplanner.model.status import is_past

TO_DRIVE, ACCESSES, LABELS, DATES = "Headings", "Accesses", "Labels", "Dates"
RECORDED, JOBS, NOTES = "Driven by the status date", "Jobs", "Notes"
LAYER_COLOURS = {TO_DRIVE: LIGHT.accent, DRIVEN_LAYER: LIGHT.faint, RECORDED: LIGHT.muted}
# A TrueType font, since CAD's own stroke fonts have no Chinese and few accents.
TEXT_STYLE, TEXT_FONT = "Names", "arial.ttf"
MAX_TEXT_LENGTH = 240
# CAD allows an entity 16 kB of extended data.
MAX_ATTRIBUTES = 50
ABOVE, BELOW = 1, -1
SQUARE_AROUND_CROSS = 67

_BARRED_IN_LAYERS = re.compile(r'[<>/\\":;?*|,=`^]')


def write_dxf(request: ExportRequest) -> None:
    project, schedule, on_progress = request.project, request.schedule, request.on_progress
    writer, parts = _DxfWriter(project, schedule), parts_by_work(schedule.tasks) if schedule else {}
    # Machines come first, so that one called "Labels" keeps its name.
    layers = {name: writer.new_layer(name, colour) for name, colour in machine_colours(project).items() if schedule}
    for heading in tracked(project.headings, on_progress, 0, 0.5):
        drives = [task for task in parts.get(heading.id, ()) if isinstance(task, Drive)]
        for drive in drives if schedule else ():
            line = line_of_drive(project, drive)
            layer = writer.layer(RECORDED) if schedule and is_past(schedule, drive) else layers[drive.machine]
            first, last = first_and_last_day(project, drive)
            data = {"machine": drive.machine, "start": first, "end": last, "shared": "yes" * drive.shared}
            writer.add_line(heading, line, layer, data)
            writer.write_along(line, f"{first} – {last}", DATES, BELOW)
        writer.add_name(heading, with_line=not drives)
    writer.finish(request.path, on_progress)


def write_progress_dxf(request: ExportRequest) -> None:
    """Write a layer for what is driven in each period, and one for the faces at its end."""
    project, schedule, on_progress = request.project, request.required_plan.schedule, request.on_progress
    periods = request.options.period_report(project, schedule).periods
    writer, colours = _DxfWriter(project, schedule), period_colours(len(periods.until(schedule.last_drive_end).each))
    stretches = sorted(stretches_by_period(project, schedule, periods.edges), key=attrgetter("period"))
    for drive, number, first, last, line, is_open_face in tracked(stretches, on_progress, 0, 0.4):
        period, heading = periods.each[number], project.heading_by_id[drive.heading]
        data = {"machine": drive.machine, "period": period.key, "metres": f"{last - first:.3f}"}
        writer.add_line(heading, line, writer.layer(period.key, colours[number]), data)
        if is_open_face:
            layer = writer.layer(f"{period.key} faces", colours[number])
            writer.add_point(line[-1], f"{period.name}: {wording.metres(last)}", layer)
    for heading in tracked(project.headings, on_progress, 0.4, 0.5):
        writer.add_name(heading, with_line=heading.id not in schedule.drives)
    writer.finish(request.path, on_progress)


class _DxfWriter:
    def __init__(self, project: Project, schedule: Schedule | None) -> None:
        self._project, self._schedule = project, schedule
        self._document = new("R2010", units=ezdxf.units.M)
        self._document.appids.add(OUR_APPLICATION)
        self._document.styles.add(TEXT_STYLE, font=TEXT_FONT)
        self._space = self._document.modelspace()
        lengths = sorted(project.drawn_length(heading) for heading in project.headings) or [100.0]
        self._text_height = max(0.1, round(lengths[len(lengths) // 2] / 45, 1))
        self._layers: dict[str, str] = {}

    def layer(self, name: str, colour: str | None = None) -> str:
        """Return the layer for this purpose, which is made when it is first needed."""
        if name not in self._layers:
            self._layers[name] = self.new_layer(name, colour or LAYER_COLOURS.get(name))
        return self._layers[name]

    def new_layer(self, wanted: str, colour: str | None) -> str:
        """Add a layer and return its name, which is changed if CAD bars it or has one that differs only in case."""
        name = stem = _BARRED_IN_LAYERS.sub("_", one_line(wanted)).strip() or "_"
        copy = 1
        while name in self._document.layers:
            copy += 1
            name = f"{stem} ({copy})"
        layer = self._document.layers.add(name)
        if colour:
            layer.rgb = RGB(*channels(colour))
        return name

    def add_line(self, heading: Heading, line: Floats, layer: str, data: Mapping[str, str]) -> None:
        """Add a 3D polyline in the direction of driving."""
        _attach_data(self._space.add_polyline3d(line.tolist(), dxfattribs={"layer": layer}), heading, data)

    def add_name(self, heading: Heading, *, with_line: bool) -> None:
        line = line_as_driven(self._project, heading, None)
        if with_line:
            self.add_line(heading, line, self.layer(DRIVEN_LAYER if heading.driven else TO_DRIVE), {})
        self.write_along(line, heading.label, LABELS, ABOVE)

    def add_point(self, point: Sequence[float] | Floats, text: str, layer: str) -> Any:
        above = Vec3(point) + Vec3(0, 2 * self._text_height, 0)
        self._write(text, layer).set_placement(above, align=TextEntityAlignment.BOTTOM_CENTER)
        return self._space.add_point(Vec3(point), dxfattribs={"layer": layer})

    def write_along(self, line: Floats, text: str, layer: str, side: int) -> None:
        start, end = sorted(max(pairwise(line.tolist()), key=lambda ends: math.dist(*ends)))
        angle = math.atan2(end[1] - start[1], end[0] - start[0])
        place = Vec3(start).lerp(end) + Vec3.from_angle(angle + math.pi / 2, side * self._text_height)
        entity = self._write(text, self.layer(layer)).set_placement(place, align=TextEntityAlignment.MIDDLE_CENTER)
        entity.dxf.rotation = math.degrees(angle)

    def finish(self, path: StrPath, on_progress: OnProgress) -> None:
        """Add the accesses, the jobs and the status date, and write the file."""
        self._document.header["$PDMODE"], self._document.header["$PDSIZE"] = SQUARE_AROUND_CROSS, 2 * self._text_height
        for crossing in self._project.crossings:
            if crossing.access:
                self.add_point(crossing.point, crossing.name or crossing.id, self.layer(ACCESSES))
        self._add_jobs()
        low, high = self._zoom_to_mine()
        if note := progress_note(self._project, self._schedule):
            self._write(note, self.layer(NOTES), 3).set_placement((low[0], high[1] + 8 * self._text_height, high[2]))
        text = io.StringIO()
        self._document.write(text)
        on_progress(1.0)
        write_bytes(path, self._document.encode(text.getvalue()))

    def _add_jobs(self) -> None:
        project, parts = self._project, parts_by_work(self._schedule.tasks) if self._schedule else {}
        for name, point in job_points(project).items():
            job, tasks = project.job_by_id[name], parts.get(name)
            days = first_and_last_day(project, tasks[0], tasks[-1]) if tasks else ()
            text = f"{job.label}: {' – '.join(dict.fromkeys(days))}" if days else job.label
            _attach_data(
                self.add_point(point, text, self.layer(JOBS)), job, dict(zip(("start", "end"), days, strict=False))
            )

    def _zoom_to_mine(self) -> tuple[list[float], list[float]]:
        """Centre the view on the mine, which may be thousands of kilometres from the origin. Return its corners."""
        project = self._project
        bends = (bend for each in project.headings for bend in each.via)
        points = [*(each.point for each in project.crossings), *bends] or [(0.0, 0.0, 0.0)]
        low, high = ([pick(values) for values in zip(*points, strict=True)] for pick in (min, max))
        self._space.reset_extents(low, high)
        side = 1.1 * max(high[0] - low[0], high[1] - low[1], 1.0)
        zoom.center(self._space, ((low[0] + high[0]) / 2, (low[1] + high[1]) / 2), (side, side))
        return low, high

    def _write(self, text: str, layer: str, size: float = 1.0) -> Any:
        # In DXF text, "%%" and "^" begin special characters.
        plain = one_line(text)[:MAX_TEXT_LENGTH].replace("^", "^ ")
        plain = plain.replace("%", "%%%") if "%%" in plain else plain
        return self._space.add_text(
            plain, height=size * self._text_height, dxfattribs={"layer": layer, "style": TEXT_STYLE}
        )


def _attach_data(entity: Any, work: Work, data: Mapping[str, str]) -> None:
    """Attach the work's id, name and attributes as extended data, for other programs and our own import."""
    attributes = {ATTRIBUTE + name: value for name, value in islice(work.attributes.items(), MAX_ATTRIBUTES)}
    pairs = {"id": work.id, "name": work.name, **data, **attributes}.items()
    texts = (one_line(f"{key}={value}").encode()[:250].decode(errors="ignore") for key, value in pairs if value)
    entity.set_xdata(OUR_APPLICATION, [(1000, text) for text in texts])

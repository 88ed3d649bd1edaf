"""Converts a drawing from its own unit or coordinate system to the project's metres."""

import math
from collections.abc import Callable

import numpy as np

from mineplanner.files import georeference as geo
from mineplanner.files.georeference import Georeference
from mineplanner.files.importing.drawings.drawing import Drawing
from mineplanner.files.importing.geometry import Floats
from mineplanner.files.importing.import_report import ImportReport
from mineplanner.files.importing.options import DEGREES, LENGTH_UNITS, STATED_UNITS, ImportOptions
from mineplanner.model.problems import InputError, quoted

Conversion = Callable[[Floats], Floats]


class CoordinateConverter:
    """Converts all drawings to one coordinate system: the first that is met, in the project or a drawing."""

    def __init__(self, georeference: Georeference, is_new: bool, options: ImportOptions, report: ImportReport) -> None:
        self.georeference = georeference
        self._is_new, self._options, self._report = is_new, options, report

    def conversion(self, drawing: Drawing, points: Floats) -> Conversion:
        """Return what turns the drawing's points into the project's. `points` are those of its chosen layers."""
        is_first, self._is_new = self._is_new, False
        self._report.choices["crs"] = self._options.crs
        crs, unit = self._system_and_unit(drawing, points)
        self._report.choices["units"] = DEGREES if unit is None else _code_of(unit)
        if not crs:
            scale = unit or 1.0
            if is_first and _code_of(scale):
                self.georeference = Georeference(unit=scale)
            return lambda points: points * scale
        scale = (unit or 1.0) / (geo.length_unit(crs) or 1.0)
        if not self.georeference.crs:
            self.georeference = geo.georeference_for(points * scale, crs)
        georeference = self.georeference
        self._report_system(drawing, crs)
        return lambda points: georeference.to_project(points * scale, crs)

    def _system_and_unit(self, drawing: Drawing, points: Floats) -> tuple[str, float | None]:
        """Return the drawing's coordinate system, or "" for a local grid, and the metres in its unit or None."""
        chosen, name = self._options.units, drawing.path.name
        crs = self._known_system(drawing)
        if chosen in LENGTH_UNITS and crs and not (self._options.crs and geo.length_unit(crs)):
            crs = crs if _code_of(geo.length_unit(crs) or 0) == chosen else ""
        if chosen == DEGREES or (not (crs or chosen) and drawing.may_be_degrees and geo.look_like_degrees(points)):
            crs = crs if crs and geo.length_unit(crs) is None else geo.WGS84
        if not crs:
            if not chosen:
                why = f"as {name} states" if drawing.units else f"since {name} states none"
                self._report.add("guessed", f"the unit is {STATED_UNITS[drawing.units or 'm'].name}, {why}", "units")
            return "", STATED_UNITS[chosen or drawing.units or "m"].metres
        if (own_unit := geo.length_unit(crs)) is None:
            if geo.are_degrees(points):
                return crs, None
            self._ask(f"{name}: its coordinates cannot be longitude and latitude; which unit are they in?")
            return "", 1.0
        unit = LENGTH_UNITS[chosen].metres if chosen in LENGTH_UNITS else own_unit
        if not geo.is_on_earth(crs):
            return "", unit
        if not geo.lies_within(points * unit / own_unit, crs):
            text = f"{name} lies far outside {geo.system(crs).name}, and counts as a grid of the mine's own"
            self._report.add("warning", text, "crs")
            return "", unit
        return crs, unit

    def _known_system(self, drawing: Drawing) -> str:
        if self._options.crs:
            geo.system(self._options.crs)
            return self._options.crs
        try:
            return drawing.crs if drawing.crs and geo.system(drawing.crs) else ""
        except InputError:
            if not self._options.units:
                stated = f"{drawing.path.name} states a coordinate system that is not known, {quoted(drawing.crs)}"
                self._ask(f"{stated}; which unit is it in?")
            return ""

    def _ask(self, question: str) -> None:
        self._report.add("question", question, "units")

    def _report_system(self, drawing: Drawing, crs: str) -> None:
        own, kept = geo.system(crs), self.georeference
        text = f"{drawing.path.name} is in {own.name} ({own.axis_info[0].unit_name})"
        if kept.projection:
            place = dict(word.partition("=")[::2] for word in kept.projection.split())
            text += f", which became metres east and north of longitude {place.get('+lon_0')}°"
            text += f", latitude {place.get('+lat_0')}°"
        elif own != geo.system(kept.crs):
            text += f", which became {geo.system(kept.crs).name}"
        self._report.add("guessed", text, "crs")


def _code_of(metres: float) -> str | None:
    return next((code for code, unit in LENGTH_UNITS.items() if math.isclose(unit.metres, metres, rel_tol=1e-7)), None)


def converted(shapes: list[Floats], convert: Conversion) -> list[Floats]:
    """Return each array of points converted, all in one go."""
    if not shapes:
        return []
    with np.errstate(all="ignore"):
        points = convert(np.concatenate(shapes))
    ends = np.cumsum([len(shape) for shape in shapes]).tolist()
    return [points[end - len(shape) : end] for shape, end in zip(shapes, ends, strict=True)]

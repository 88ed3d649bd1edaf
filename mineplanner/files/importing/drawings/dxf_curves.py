"""Converts each kind of DXF line and curve to points in world coordinates."""

import math
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any

import numpy as np
from ezdxf.math import Vec3, arc_angle_span_deg, ellipse_param_span

from mineplanner.files.importing.geometry import Floats

ARC_STEP = math.radians(2.5)
MIN_ARC_STEPS = 8
ELLIPSE_STEP = math.radians(1)
STEPS_PER_SPLINE_SPAN = 24
MAX_SPLINE_POINTS = 2000
MAX_BULGES = 20_000
STRAIGHT_BULGE = 1e-7

Vertex = tuple[float, float, float, float]  # x, y, z and bulge


class NotALine(Exception):
    """An object is not a line. The message says what it is instead."""


def points_of(entity: Any, vertices: list[Vertex]) -> Floats:
    """Return the points of an entity. `vertices` are the objects that follow a POLYLINE in the file."""
    kind = entity.dxftype()
    points = _polyline(entity, vertices) if kind == "POLYLINE" else _READERS[kind](entity)
    if len(points) < 2:
        raise NotALine("line of one point")
    return points


def _arc_bends(start: Floats, end: Floats, turn: float) -> Floats:
    """Return the inner points of an arc in the plane of its chord, anticlockwise if `turn` is positive."""
    chord = complex(*(end - start)[:2])
    radial = chord / (np.exp(1j * turn) - 1)
    steps = max(MIN_ARC_STEPS, math.ceil(abs(turn) / ARC_STEP))
    shares = np.arange(1, steps) / steps
    offsets = radial * (_widening(abs(turn) / steps, steps) * np.exp(1j * turn * shares) - 1)
    bends: Floats = start + np.column_stack((offsets.real, offsets.imag, shares * (end - start)[2]))
    return bends


def _widening(step: float, steps: int) -> float:
    """Return the factor, about 1.0001, by which an arc's points move out so that its chords keep its length."""
    chord = 2 * math.sin(step / 2)
    return 1 + steps * (step - chord) / ((steps - 1) * chord)


def _array(points: Iterable[Vec3]) -> Floats:
    return np.array([point.xyz for point in points], dtype=float).reshape(-1, 3)


def _in_world(entity: Any, points: Floats) -> Floats:
    """Return the points of a flat object in world coordinates. Its own plane is turned over if it is mirrored."""
    plane = entity.ocs()
    return points @ _array((plane.ux, plane.uy, plane.uz)) if plane.transform else points


def _with_bulges(corners: Floats, bulges: Floats, closed: bool) -> Floats:
    if closed:
        corners = np.vstack((corners, corners[:1]))
    curved = np.flatnonzero(np.abs(bulges[: len(corners) - 1]) > STRAIGHT_BULGE)
    if len(curved) > MAX_BULGES:
        raise NotALine(f"polyline of more than {MAX_BULGES:,} arcs")
    pieces = np.split(corners, curved + 1)
    arcs = (_arc_bends(corners[at], corners[at + 1], 4 * math.atan(bulges[at])) for at in curved)
    return np.vstack((pieces[0], *(part for pair in zip(arcs, pieces[1:], strict=True) for part in pair)))


def _light_polyline(entity: Any) -> Floats:
    corners = np.array(entity.get_points("xyb"), dtype=float).reshape(-1, 3)
    bulges = corners[:, 2].copy()
    corners[:, 2] = entity.dxf.elevation
    return _in_world(entity, _with_bulges(corners, bulges, entity.closed))


def _polyline(entity: Any, vertices: list[Vertex]) -> Floats:
    if entity.is_polygon_mesh or entity.is_poly_face_mesh:
        raise NotALine("POLYLINE mesh")
    values = np.array(vertices, dtype=float).reshape(-1, 4)
    corners, bulges = values[:, :3], values[:, 3]
    if entity.is_3d_polyline:
        return np.vstack((corners, corners[:1])) if entity.is_closed else corners
    # Some survey programs give heights to the vertices of a flat polyline, and no elevation.
    if elevation := Vec3(entity.dxf.elevation).z:
        corners[:, 2] = elevation
    return _in_world(entity, _with_bulges(corners, bulges, entity.is_closed))


def _arc(entity: Any) -> Floats:
    arc = entity.dxf
    turn = math.radians(arc_angle_span_deg(arc.start_angle, arc.end_angle))
    if math.isclose(turn, math.tau) or not turn:
        raise NotALine("CIRCLE" if turn else "line of one point")
    start, end = _array(arc.center + Vec3.from_deg_angle(at, arc.radius) for at in (arc.start_angle, arc.end_angle))
    return _in_world(entity, np.vstack((start, _arc_bends(start, end, turn), end)))


def _ellipse(entity: Any) -> Floats:
    ellipse = entity.dxf
    turn = ellipse_param_span(ellipse.start_param, ellipse.end_param)
    if math.isclose(turn, math.tau):
        raise NotALine("closed ELLIPSE")
    return _array(entity.vertices(ellipse.start_param + np.linspace(0, turn, math.ceil(turn / ELLIPSE_STEP) + 1)))


def _spline(entity: Any) -> Floats:
    if max(entity.control_point_count(), entity.fit_point_count()) > MAX_SPLINE_POINTS:
        raise NotALine(f"SPLINE of more than {MAX_SPLINE_POINTS:,} points")
    curve = entity.construction_tool()
    knots = sorted(set(curve.knots()[curve.degree : curve.count + 1]))
    steps = STEPS_PER_SPLINE_SPAN if curve.degree > 1 else 1
    places = [place for span in pairwise(knots) for place in np.linspace(*span, steps, endpoint=False)]
    return _array(curve.points([*places, knots[-1]]))


def _multiline(entity: Any) -> Floats:
    """Return the line midway between its outermost strokes."""
    points = []
    for vertex in entity.vertices:
        offsets = [stroke[0] for stroke in vertex.line_params if stroke] or [0.0]
        points.append(vertex.location + vertex.miter_direction * (min(offsets) + max(offsets)) / 2)
    return _array(points + points[:1] if entity.is_closed else points)


# Circles are left out: on a mine plan they mark shafts, boreholes and stations.
_READERS: dict[str, Callable[[Any], Floats]] = {
    "LWPOLYLINE": _light_polyline,
    "ARC": _arc,
    "ELLIPSE": _ellipse,
    "SPLINE": _spline,
    "HELIX": _spline,
    "MLINE": _multiline,
}
LINE_TYPES = frozenset((*_READERS, "LINE", "POLYLINE"))

"""Plans of collieries as surveyors draw them, two walls a roadway, made from centre lines that are known."""

import math
import random
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import ezdxf
import numpy as np
import shapely
from shapely import affinity

ORIGIN = (37_400_000.0, 4_300_000.0)
ARROW = [(-2, 2), (1 + 0.5j, 2), (1 - 0.5j, 2)]


class Roadway(NamedTuple):
    line: Any
    width: float
    name: str = ""


def longwalls(panels: int, rng: random.Random) -> list[Roadway]:
    """Return twin mains with cut-throughs, a curved drift, and panels whose gates leave the mains at a slant."""
    length = 300.0 * panels
    drift = [(-150 - 150 * math.sin(at), 150 - 150 * math.cos(at)) for at in np.linspace(0, 1.4, 15)]
    roadways = [
        _roadway([(length, 0), (0, 0), *drift], 5.5, "Main intake"),
        _roadway([(0, -35), (length, -35)], 4.8, "Main return"),
        *(_roadway([(x, 0), (x + rng.choice((0, 15)), -35)], 3.8) for x in range(20, int(length) - 20, 90)),
    ]
    for panel in range(panels):
        x, reach, slant = 45 + 300 * panel, rng.uniform(700, 1100), rng.uniform(0, 35)
        main, tail = ([(at, 0), (at + slant, 40), (at + slant, reach)] for at in (x, x + 180))
        roadways += [
            _roadway(main, rng.uniform(4, 5), f"Maingate {panel + 1}"),
            _roadway(tail, rng.uniform(3.6, 4.4), f"Tailgate {panel + 1}"),
            _roadway([main[-1], tail[-1]], rng.uniform(6, 8)),
            _roadway([(x + slant, reach / 3), (x + slant + 25, reach / 3)], 4),
        ]
    return roadways


def pillars(side: int, centres: float = 18.0, width: float = 6.0) -> list[Roadway]:
    """Return a district of bord and pillar, whose pillars are only twice as wide as its roadways."""
    ends = (-centres, side * centres)
    rows = [[(end, at * centres) for end in ends] for at in range(side)]
    return [_roadway(points, width) for row in rows for points in (row, [point[::-1] for point in row])]


def true_length(roadways: list[Roadway]) -> float:
    return float(shapely.union_all([each.line for each in roadways]).length)


def write_plan(path: Path, roadways: list[Roadway], rng: random.Random, *, is_busy: bool = True) -> None:
    """Draws the walls askew and far from the origin, in loose pieces with gaps, and among other things if busy."""
    turn = rng.uniform(-60, 60)
    placed = [
        each._replace(line=affinity.translate(affinity.rotate(each.line, turn, (0, 0)), *ORIGIN)) for each in roadways
    ]
    document = ezdxf.new(units=ezdxf.units.M)  # type: ignore[attr-defined]
    model = document.modelspace()
    for piece in _wall_pieces(placed, rng):
        model.add_lwpolyline(piece, dxfattribs={"layer": "WORKINGS"})
    if is_busy:
        _add_symbols_and_text(model, placed, rng)
        _add_surface(model, shapely.total_bounds([each.line for each in placed]))
    document.saveas(path)


def _roadway(points: list[Any], width: float, name: str = "") -> Roadway:
    return Roadway(shapely.LineString(points), width, name)


def _wall_pieces(roadways: list[Roadway], rng: random.Random) -> Iterator[list[tuple[float, float]]]:
    """Half the faces are left open. Most gaps are of centimetres, and a few of metres."""
    floor = shapely.union_all([r.line.buffer(r.width / 2, cap_style="flat", join_style="mitre") for r in roadways])
    tips = [shapely.Point(each.line.coords[end]) for each in roadways for end in (0, -1)]
    faces = shapely.STRtree([tip for tip in tips if rng.random() < 0.5])
    for ring in shapely.get_parts(floor.simplify(0.01).boundary):
        for start, end in pairwise(np.array(ring.coords)):
            if len(faces.query(shapely.Point((start + end) / 2), "dwithin", 0.05)):
                continue
            length = math.dist(start, end)
            for near, far in pairwise([0, *sorted(rng.uniform(0, length) for _ in range(int(length / 40))), length]):
                gap = rng.uniform(1, 3) if far - near > 12 and rng.random() < 0.03 else rng.uniform(0, 0.3)
                places = np.linspace(min(near + gap, far), far, 2 + int((far - near) / 10)) / length
                points = start + places[:, None] * (end - start)
                yield [(x + rng.gauss(0, 0.06), y + rng.gauss(0, 0.06)) for x, y in points]


def _add_symbols_and_text(model: Any, roadways: list[Roadway], rng: random.Random) -> None:
    """Arrows and doors are on the walls' own layer."""
    for line, width, name in (each for each in roadways if each.line.length > 200):
        for share, thing in ((rng.uniform(0.1, 0.3), "arrow"), (rng.uniform(0.6, 0.9), "door"), (0.5, "text")):
            here, ahead = (complex(*line.interpolate(share * line.length + step).coords[0]) for step in (0, 1))
            strokes: dict[str, Any] = {"arrow": ARROW, "door": [(0.5j * width, -0.5j * width)]}
            for stroke in strokes.get(thing, ()):
                ends = (here + each * (ahead - here) for each in stroke)
                model.add_line(*((end.real, end.imag) for end in ends), dxfattribs={"layer": "WORKINGS"})
            text = name if thing == "text" else "DOOR" if thing == "door" else f"-{rng.uniform(300, 400):.1f}"
            beside, angle = here + 1j * (width / 2 + 1) * (ahead - here), math.degrees(np.angle(ahead - here))
            model.add_text(text, height=2.5, rotation=angle, dxfattribs={"layer": "NOTES"}).set_placement(
                (beside.real, beside.imag)
            )


def _add_surface(model: Any, bounds: Any) -> None:
    """A grid, contours, boreholes, and a road that is drawn as two lines too."""
    west, south, east, north = bounds
    for x in np.arange(west, east, 250):
        model.add_line((x, south), (x, north), dxfattribs={"layer": "KM"})
        model.add_circle((x + 70, (south + north) / 2), 3, dxfattribs={"layer": "BH"})
    for number, y in enumerate(np.linspace(south, north, 25)):
        wave = [(x, y + 15 * math.sin(x / 90)) for x in np.arange(west, east, 40)]
        model.add_lwpolyline(wave, dxfattribs={"layer": f"ISO-{number}"})
    for side in (-3.5, 3.5):
        model.add_line((west, south + side), (east, north + side), dxfattribs={"layer": "B4021"})
        model.add_line((west, north + side), (east, south + side), dxfattribs={"layer": "B4021"})

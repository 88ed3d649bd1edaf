"""The ways to colour headings and jobs, each with its keys for the legend."""

import math
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np

from mineplanner.charts.palette import LATE, TIME_RAMP, attribute_colours
from mineplanner.charts.time_axis import round_step
from mineplanner.gui.network.scene.camera import Array
from mineplanner.gui.network.scene.geometry import Geometry
from mineplanner.gui.network.scene.plan_overlay import PlanOverlay
from mineplanner.model import wording

FLOAT_COLOURS = (LATE, "#EE7F1B", "#D9B814", "#22A9A3", "#4473CB")
# The steepest gradient of each class, in per cent: level drives, haulage ramps, steep ramps, inclines, raises.
GRADIENT_CLASSES = {2: "#4473CB", 10: "#22A9A3", 15: "#89BF41", 25: "#D9B814", 100: "#EE7F1B", math.inf: "#AA4499"}
NO_COLOUR = -1


class LegendKey(NamedTuple):
    """A key of the legend, which shows one colour, a ramp of colours or a symbol. A machine's key can be clicked."""

    text: str
    colours: tuple[str, ...] = ()
    symbol: str = ""
    machine: str | None = None


class Colouring(NamedTuple):
    """`colour_ids` gives each row of work its index in `palette`, or `NO_COLOUR`."""

    palette: tuple[str, ...]
    colour_ids: Array
    keys: list[LegendKey]


def by_machine(plan: PlanOverlay) -> Colouring:
    keys = [LegendKey(name, (colour,), machine=name) for name, colour in plan.colours.items()]
    return Colouring(tuple(plan.colours.values()), plan.machine, keys)


def by_time(plan: PlanOverlay) -> Colouring:
    project, makespan = plan.project, plan.schedule.makespan
    keys = [
        LegendKey(f"Finished {wording.start_text(project, 0)}"),
        LegendKey(wording.end_text(project, makespan), TIME_RAMP),
    ]
    return Colouring(TIME_RAMP, np.where(plan.planned, _on_ramp(plan.end / (makespan or 1)), NO_COLOUR), keys)


def by_float(plan: PlanOverlay) -> Colouring:
    little = round_step(max(1.0, plan.schedule.makespan / 100))
    ample = round_step(4 * little)
    classes = (plan.floats >= 0).astype(int) + np.searchsorted([0, little, ample], plan.floats)
    colour_ids = np.where(np.isnan(plan.floats), NO_COLOUR, classes)
    texts = (
        "Leads to a missed date",
        "No float",
        f"Up to {wording.counted(little, 'day')}",
        f"Up to {wording.counted(ample, 'day')}",
        "More",
    )
    keys = [LegendKey(text, (colour,)) for text, colour in zip(texts, FLOAT_COLOURS, strict=True)]
    return Colouring(FLOAT_COLOURS, colour_ids, keys if (colour_ids == 0).any() else keys[1:])


def by_gradient(geometry: Geometry) -> Colouring:
    limits, palette = list(GRADIENT_CLASSES), tuple(GRADIENT_CLASSES.values())
    classes = np.searchsorted(limits, np.round(geometry.gradients, 1))
    texts = [*(f"Up to {limit}%" for limit in limits[:-1]), f"Over {limits[-2]}%"]
    keys = [LegendKey(texts[colour_id], (palette[colour_id],)) for colour_id in np.unique(classes).tolist()]
    return Colouring(palette, np.r_[classes, np.full(len(geometry.topology.jobs), NO_COLOUR)], keys)


def by_height(geometry: Geometry) -> Colouring:
    z, topology = geometry.points[:, 2], geometry.topology
    low, high = (z.min(), z.max()) if len(z) else (0, 0)
    heights = np.r_[np.mean(geometry.elevations, axis=0), np.r_[geometry.crossings[:, 2], low][topology.job_crossings]]
    keys = [LegendKey(f"z {wording.metres(low)}"), LegendKey(wording.metres(high), TIME_RAMP)]
    return Colouring(TIME_RAMP, _on_ramp((heights - low) / (high - low or 1)), keys)


def by_attribute(geometry: Geometry, name: str) -> Colouring:
    colours = attribute_colours(geometry.project, name)
    id_of = dict(zip(colours, count()))
    colour_ids = [id_of.get(work.attributes.get(name, ""), NO_COLOUR) for work in geometry.topology.work]
    keys = [LegendKey(f"{name}:"), *(LegendKey(value, (colour,)) for value, colour in colours.items())]
    return Colouring(tuple(colours.values()), np.array(colour_ids, dtype=int), keys)


PLAN_COLOURINGS: dict[str, Callable[[PlanOverlay], Colouring]] = {
    "machine": by_machine,
    "time": by_time,
    "float": by_float,
}
MINE_COLOURINGS: dict[str, Callable[[Geometry], Colouring]] = {"gradient": by_gradient, "height": by_height}


class ColourBy(NamedTuple):
    """The name of one of the colourings above, or of an attribute."""

    name: str = "machine"
    is_attribute: bool = False

    def colouring(self, geometry: Geometry, plan: PlanOverlay | None) -> Colouring:
        if self.is_attribute:
            return by_attribute(geometry, self.name)
        if self.name in MINE_COLOURINGS:
            return MINE_COLOURINGS[self.name](geometry)
        return (
            PLAN_COLOURINGS[self.name](plan)
            if plan
            else Colouring((), np.full(len(geometry.topology.work), NO_COLOUR), [])
        )


def _on_ramp(shares: Array) -> Array:
    colour_ids: Array = np.clip(shares * len(TIME_RAMP), 0, len(TIME_RAMP) - 1).astype(int)
    return colour_ids

"""The colour of each planned heading, by machine, time or slack, with the legend that explains it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mineplanner.charts.palette import LATE
from mineplanner.charts.time_axis import round_step
from mineplanner.gui.network.camera import Array
from mineplanner.gui.network.plan import PlanOverlay
from mineplanner.model import wording

# From cold and dark to warm and light, so that the order holds for colour-blind eyes, on white and on black.
TIME_RAMP = (
    "#6247B8", "#555CC4", "#4473CB", "#3389CB", "#259CBE", "#22A9A3",
    "#33B382", "#5BBB5E", "#89BF41", "#B4BD29", "#D9B814", "#F5AE0A",
)  # fmt: skip
SLACK_COLOURS = (LATE, "#EE7F1B", "#D9B814", "#22A9A3", "#4473CB")


class Key(NamedTuple):
    """An entry of the legend: a stroke of one colour or of many, or a symbol. A machine's entry can be clicked."""

    text: str
    colours: tuple[str, ...] = ()
    symbol: str = ""
    machine: str | None = None


class Colouring(NamedTuple):
    """`shades` gives each heading's place in `palette`."""

    palette: tuple[str, ...]
    shades: Array
    keys: list[Key]


def by_machine(plan: PlanOverlay) -> Colouring:
    keys = [Key(name, (colour,), machine=name) for name, colour in plan.colours.items()]
    return Colouring(tuple(plan.colours.values()), plan.machine, keys)


def by_time(plan: PlanOverlay) -> Colouring:
    project, makespan = plan.project, plan.schedule.makespan
    index = np.minimum(plan.end / (makespan or 1) * len(TIME_RAMP), len(TIME_RAMP) - 1).astype(int)
    keys = [Key(f"Finished {wording.start_text(project, 0)}"), Key(wording.end_text(project, makespan), TIME_RAMP)]
    return Colouring(TIME_RAMP, index, keys)


def by_slack(plan: PlanOverlay) -> Colouring:
    little = round_step(max(1.0, plan.schedule.makespan / 100))
    ample = round_step(4 * little)
    index = (plan.slack >= 0).astype(int) + np.searchsorted([0, little, ample], plan.slack)
    texts = (
        "Leads to a missed date",
        "No slack",
        f"Up to {wording.counted(little, 'day')}",
        f"Up to {wording.counted(ample, 'day')}",
        "More",
    )
    keys = [Key(text, (colour,)) for text, colour in zip(texts, SLACK_COLOURS, strict=True)]
    return Colouring(SLACK_COLOURS, index, keys if (index == 0).any() else keys[1:])


COLOURINGS: dict[str, Callable[[PlanOverlay], Colouring]] = {"machine": by_machine, "time": by_time, "slack": by_slack}

"""What a slider at 10 pays for a unit of its figure, scaled by the mine's own figures."""

from statistics import fmean

import numpy as np

from mineplanner.model.criterion import Criterion
from mineplanner.model.preferences import FIGURES, plan_figures
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project
from mineplanner.search.earliest import earliest_times
from mineplanner.search.preview import Previewer

# The share of the cost that a weight of 10 gives up for all that can be had of its figure.
SHARE_GIVEN_UP = 0.05
# Of the room that a single pass leaves in a figure, about this much is left to a preference in an optimised plan.
# Optimising takes out most transport by itself.
ROOM_LEFT = dict.fromkeys(FIGURES, 0.5) | {"workload_reserve": 0.3, "avoid_transport": 0.1}


def full_prices(project: Project) -> dict[str, float]:
    """Return the prices by slider name, 0 where the mine has no such figure to buy. They depend on the mine alone."""
    if not project.to_do:
        return {}
    previewer = Previewer(project)
    try:
        plan = previewer.plan(Criterion())
    except InputError:  # only a search finds a plan of this mine
        return {}
    mine, figures = previewer.data.mine, plan_figures(project, plan)
    work = previewer.data.work
    widest = (work["due"] - earliest_times(mine).work["finish"])[np.isfinite(work["due"])].tolist()
    headings = work[: mine.heading_count][~work["is_done"][: mine.heading_count]]
    machines = mine.machines[: mine.machine_count]
    savings = figures["prefer_cheap"] - headings["least_cost"].sum()
    has_choice = len({machine.type for machine in project.machines}) > 1
    rooms = {
        "due_safety": widest and max(mine.typical_days, min(widest)),
        "workload_reserve": widest and max(mine.typical_days, fmean(widest) - figures["workload_reserve"]),
        "keep_busy": bool(machines["idle_cost"].any()) and max(figures["keep_busy"], 0.01 * plan.cost.total),
        "avoid_transport": bool(machines["transported"].any())
        and max(figures["avoid_transport"], headings["length"].max(initial=0)),
        "prefer_cheap": has_choice and max(savings, 0.01 * plan.cost.total),
        "open_faces": len(headings) > 1 and max(figures["open_faces"], mine.typical_days),
    }
    budget = SHARE_GIVEN_UP * (plan.cost.total or mine.typical_cost)
    return {name: float(budget / (ROOM_LEFT[name] * rooms[name])) if rooms[name] else 0.0 for name in FIGURES}

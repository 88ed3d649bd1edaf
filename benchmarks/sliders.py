"""What each slider buys, and how often a step goes the wrong way, on generated mines that nothing was tuned on.

`python -m benchmarks.sliders [MINES [FIRST_SEED]]`. Each slider is raised alone, as in the window: the mine is left
open until the background work ends, and so it is after each step.
"""

import sys
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from benchmarks.mines import generated_mine
from mineplanner.model.criterion import TERMS
from mineplanner.model.preferences import FIGURES, plan_figures
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule
from mineplanner.search.cores import usable_cores
from mineplanner.search.preview import Previewer
from mineplanner.search.steering import Steering

WEIGHTS = (2.0, 4.0, 7.0, 10.0)
MINES, FIRST_SEED = 9, 7000


class Sweep(NamedTuple):
    """A slider's figure and plan at 1 and at each of the weights, and the plan once it is back at 1."""

    figures: list[float]
    plans: list[Schedule]
    back: Schedule


def sweeps(project: Project) -> Iterator[tuple[str, Sweep]]:
    steering = Steering(project, Previewer(project).plan(project.criterion))
    steering.improve(threading.Event(), lambda: None)
    for term in TERMS:
        plans = [steering.best()]
        for weight in WEIGHTS:
            steering.steer(project.criterion.with_preference(term.name, weight), plans[-1])
            steering.improve(threading.Event(), lambda: None, fills=False)
            plans.append(steering.best())
        back = steering.steer(project.criterion, plans[-1])
        yield term.name, Sweep([plan_figures(project, plan)[term.name] for plan in plans], plans, back)


def wrong_steps(name: str, sweep: Sweep) -> int:
    """Return the number of steps that worsen the figure or the lateness, or that end worse than they began."""
    penalties = [
        (FIGURES[name].penalty(figure), plan.rank[0]) for figure, plan in zip(sweep.figures, sweep.plans, strict=True)
    ]
    raised = sum(new[0] > old[0] + 1e-4 or new[1] > old[1] for old, new in pairwise(penalties))
    return raised + (sweep.back.rank > (sweep.plans[0].rank[0], sweep.plans[0].cost.total + 0.01))


def main(count: int = MINES, first_seed: int = FIRST_SEED) -> None:
    projects = [generated_mine(seed) for seed in range(first_seed, first_seed + count)]
    with ThreadPoolExecutor(usable_cores()) as pool:
        mines = list(pool.map(lambda project: dict(sweeps(project)), projects))
    late_at_first = sum(not Previewer(project).plan(project.criterion).admissible for project in projects)
    late = sum(not mine[TERMS[0].name].plans[0].admissible for mine in mines)
    sizes = [len(project.headings) for project in projects]
    print(
        f"{count} mines of {min(sizes)} to {max(sizes)} headings. "
        f"Late: {late_at_first} first plans, {late} once improved."
    )
    print(
        f"{'':<22}{'mean at 1':>14}{'at 10':>14}{'bought on':>11}"
        f"{'cost at 4':>11}{'at 10':>8}{'at most':>9}{'wrong steps':>13}"
    )
    for term in TERMS:
        found = [mine[term.name] for mine in mines]
        first, last = (fmean(sweep.figures[place] for sweep in found) for place in (0, -1))
        bought = sum(abs(sweep.figures[-1] - sweep.figures[0]) > 1e-4 for sweep in found)
        at_4, at_10 = ([each.plans[place].cost.total / each.back.cost.total - 1 for each in found] for place in (2, -1))
        wrong = f"{sum(wrong_steps(term.name, sweep) for sweep in found)} of {count * (len(WEIGHTS) + 1)}"
        print(
            f"{term.label:<22}{first:14,.1f}{last:14,.1f}{bought:11}{fmean(at_4):11.1%}{fmean(at_10):8.1%}{max(at_10):9.1%}{wrong:>13}"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

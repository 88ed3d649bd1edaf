"""Valid plans made without the search: poor ones, full of transports and waiting."""

import random

from mineplanner.model.figures import assess
from mineplanner.search.options import SearchOptions
from mineplanner.studies.replanning.sequencing import Order, Sequencer

QUICK = SearchOptions(iterations=12, workers=1, with_bound=False)


def shuffled_plan(project, seed):
    rng = random.Random(seed)
    orders = [
        Order(each.id, rng.choice(project.machines).id, rng.choice(each.starting_ends)) for each in project.to_drive
    ]
    rng.shuffle(orders)
    return assess(project, Sequencer(project, {}).completed(orders))


def awkward_times(plan, seed):
    """Day 0, after the end, and some times at the ends of tasks, a hair beside them and within them."""
    rng = random.Random(seed)
    times = [0.0, plan.makespan + 1]
    for task in (*rng.sample(plan.tasks, min(2, len(plan.tasks))), *plan.transports[:2]):
        times += [task.start, task.start + 1e-9, (task.start + task.end) / 2, task.end - 1e-9, task.end, task.end + 0.5]
    return times

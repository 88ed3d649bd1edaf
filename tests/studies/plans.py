"""Valid plans made without the search: poor ones, full of transports and waiting."""

import random
from contextlib import suppress

from mineplanner.model.plan import Step
from mineplanner.model.problems import InputError
from mineplanner.search.options import SearchOptions
from mineplanner.search.retiming import retime
from mineplanner.studies.runner import Runner
from tests.mines import random_project

QUICK = SearchOptions(iterations=12, workers=1, with_bound=False)


def shuffled_plan(project, seed):
    """Where a random order cannot keep every rule, such as a leaving date, it is a searched plan after all."""
    rng = random.Random(seed)
    steps = [Step(job.id) for job in project.jobs if not job.done]
    for heading in project.to_drive:
        machine = rng.choice(project.machines).id
        steps.append(Step(heading.id, machine, rng.choice(heading.starting_ends), shared=rng.random() < 0.7))
    rng.shuffle(steps)
    with suppress(InputError):
        return retime(project, steps)
    return Runner().search(project, QUICK)


def planned(seeds):
    """Random mines, most with the rules of format 2, each with its seed and a shuffled plan. A few have no plan."""
    for seed in seeds:
        project, plan = random_project(seed, format_2=seed % 3 > 0), None
        with suppress(InputError):
            plan = shuffled_plan(project, seed)
        if plan:
            yield seed, project, plan


def awkward_times(plan, seed):
    """Day 0, after the end, and some times at the ends of tasks, a hair beside them and within them."""
    rng = random.Random(seed)
    times = [0.0, plan.makespan + 1]
    for task in (*rng.sample(plan.tasks, min(2, len(plan.tasks))), *plan.transports[:2]):
        times += [task.start, task.start + 1e-9, (task.start + task.end) / 2, task.end - 1e-9, task.end, task.end + 0.5]
    return [time for time in times if time >= 0]

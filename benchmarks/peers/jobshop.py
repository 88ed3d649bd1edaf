"""Runs CP-SAT through PyJobShop on a mine that is a job shop or a project under shared limits, and prints the run.

Such a mine has whole days, no transport and no closed crossing, and its cost is its makespan.
"""

import math
import sys

import msgspec
from pyjobshop import Model

from benchmarks.peers.cpsat import peer_arguments
from benchmarks.runs import Run
from mineplanner.files.project_file import load_project
from mineplanner.model.project import Project


def model_of(project: Project) -> Model:
    model = Model()
    machines = {machine.id: model.add_machine() for machine in project.machines}
    resources = {resource.id: model.add_renewable(round(resource.capacity or 0)) for resource in project.resources}
    tasks = {work.id: model.add_task() for work in project.to_do}
    for heading in project.to_drive:
        for machine in project.machines:
            if project.can_drive(machine, heading):
                days = project.type_of(machine.id).days_for(heading, project.lengths[heading.id])
                model.add_mode(tasks[heading.id], machines[machine.id], round(days))
    for job in project.jobs:
        demands = [round(job.uses.get(name, 0)) for name in resources]
        model.add_mode(tasks[job.id], list(resources.values()), round(job.days), demands)
    for work in project.to_do:
        for name in work.after:
            model.add_end_before_start(tasks[name], tasks[work.id])
    return model


def main() -> None:
    args = peer_arguments(__doc__)
    model = model_of(load_project(args.project))
    result = model.solve(time_limit=args.seconds, num_workers=args.workers, display=False, random_seed=args.seed)
    run = Run(0.0, result.objective) if math.isfinite(result.objective) else None
    sys.stdout.buffer.write(msgspec.json.encode(run))


if __name__ == "__main__":
    main()

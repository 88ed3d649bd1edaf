"""Runs CP-SAT on one project and prints the run as JSON. A process of its own, since OR-Tools and highspy can clash."""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

import msgspec
from ortools.sat.python import cp_model

from benchmarks.peers.cpsat_model import TICKS_PER_DAY, Job, MineModel, Pool
from benchmarks.peers.levelling import level
from benchmarks.peers.timing import Timetable
from benchmarks.runs import Run, checked_run
from mineplanner.files.project_file import load_project
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule

Solution = list[tuple[float, Pool, Job]]


class _Collector(cp_model.CpSolverSolutionCallback):  # type: ignore[misc, unused-ignore]
    """Only copies each solution: re-timing waits until the solver's time is up."""

    def __init__(self) -> None:
        super().__init__()
        self.responses: list[list[int]] = []

    def on_solution_callback(self) -> None:
        self.responses.append(list(self.response_proto.solution))


def run_cpsat(project: Project, seconds: float, seed: int, workers: int) -> Run:
    """Return the best plan's figures. Only the solver is timed, and not levelling, building the model or re-timing."""
    levelled = level(project)
    mine = MineModel(project, levelled)
    solver, collector = cp_model.CpSolver(), _Collector()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = workers
    solver.parameters.random_seed = seed
    if not mine.has_exact_routes:
        # With no hope of a proof, neighbourhood search after a short presolve finds better plans than the defaults.
        solver.parameters.use_lns_only = True
        solver.parameters.max_presolve_iterations = 1
        solver.parameters.cp_model_probing_level = 0
        solver.parameters.symmetry_level = 0
    status = solver.solve(mine.model, collector)
    if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
        raise RuntimeError(f"the constraint programme is {solver.status_name(status)}")
    return checked_run(project, min([levelled, *_plans(mine, collector)], key=lambda plan: plan.rank))


def _plans(mine: MineModel, collector: _Collector) -> Iterator[Schedule]:
    for values in collector.responses:
        solution = [
            (values[mine.start[job.heading].index] / TICKS_PER_DAY, pool, job)
            for (pool, job), chosen in mine.chosen.items()
            if values[chosen.index]
        ]
        if plan := _retimed(mine.project, solution):
            yield plan


def _retimed(project: Project, solution: Solution) -> Schedule | None:
    """Return the same tours on routes that exist by then, or None where a machine has no route at all."""
    timetable = Timetable(project)
    planned_free = dict.fromkeys(project.machine_by_id, 0.0)
    for start, pool, job in sorted(solution, key=lambda entry: entry[0]):
        machine, heading = min(pool, key=lambda each: planned_free[each.id]), project.heading_by_id[job.heading]
        step = timetable.step(machine, heading, job.source, start_by=start)
        if step is None:
            return None
        timetable.take(step)
        planned_free[machine.id] = step[-1].end
    return timetable.schedule()


def peer_arguments(description: str | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("project", type=Path)
    parser.add_argument("--seconds", type=float, default=60.0)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--workers", type=int, default=2)
    return parser.parse_args()


def main() -> None:
    args = peer_arguments(__doc__)
    run = run_cpsat(load_project(args.project), args.seconds, args.seed, args.workers)
    sys.stdout.buffer.write(msgspec.json.encode(run))


if __name__ == "__main__":
    main()

"""The gap between the lower bound and good plans, and the CPU time of the bound and of the proofs about dates."""

import argparse
import json
import random
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import mean
from typing import TypeVar

from msgspec.structs import replace

from benchmarks.mines import INSTANCES
from mineplanner.files.project_file import load_project
from mineplanner.model.project import Project
from mineplanner.search.bound import certify
from mineplanner.search.diagnosis import proved_impossible
from mineplanner.search.options import SearchOptions
from mineplanner.search.solver import solve

Answer = TypeVar("Answer")

MIN_HEADINGS_IN_MEAN = 28
COST_KEYS = ("best_known", "record", "optimum")


def timed(function: Callable[[Project], Answer], project: Project) -> tuple[Answer, float]:
    """Return the answer and its CPU seconds, on a copy of the project that has nothing cached."""
    fresh, before = replace(project), time.process_time()
    return function(fresh), time.process_time() - before


def side_by_side(project: Project, copies: int) -> Project:
    """Return one project of so many copies of the mine, each with its own shaft and machines."""
    tags = [f"/{copy}" for copy in range(copies)]
    crossings = [replace(each, id=each.id + tag) for tag in tags for each in project.crossings]
    headings = [
        replace(each, id=each.id + tag, source=each.source + tag, target=each.target + tag)
        for tag in tags
        for each in project.headings
    ]
    machines = [
        replace(each, id=each.id + tag, start=each.start and each.start + tag)
        for tag in tags
        for each in project.machines
    ]
    return replace(project, crossings=tuple(crossings), headings=tuple(headings), machines=tuple(machines))


def in_mixed_rock(project: Project) -> Project:
    """Return the project with no two headings alike, and no two machines, so that the bound cannot merge them."""
    rng = random.Random(0)
    headings = [
        replace(each, rate_factor=rng.uniform(1.0, 1.5), cost_factor=rng.uniform(0.7, 1.5)) for each in project.headings
    ]
    types = [replace(project.type_of(each.id), id=each.id) for each in project.machines]
    types = [replace(each, drive_rate=each.drive_rate * rng.uniform(1.0, 1.3)) for each in types]
    machines = [replace(each, type=each.id, available_from=rng.uniform(0, 5)) for each in project.machines]
    return replace(project, headings=tuple(headings), machine_types=tuple(types), machines=tuple(machines))


def large_mines() -> Iterator[tuple[str, Project]]:
    for name, copies in (("mesh-2000-busy", 5), ("longwall-502-dear", 19), ("levels-201-busy", 28)):
        project = side_by_side(load_project(INSTANCES / f"{name}.mineplan"), copies)
        yield f"{copies} × {name}", project
        yield "  with nothing alike", in_mixed_rock(project)


def report(name: str, project: Project, cost: float | None = None) -> float | None:
    """Print a row of the table, and return by what share the cost is above the bound."""
    (certificate, seconds), (_, proof_seconds) = timed(certify, project), timed(proved_impossible, project)
    bound = certificate.bound
    gap = cost / bound - 1 if cost and bound else None
    figures = f"{bound or 0:>16,.0f}{'' if gap is None else f'{gap:.2%}':>8}{seconds:>9.3f}{proof_seconds:>10.3f}"
    print(f"{name:<24}{len(project.to_drive):>9,}{figures}", flush=True)
    return gap


def mines_with_costs(folder: Path | None) -> Iterator[tuple[str, Project, float | None]]:
    """Yield the mines of a folder with a `reference.json`, or else the project's own, each with its best known cost."""
    folder = folder or INSTANCES
    for name, figures in json.loads((folder / "reference.json").read_bytes()).items():
        cost = next((figures[key] for key in COST_KEYS if key in figures), None)
        yield name, load_project(folder / f"{name}.mineplan"), cost


def solved_cost(project: Project, seconds: float) -> float | None:
    """Return the cost of the plan that a search finds, with the bound running beside it, or None if it is late."""
    schedule = solve(project, SearchOptions(time_limit=seconds)).schedule
    return schedule.cost.total if schedule.admissible else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="of mines, in place of the project's own and large ones")
    parser.add_argument("--solve", type=float, metavar="S", help="compare with the plan of a search of S seconds")
    parser.add_argument("--last-task", action="store_true", help="charge idle time until each machine's last task")
    arguments = parser.parse_args()
    if arguments.last_task and not arguments.solve:
        parser.error("--last-task needs --solve, since the best known costs are for the mines as they are")
    certify(load_project(INSTANCES / "mesh-8-dear.mineplan"))  # loads the solver and the kernels
    print(f"{'mine':<24}{'headings':>9}{'bound':>16}{'gap':>8}{'bound s':>9}{'proofs s':>10}")
    gaps = []
    for name, given, best_known in mines_with_costs(arguments.folder):
        project = replace(given, idle_until="last_task") if arguments.last_task else given
        gap = report(name, project, solved_cost(project, arguments.solve) if arguments.solve else best_known)
        if gap is not None and len(project.to_drive) >= MIN_HEADINGS_IN_MEAN:
            gaps.append(gap)
    for name, project in () if arguments.folder or arguments.solve else large_mines():
        report(name, project)
    if gaps:
        print(f"gap from {MIN_HEADINGS_IN_MEAN} headings on: mean {mean(gaps):.2%}, worst {max(gaps):.2%}")


if __name__ == "__main__":
    main()

"""The lower bound's distance from the best known costs, and the CPU time of the bound and of the proofs about dates."""

import argparse
import json
import random
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import mean
from typing import TypeVar

from msgspec.structs import replace

from benchmarks.comparison.runs import INSTANCES
from mineplanner.files.project_file import load_project
from mineplanner.model.project import Project
from mineplanner.search.bound import certify
from mineplanner.search.diagnosis import proved_impossible

Answer = TypeVar("Answer")

FEWEST_HEADINGS_IN_MEAN = 28


def timed(function: Callable[[Project], Answer], project: Project) -> tuple[Answer, float]:
    fresh, before = replace(project), time.process_time()
    return function(fresh), time.process_time() - before


def side_by_side(project: Project, copies: int) -> Project:
    """So many mines, each with its own shaft and machines."""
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
    """No two headings alike, and no two machines."""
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


def bound_of(project: Project) -> float | None:
    return certify(project).bound


def report(name: str, project: Project, best_known: float | None = None) -> float | None:
    (bound, seconds), (_, proof_seconds) = timed(bound_of, project), timed(proved_impossible, project)
    gap = best_known / bound - 1 if best_known and bound else None
    figures = f"{bound or 0:>16,.0f}{'' if gap is None else f'{gap:.2%}':>8}{seconds:>9.3f}{proof_seconds:>10.3f}"
    print(f"{name:<24}{len(project.to_drive):>9,}{figures}", flush=True)
    return gap


def report_records(folder: Path) -> None:
    """Of the mines in a folder whose `reference.json` gives a record or an optimum."""
    for name, reference in json.loads((folder / "reference.json").read_bytes()).items():
        if record := reference.get("record") or reference.get("optimum"):
            report(name, load_project(folder / f"{name}.mineplan"), record)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, help="of mines with records, in place of the large mines")
    folders, best_known = parser.parse_args().folders, json.loads((INSTANCES / "best_known.json").read_bytes())
    projects = {name: load_project(INSTANCES / f"{name}.mineplan") for name in best_known}
    certify(min(projects.values(), key=lambda project: len(project.headings)))  # loads the solver and the kernels
    print(f"{'mine':<24}{'headings':>9}{'bound':>16}{'gap':>8}{'bound s':>9}{'proofs s':>10}")
    gaps = {name: report(name, project, best_known[name]) for name, project in projects.items()}
    for folder in folders:
        report_records(folder)
    for name, project in () if folders else large_mines():
        report(name, project)
    counted = [gap for name, gap in gaps.items() if gap and len(projects[name].to_drive) >= FEWEST_HEADINGS_IN_MEAN]
    print(f"mean gap from {FEWEST_HEADINGS_IN_MEAN} headings on: {mean(counted):.2%}")


if __name__ == "__main__":
    main()

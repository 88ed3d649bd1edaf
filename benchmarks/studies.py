"""Times the risk and fleet studies, and compares some of the fleet study's mixes with a full search of their own."""

import argparse
import time
from concurrent.futures import CancelledError
from contextlib import suppress
from pathlib import Path

from msgspec.structs import replace

from benchmarks.bound import side_by_side
from mineplanner.files.project_file import load_project
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule
from mineplanner.search.cores import usable_cores
from mineplanner.search.options import SearchOptions
from mineplanner.search.warmup import compile_kernels
from mineplanner.studies.fleet_report import mix_text
from mineplanner.studies.fleet_study import compare_fleets, machines_of, with_mix
from mineplanner.studies.risk_study import assess_risk
from mineplanner.studies.runner import Runner
from mineplanner.studies.uncertainty import Uncertainty

MINE = Path(__file__).parent / "instances" / "levels-201-busy.mineplan"
LARGE_MINE = MINE.with_name("mesh-2000-busy.mineplan")
FLEET_HEADINGS = 150
OWN_SEARCH = SearchOptions(time_limit=10, with_bound=False)


def time_risk(project: Project, plan: Schedule) -> None:
    began, cpu = time.perf_counter(), time.process_time()
    assess_risk(project, plan, Uncertainty(replays=10_000))
    seconds = f"{time.perf_counter() - began:.2f} s, {time.process_time() - cpu:.2f} s of CPU"
    print(f"10,000 replays of {len(project.to_drive)} headings: {seconds} (target: 2 s)")


def time_risk_by_size() -> None:
    """The time for each heading and replay should not grow with the mine, and a cancel should be felt at once."""
    for copies in (1, 5):
        project = side_by_side(load_project(LARGE_MINE), copies)
        plan, count = Runner().search(project, SearchOptions(method="greedy", with_bound=False)), len(project.to_drive)
        began, cpu = time.perf_counter(), time.process_time()
        assess_risk(project, plan, Uncertainty(replays=10_000))
        seconds, cpu = time.perf_counter() - began, time.process_time() - cpu
        print(f"10,000 replays of {count:,} headings: {seconds:.1f} s, {1e5 * cpu / count:.0f} ns of CPU a step")
    cancelled_at: list[float] = []

    def cancel_once_under_way(fraction: float) -> None:
        if fraction > 0.02 and not cancelled_at:
            cancelled_at.append(time.perf_counter())
            runner.cancel.set()

    runner = Runner(on_progress=cancel_once_under_way)
    with suppress(CancelledError):
        assess_risk(project, plan, Uncertainty(replays=10_000), runner)
    print(f"  a cancel ends it after {time.perf_counter() - cancelled_at[0]:.2f} s")


def with_fewer_to_drive(project: Project, plan: Schedule) -> Project:
    """The plan's first headings exist already."""
    first = list(plan.drives)[: len(plan.drives) - FLEET_HEADINGS]
    return replace(project, headings=tuple(replace(h, driven=True) if h.id in first else h for h in project.headings))


def time_fleet(project: Project, compared: int) -> None:
    one, other = (kind.id for kind in project.machine_types[:2])
    first, second = (len(machines_of(project, name)) for name in (one, other))
    began = time.perf_counter()
    study = compare_fleets(project, {one: (first, first + 2), other: (second, second + 3)}, SearchOptions())
    seconds = time.perf_counter() - began
    planned = [(mix, mix.schedule) for mix in study.mixes if mix.schedule]
    extent = f"{len(study.mixes)} mixes of {len(project.to_drive)} headings, {len(planned)} of them searched"
    print(f"{extent}, on {usable_cores()} cores: {seconds:.1f} s (target: 30 s)")
    for mix, plan in planned[:: max(1, len(planned) // compared)][:compared]:
        own = Runner().search(with_mix(project, mix.counts), OWN_SEARCH)
        lateness = f"{plan.days_late:.1f} days late against {own.days_late:.1f}"
        print(
            f"  {mix_text(mix)}: {plan.cost.total / own.cost.total - 1:+.2%} on a 10 s search (target: 2%), {lateness}"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("project", nargs="?", type=Path, help="a mine with two machine types for the fleet study")
    parser.add_argument(
        "--compare",
        type=int,
        default=2,
        help="how many of the 12 mixes get a search of their own; 0 times the risk study alone",
    )
    args = parser.parse_args()
    compile_kernels()
    project = load_project(MINE)
    plan = Runner().search(project, SearchOptions(iterations=50, with_bound=False))
    time_risk(project, plan)
    time_risk_by_size()
    if args.compare:
        time_fleet(load_project(args.project) if args.project else with_fewer_to_drive(project, plan), args.compare)


if __name__ == "__main__":
    main()

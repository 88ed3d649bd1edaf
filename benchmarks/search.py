"""The search's speed: one trajectory, improvement on two cores, the first plan of the largest mines, and a cancel."""

import math
import random
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from statistics import median

from msgspec.structs import replace

from benchmarks.mines import INSTANCES
from mineplanner.files.project_file import load_project
from mineplanner.model.checker import find_faults
from mineplanner.model.edits.generators import room_grid
from mineplanner.model.fleet import DEFAULT_TYPES, Downtime, Machine, Sharing
from mineplanner.model.jobs import CapacityChange, Job, Resource
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.project import Project
from mineplanner.model.values import MAX_HEADINGS
from mineplanner.search.options import SearchOptions
from mineplanner.search.preview import Previewer, run_once
from mineplanner.search.problem_data import ProblemData
from mineplanner.search.results import Phase, SearchState
from mineplanner.search.solver import solve
from mineplanner.search.translation import date_ids, to_coefficients
from mineplanner.search.warmup import compile_kernels

REPEATS = 9
SEEDS = 4
SECONDS_OF_SEARCH = 3.0
DUE_SHARE = 0.2


def median_milliseconds(function: Callable[[], object]) -> float:
    def once() -> float:
        before = time.thread_time()
        function()
        return time.thread_time() - before

    return 1000 * median(once() for _ in range(REPEATS))


def time_one_trajectory(project: Project) -> None:
    data, previewer = ProblemData(project), Previewer(project)
    coefficients = to_coefficients(project.criterion, date_ids(data))
    kernel = median_milliseconds(lambda: run_once(data, coefficients))
    preview = median_milliseconds(lambda: previewer.plan(project.criterion))
    print(
        f"One trajectory, {len(project.headings):,} headings: kernel {kernel:.1f} ms, preview {preview:.1f} ms of CPU"
    )


def moves_a_second(project: Project, workers: int) -> float:
    """Over several seeds, since what a move costs depends on the windows that a run happens to draw."""
    moves, seconds = 0, 0.0
    for seed in range(SEEDS):
        options = SearchOptions(time_limit=SECONDS_OF_SEARCH, workers=workers, seed=seed, with_bound=False)
        result = solve(project, options)
        moves += result.history.move_count
        seconds += result.seconds - result.history.improvements[0].seconds
    return moves / seconds


def seconds_to_cancel(project: Project, phase: Phase) -> float:
    """With the bound running, as in the window. The cancel comes from another thread, between two reports."""
    cancel, cancelled_at = threading.Event(), []

    def press() -> None:
        cancelled_at.append(time.perf_counter())
        cancel.set()

    timer = threading.Timer(0.33, press)

    def start_timer(state: SearchState) -> None:
        if state.phase == phase and timer.ident is None:
            timer.start()

    solve(project, SearchOptions(time_limit=2 * SECONDS_OF_SEARCH, workers=2), on_progress=start_timer, cancel=cancel)
    return time.perf_counter() - cancelled_at[0]


def mesh() -> Project:
    side = math.isqrt(MAX_HEADINGS // 2)
    return room_grid(entries=side, crosscuts=side + 2, entry_spacing=40, crosscut_spacing=55)


def tree() -> Project:
    rng = random.Random(0)
    crossings = [Crossing(f"X{number}", number, 0) for number in range(MAX_HEADINGS + 1)]
    headings = [
        Heading(
            f"H{number}", f"X{rng.randrange(max(0, number - 200), number)}", f"X{number}", length=rng.uniform(20, 80)
        )
        for number in range(1, MAX_HEADINGS + 1)
    ]
    return Project(crossings=tuple(crossings), headings=tuple(headings))


def equipped(network: Project, machine_count: int) -> Project:
    """With a shaft, as many roadheaders as crews, and due dates spread over the time that they need."""
    rng, shaft = random.Random(0), replace(network.crossings[0], access=True)
    kinds = [DEFAULT_TYPES[number % 2] for number in range(machine_count)]
    days = sum(network.lengths.values()) / sum(kind.drive_rate for kind in kinds) + 500
    headings = (
        replace(each, due=rng.uniform(0.4, 1.3) * days) if rng.random() < DUE_SHARE else each
        for each in network.headings
    )
    return Project(
        crossings=(shaft, *network.crossings[1:]),
        headings=tuple(headings),
        machine_types=DEFAULT_TYPES,
        machines=tuple(Machine(f"M{number}", kind.id, shaft.id) for number, kind in enumerate(kinds)),
    )


def with_every_rule() -> Project:
    """The benchmark mine of 2,000 headings, with every rule of format 2 added throughout."""
    project, rng = load_project(INSTANCES / "mesh-2000-busy.mineplan"), random.Random(0)
    roadheader, crew = sorted(project.machine_types, key=lambda kind: kind.transport is None)
    districts = [f"faces {number}" for number in range(20)]
    headings = [
        replace(
            heading,
            uses={"hoist": 70 * project.lengths[heading.id], districts[number * 20 // len(project.headings)]: 1.0},
            closed_to=(roadheader.id,) if rng.random() < 0.02 else (),
            late_cost=5000.0 if heading.due is not None and rng.random() < 0.5 else None,
        )
        for number, heading in enumerate(project.headings)
    ]
    jobs = [
        Job(
            f"Stope {number}",
            30.0,
            at=heading.target,
            after=(heading.id,),
            lags={heading.id: 7.0},
            uses={"hoist": 9000.0},
        )
        for number, heading in enumerate(headings[::10])
    ]
    services = tuple(Downtime(day, day + 2.0) for day in range(28, 4000, 28))
    machines = [replace(machine, downtime=services) for machine in project.machines]
    return replace(
        project,
        headings=tuple(headings),
        jobs=tuple(jobs),
        resources=(
            Resource("hoist", "t", 6000.0, True, (CapacityChange(365.0, 8000.0),)),
            *(Resource(name, capacity=3.0) for name in districts),
        ),
        machine_types=(replace(roadheader, max_gradient=20.0), replace(crew, sharing=Sharing(3, crew.drive_rate / 2))),
        machines=(*machines[:-1], replace(machines[-1], available_until=700.0)),
    )


def first_plan(layout: Callable[[], Project], machine_count: int | None = None) -> str:
    """Meant for a process of its own, so that the peak memory is this search's: of all phases, and of the bound."""
    project, shown_at = equipped(layout(), machine_count) if machine_count else layout(), []
    compile_kernels()
    began, cpu_before = time.perf_counter(), time.process_time()
    result = solve(
        project,
        SearchOptions(time_limit=SECONDS_OF_SEARCH, workers=2),
        on_progress=lambda _: shown_at.append((time.perf_counter() - began, time.process_time() - cpu_before)),
    )
    ended, memory = time.perf_counter(), peak_memory()
    return (
        f"{layout.__name__}, {len(project.headings):,} headings, {len(project.due_times):,} dates, "
        f"{len(project.machines)} machines: first plan in {shown_at[0][0]:.2f} s ({shown_at[0][1]:.2f} s of CPU), "
        f"a {SECONDS_OF_SEARCH:g} s search returns in {ended - began:.2f} s, peak memory {memory}, "
        f"{len(find_faults(project, result.schedule))} faults"
    )


def peak_memory() -> str:
    if sys.platform == "win32":
        return "not measured on Windows"
    import resource

    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit / 1e6:.0f} MB"


def main() -> None:
    compile_kernels()
    # These come first, since a new process inherits its parent's peak memory.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        print(pool.submit(first_plan, with_every_rule).result(), flush=True)
        for layout in (mesh, tree):
            for machine_count in (16, 200):
                print(pool.submit(first_plan, layout, machine_count).result(), flush=True)
    medium, large = (load_project(INSTANCES / f"{name}.mineplan") for name in ("longwall-502-dear", "mesh-2000-busy"))
    for project in (medium, large, equipped(mesh(), 16)):
        time_one_trajectory(project)
        one, two = moves_a_second(project, 1), moves_a_second(project, 2)
        print(f"  moves a second: {one:,.0f} with one worker, {two:,.0f} with two, ratio {two / one:.2f}")
    for phase in ("learning", "improving"):
        print(
            f"Cancel while {phase}, {len(large.headings):,} headings: {1000 * seconds_to_cancel(large, phase):.0f} ms"
        )


if __name__ == "__main__":
    main()

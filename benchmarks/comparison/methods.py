"""The methods of the comparison: each plans one instance with one seed."""

import subprocess
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from benchmarks.comparison.runs import Run, Sample, judged
from benchmarks.peers.levelling import level
from mineplanner.files.project_file import load_project
from mineplanner.search.options import SearchOptions
from mineplanner.search.results import History
from mineplanner.search.solver import solve

ROOT = Path(__file__).parent.parent.parent
WAYS = frozenset(("coefficients", "form", "within"))


class Trial(NamedTuple):
    """`time_scale` shortens every time limit, for a trial run of the benchmark itself."""

    path: Path
    seed: int
    workers: int
    time_scale: float
    peer_python: str


class Method(NamedTuple):
    title: str
    run: Callable[[Trial], Run]
    is_random: bool = True


def _ours(trial: Trial, seconds: float | None = None, **choices: Any) -> Run:
    project, limit = load_project(trial.path), seconds and seconds * trial.time_scale
    options = SearchOptions(time_limit=limit, seed=trial.seed, workers=trial.workers, **choices)
    cpu_before = time.process_time()
    result = solve(project, options)
    cpu_seconds = time.process_time() - cpu_before
    samples = [*_progress(result.history), *judged(project, [(result.seconds, result.schedule)])]
    return Run(samples, result.seconds, cpu_seconds, result.schedule.lower_bound)


def _progress(history: History) -> list[Sample]:
    learned = (each for each in history.trajectories if each.is_new_best)
    samples = [Sample(each.seconds, each.days_late, each.cost.total) for each in learned]
    samples += [Sample(each.seconds, each.days_late, each.cost) for each in history.improvements]
    return sorted(samples, key=lambda sample: sample.seconds)


def _levelling(trial: Trial) -> Run:
    project = load_project(trial.path)
    before, cpu_before = time.perf_counter(), time.process_time()
    plan = level(project)
    seconds, cpu_seconds = time.perf_counter() - before, time.process_time() - cpu_before
    return Run(judged(project, [(seconds, plan)]), seconds, cpu_seconds)


def _cpsat(trial: Trial, seconds: float) -> Run:
    flags = [f"--seconds={seconds * trial.time_scale}", f"--seed={trial.seed}", f"--workers={trial.workers}"]
    command = [trial.peer_python, "-m", "benchmarks.peers.cpsat", str(trial.path.resolve()), *flags]
    return msgspec.json.decode(subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout, type=Run)


_learning = partial(_ours, seconds=10.0, method="learning")

METHODS = {
    "levelling": Method("Levelling", _levelling, is_random=False),
    "cpsat-60s": Method("CP-SAT, 60 s", partial(_cpsat, seconds=60.0)),
    "greedy": Method("Default weights", partial(_ours, method="greedy"), is_random=False),
    "learning-10s": Method("Learning, 10 s", _learning),
    "auto-1s": Method("Auto, 1 s", partial(_ours, seconds=1.0)),
    "auto-10s": Method("Auto, 10 s", partial(_ours, seconds=10.0)),
    "without-coefficients": Method("Coefficients fixed", partial(_learning, ways=WAYS - {"coefficients"})),
    "without-form": Method("Form fixed", partial(_learning, ways=WAYS - {"form"})),
    "without-within": Method("No change within a trajectory", partial(_learning, ways=WAYS - {"within"})),
}

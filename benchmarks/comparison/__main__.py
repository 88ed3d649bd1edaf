"""Runs our methods and the peers side by side, and writes comparison.md and cost-over-time.png.

Each run is kept in a file, so an interrupted comparison resumes where it stopped. All of it takes about two hours.
"""

import argparse
import itertools
import json
import sys
from pathlib import Path
from typing import Any

from benchmarks.comparison.methods import METHODS, ROOT, Trial
from benchmarks.comparison.report import Results, markdown, plot_cost_over_time
from benchmarks.comparison.runs import INSTANCES, load_runs, run_path, save_run
from mineplanner.search.warmup import compile_kernels

BEST_KNOWN: dict[str, float] = json.loads((INSTANCES / "best_known.json").read_bytes())


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.comparison", description=__doc__)
    names: dict[str, Any] = {"metavar": "NAME", "nargs": "*"}
    parser.add_argument(
        "--methods", choices=METHODS, default=list(METHODS), help="%(choices)s; none: report only", **names
    )
    parser.add_argument("--instances", choices=BEST_KNOWN, default=list(BEST_KNOWN), help="%(choices)s", **names)
    parser.add_argument("--seeds", type=int, default=3, help="runs of each random method (%(default)s)")
    parser.add_argument("--workers", type=int, default=2, help="cores for each run (%(default)s)")
    parser.add_argument("--redo", action="store_true", help="forget the chosen methods' runs on the chosen instances")
    parser.add_argument("--folder", type=Path, default=ROOT / "build" / "comparison", help="for runs and reports")
    parser.add_argument("--peer-python", default=sys.executable, help="a Python that has ortools, msgspec and networkx")
    parser.add_argument("--time-scale", type=float, default=1.0, help="scales all time limits; use another --folder")
    return parser.parse_args()


def _run_missing(args: argparse.Namespace) -> None:
    if args.redo:
        for name, instance in itertools.product(args.methods, args.instances):
            for path in (args.folder / name).glob(f"{instance}.*.json"):
                path.unlink()
    compile_kernels()
    for seed, name, instance in itertools.product(range(args.seeds), args.methods, args.instances):
        path = run_path(args.folder, name, instance, seed)
        if not path.exists() and (seed == 0 or METHODS[name].is_random):
            trial = Trial(INSTANCES / f"{instance}.mineplan", seed, args.workers, args.time_scale, args.peer_python)
            run = METHODS[name].run(trial)
            save_run(run, path)
            outcome = f"{run.result.cost:,.0f}, {run.result.days_late:,.1f} days late"
            print(f"{name}, {instance}, seed {seed}: {outcome}", file=sys.stderr)


def _report(folder: Path) -> None:
    results = [
        Results(instance, cost, {name: load_runs(folder, name, instance) for name in METHODS})
        for instance, cost in BEST_KNOWN.items()
    ]
    if results := [each for each in results if any(each.runs.values())]:
        (folder / "comparison.md").write_text(text := markdown(results), encoding="utf-8")
        plot_cost_over_time(results, folder / "cost-over-time.png")
        sys.stdout.buffer.write(text.encode())


if __name__ == "__main__":
    arguments = _arguments()
    if arguments.methods:
        _run_missing(arguments)
    _report(arguments.folder)

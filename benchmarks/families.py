"""Plans families of mines whose right answer is known from outside, with the peers beside it in the same run.

Give it folders that each hold a `reference.json`, or the folder that holds those. The family `mixed` is generated,
and measured against resource levelling.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

import msgspec

import mineplanner
from benchmarks.mines import INSTANCES, mixed_mine
from benchmarks.peers.levelling import level
from benchmarks.runs import Run, checked_run
from mineplanner.files.versions import lowest_version
from mineplanner.model.project import Project

REFERENCE_COSTS = ("best_known", "record", "optimum", "levelling")
NAMED_FAMILIES = ("dated", "postman", "steiner", "rural", "shop", "psplib")
KINDS_OF_LEARNING = frozenset(("coefficients", "form", "within"))


class Mine(NamedTuple):
    family: str
    path: Path
    project: Project
    reference: dict[str, float]

    def excess(self, run: Run) -> float | None:
        """Return the share above the reference: in metres of transport where those are known, which is far stricter."""
        if least := self.reference.get("least_transport_metres"):
            return run.metres / least - 1
        return next((run.cost / self.reference[key] - 1 for key in REFERENCE_COSTS if key in self.reference), None)


def _ours(mine: Mine, seed: int, args: argparse.Namespace, **choices: Any) -> Run:
    result = mineplanner.optimise(mine.project, time_limit=args.seconds, seed=seed, workers=args.workers, **choices)
    return checked_run(mine.project, result.schedule)


def _levelling(mine: Mine, _seed: int, _args: argparse.Namespace) -> Run | None:
    return checked_run(mine.project, level(mine.project)) if lowest_version(mine.project) == 1 else None


def _cpsat(mine: Mine, seed: int, args: argparse.Namespace) -> Run | None:
    """Return None where there is no model of the mine's rules, or no plan was found."""
    is_shop = mine.family in ("shop", "psplib")
    if lowest_version(mine.project) > 1 and not is_shop:
        return None
    module = "benchmarks.peers.jobshop" if is_shop else "benchmarks.peers.cpsat"
    flags = [f"--seconds={args.seconds}", f"--seed={seed}", f"--workers={args.workers}"]
    output = subprocess.check_output([args.peer_python, "-m", module, mine.path, *flags], cwd=INSTANCES.parents[1])
    run: Run | None = msgspec.json.decode(output, type=Run | None)
    return run


def _earlier_release(mine: Mine, seed: int, args: argparse.Namespace) -> Run | None:
    if lowest_version(mine.project) > 1:
        return None
    flags = [f"--time-limit={args.release_seconds}", f"--seed={seed}", f"--workers={args.workers}"]
    with tempfile.TemporaryDirectory() as folder:
        plan = Path(folder, "plan.json")
        command = [sys.executable, "-m", "mineplanner", "solve", str(mine.path), "-o", str(plan), *flags]
        subprocess.run(command, cwd=args.release, capture_output=True, check=False)
        return checked_run(mine.project, mineplanner.load_schedule(mine.project, plan))


METHODS: dict[str, Callable[[Mine, int, argparse.Namespace], Run | None]] = {
    "auto": _ours,
    "greedy": partial(_ours, method="greedy"),
    "greedy-no-within": partial(_ours, method="greedy", learn=()),
    "learning": partial(_ours, method="learning"),
    **{f"no-{kind}": partial(_ours, method="learning", learn=KINDS_OF_LEARNING - {kind}) for kind in KINDS_OF_LEARNING},
    "levelling": _levelling,
    "cpsat": _cpsat,
    "release": _earlier_release,
}


def _mines(args: argparse.Namespace, scratch: Path) -> Iterator[Mine]:
    def is_wanted(family: str, name: str) -> bool:
        return args.only is None or family in args.only or name in args.only

    for listing in sorted(path for folder in args.folders for path in folder.resolve().rglob("reference.json")):
        for name, reference in json.loads(listing.read_bytes()).items():
            prefix, path = name.partition("-")[0], listing.with_name(f"{name}.mineplan")
            if is_wanted(family := prefix if prefix in NAMED_FAMILIES else listing.parent.name, name):
                yield Mine(family, path, mineplanner.load(path), reference)
    for seed in range(args.mixed):
        if is_wanted("mixed", f"mixed-{seed}"):
            project, path = mixed_mine(seed), scratch / f"mixed-{seed}.mineplan"
            mineplanner.save(project, path)
            yield Mine("mixed", path, project, {"levelling": level(project).cost.total})


def _summary(results: list[tuple[Mine, Run]]) -> str:
    excesses = [excess for mine, run in results if (excess := mine.excess(run)) is not None]
    gaps = [run.proved_gap for _, run in results if run.proved_gap is not None]
    lateness = [run.days_late for _, run in results if run.days_late]
    parts = [_mean_and_worst(excesses, "+.2%")] if excesses else []
    parts += [f"{len(lateness)} of {len(results)} late by {_mean_and_worst(lateness, ',.1f')} days"] if lateness else []
    parts += [f"proved gap {_mean_and_worst(gaps, '.2%')}"] if gaps else []
    return ", ".join(parts) or ("on time" if results else "no result")


def _mean_and_worst(values: list[float], spec: str) -> str:
    return f"{fmean(values):{spec}}" + (f" (worst {max(values):{spec}})" if len(values) > 1 else "")


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.families", description=__doc__)
    add = parser.add_argument
    add("folders", metavar="FOLDER", type=Path, nargs="*", default=[INSTANCES], help="(benchmarks/instances)")
    add("--only", metavar="NAME", nargs="+", help="families or mines, such as psplib or mesh-40-busy")
    add("--methods", metavar="METHOD", nargs="+", choices=METHODS, default=["auto", "cpsat"], help="%(choices)s")
    add("--seconds", type=float, default=10.0, help="for each run (%(default)s)")
    add("--seeds", type=int, default=1, help="runs of each method, from seed 0 on (%(default)s)")
    add("--workers", type=int, default=2, help="cores for each run (%(default)s)")
    add("--mixed", type=int, default=6, help="generated mines (%(default)s)")
    add("--peer-python", default=sys.executable, help="a Python with pyjobshop, msgspec and networkx")
    add("--release", type=Path, metavar="CHECKOUT", help="of an earlier release, for the method of that name")
    add("--release-seconds", type=float, default=40.0, help="for each of its runs (%(default)s)")
    args = parser.parse_args()
    if "release" in args.methods and not args.release:
        parser.error("the method 'release' needs --release")
    return args


def main() -> None:
    args = _arguments()
    print(f"{args.seconds:g} s on {args.workers} cores, seeds 0 to {args.seeds - 1}; excess over the reference")
    by_family: dict[tuple[str, str], list[tuple[Mine, Run]]] = defaultdict(list)
    with tempfile.TemporaryDirectory() as scratch:
        for mine in _mines(args, Path(scratch)):
            for method in args.methods:
                results = [(mine, run) for seed in range(args.seeds) if (run := METHODS[method](mine, seed, args))]
                by_family[mine.family, method] += results
                print(f"{mine.path.stem:<26}{method:<17}{_summary(results)}", flush=True)
    print()
    for (family, method), results in by_family.items():
        print(f"{family:<26}{method:<17}{_summary(results)}")


if __name__ == "__main__":
    main()

"""Plans every family of mines whose right answer is known from outside, with CP-SAT beside it in the same run.

Give it the folders, each with its `reference.json`, or the folder that holds them.
"""

import argparse
import json
import math
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import msgspec

from benchmarks.comparison.methods import ROOT
from benchmarks.comparison.runs import Run
from mineplanner.files.project_file import load_project
from mineplanner.files.versions import lowest_version
from mineplanner.model.preferences import plan_figures
from mineplanner.model.project import Project
from mineplanner.model.rules import find_faults
from mineplanner.search.options import SearchOptions
from mineplanner.search.solver import solve

REFERENCE_COSTS = ("best_known", "record", "optimum", "levelling")
OWN_FAMILIES = ("dated", "postman", "steiner", "rural", "shop", "psplib")


class Outcome(NamedTuple):
    """`excess` is over the reference and `proved` over the lower bound, both as shares."""

    excess: float | None
    days_late: float
    proved: float | None = None

    def __str__(self) -> str:
        if self.days_late == math.inf:
            return "no plan"
        parts = [
            "" if self.excess is None else f"{self.excess:+.2%}",
            f"{self.days_late:,.1f} days late" * (self.days_late > 0),
        ]
        return ", ".join(filter(None, parts)) or "on time"


def _mines(folders: list[Path]) -> Iterator[tuple[str, Path, dict[str, float]]]:
    """Yield each mine's family, its file and its reference figures."""
    for listing in sorted(path for folder in folders for path in folder.rglob("reference.json")):
        for name, reference in json.loads(listing.read_bytes()).items():
            prefix = name.partition("-")[0]
            yield (
                prefix if prefix in OWN_FAMILIES else listing.parent.name,
                listing.with_name(f"{name}.mineplan"),
                reference,
            )


def _excess(cost: float, reference: dict[str, float]) -> float | None:
    return next((cost / reference[key] - 1 for key in REFERENCE_COSTS if key in reference), None)


def _ours(project: Project, reference: dict[str, float], options: SearchOptions) -> Outcome:
    """Where the reference gives the least transport, the excess is in metres transported, which is far stricter."""
    plan = solve(project, options).schedule
    if faults := find_faults(project, plan):
        raise RuntimeError(f"a plan breaks a rule: {faults[0]}")
    if least := reference.get("least_transport_metres"):
        return Outcome(plan_figures(project, plan)["avoid_transport"] / least - 1, plan.days_late, plan.certified_gap)
    return Outcome(_excess(plan.cost.total, reference), plan.days_late, plan.certified_gap)


def _peer(project: Project, path: Path, reference: dict[str, float], args: argparse.Namespace) -> Outcome | None:
    """Return CP-SAT's result, or None where the peers have no model of the mine's rules."""
    is_shop = path.stem.startswith(("shop", "psplib"))
    if not args.peer_python or (lowest_version(project) > 1 and not is_shop):
        return None
    module = "benchmarks.peers.jobshop" if is_shop else "benchmarks.peers.cpsat"
    command = [
        args.peer_python,
        "-m",
        module,
        str(path.resolve()),
        f"--seconds={args.seconds}",
        f"--workers={args.workers}",
    ]
    run = msgspec.json.decode(subprocess.check_output(command, cwd=ROOT), type=Run)
    if not run.samples:
        return Outcome(None, math.inf)
    result = run.result
    if least := reference.get("least_transport_metres"):
        (kind,) = project.machine_types
        extra_metres = (result.cost - reference["optimum"]) / (kind.transport.cost if kind.transport else 1.0)
        return Outcome(extra_metres / least, result.days_late)
    return Outcome(_excess(result.cost, reference), result.days_late)


def _summary(outcomes: list[Outcome]) -> str:
    excesses = [each.excess for each in outcomes if each.excess is not None]
    gaps = [each.proved for each in outcomes if each.proved is not None]
    parts = [f"{sum(each.days_late == 0 for each in outcomes)} of {len(outcomes)} on time"]
    parts += [f"mean {fmean(excesses):+.2%}, worst {max(excesses):+.2%}"] if excesses else []
    parts += [f"proved gap {fmean(gaps):.2%}, worst {max(gaps):.2%}"] if gaps else []
    return "; ".join(parts) if outcomes else "not run"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.families", description=__doc__)
    parser.add_argument("folders", metavar="FOLDER", type=Path, nargs="+")
    parser.add_argument("--only", metavar="FAMILY", nargs="+", help="such as dated, psplib or rules")
    parser.add_argument("--seconds", type=float, default=10.0, help="for each run (%(default)s)")
    parser.add_argument("--seeds", type=int, default=1, help="runs of our search, from seed 0 on (%(default)s)")
    parser.add_argument("--workers", type=int, default=2, help="cores for each run (%(default)s)")
    parser.add_argument(
        "--peer-python", default=sys.executable, help="a Python with pyjobshop, msgspec and networkx; '' for no peer"
    )
    args = parser.parse_args()
    print(f"{args.seconds:g} s on {args.workers} cores, seeds 0 to {args.seeds - 1}; CP-SAT with seed 0")
    ours: dict[str, list[Outcome]] = defaultdict(list)
    peers: dict[str, list[Outcome]] = defaultdict(list)
    for family, path, reference in _mines(args.folders):
        if args.only is None or family in args.only:
            project = load_project(path)
            searches = (
                SearchOptions(time_limit=args.seconds, seed=seed, workers=args.workers) for seed in range(args.seeds)
            )
            outcomes, peer = (
                [_ours(project, reference, each) for each in searches],
                _peer(project, path, reference, args),
            )
            ours[family] += outcomes
            peers[family] += [peer] if peer else []
            proved = "none" if outcomes[0].proved is None else f"{outcomes[0].proved:.2%}"
            print(
                f"{path.stem:<26}{'; '.join(map(str, outcomes))} | proved gap {proved} | CP-SAT {peer or 'not run'}",
                flush=True,
            )
    for family, outcomes in ours.items():
        print(f"{family:<10}{_summary(outcomes)} | CP-SAT {_summary(peers[family])}")


if __name__ == "__main__":
    main()

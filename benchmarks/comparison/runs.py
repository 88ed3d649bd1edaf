"""One method's run on one instance, judged by the rules and kept in a file of its own."""

from collections.abc import Iterable
from pathlib import Path

import msgspec

from mineplanner.model.project import Project
from mineplanner.model.rules import find_faults
from mineplanner.model.schedule import Schedule

INSTANCES = Path(__file__).parent.parent / "instances"


class Sample(msgspec.Struct, array_like=True):
    """The best plan so far."""

    seconds: float
    days_late: float
    cost: float


class Run(msgspec.Struct):
    """`samples` ends with the result. CPU time beside wall time shows whether the run had its cores to itself."""

    samples: list[Sample]
    seconds: float
    cpu_seconds: float
    lower_bound: float | None = None

    @property
    def result(self) -> Sample:
        return self.samples[-1]


def judged(project: Project, plans: Iterable[tuple[float, Schedule]]) -> list[Sample]:
    """The plans that were the best when they were found. One that breaks a rule ends the benchmark."""
    samples, best = [], None
    for seconds, plan in plans:
        if best is None or plan.rank < best.rank:
            if faults := find_faults(project, plan):
                raise RuntimeError(f"a plan breaks a rule: {faults[0]}")
            best = plan
            samples.append(Sample(seconds, plan.days_late, plan.cost.total))
    return samples


def run_path(folder: Path, method: str, instance: str, seed: int) -> Path:
    return folder / method / f"{instance}.{seed}.json"


def save_run(run: Run, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(msgspec.json.encode(run))


def load_runs(folder: Path, method: str, instance: str) -> list[Run]:
    paths = sorted((folder / method).glob(f"{instance}.*.json"))
    return [msgspec.json.decode(path.read_bytes(), type=Run) for path in paths]

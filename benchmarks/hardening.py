"""Kills the program during saves, and gives the project reader the worst files under a 2 GB cap. POSIX only."""

import json
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from mineplanner.files.project_file import load_project, project_to_bytes

INSTANCES = Path(__file__).parent / "instances"
KILLS = 100
MEMORY_CAP = 2_000_000_000
SAVE_FOREVER = """
import itertools, sys
from mineplanner.files.project_file import load_project, save_project
for project in itertools.cycle([load_project(path) for path in sys.argv[2:]]):
    save_project(project, sys.argv[1])
    print(flush=True)
"""
HEAD = '{"format": "mineplanner", "version": 1, '


def kill_during_saves(folder: Path) -> bool:
    sources = [INSTANCES / f"{name}.mineplan" for name in ("levels-201-busy", "longwall-84-busy")]
    whole = {project_to_bytes(load_project(path)): path.stem for path in sources}
    target, rng = folder / "killed.mineplan", random.Random(0)
    outcomes: Counter[str] = Counter()
    for _ in range(KILLS):
        with subprocess.Popen([sys.executable, "-c", SAVE_FOREVER, target, *sources], stdout=subprocess.PIPE) as saver:
            assert saver.stdout
            saver.stdout.readline()
            time.sleep(rng.uniform(0, 0.03))
            saver.kill()
        outcomes[whole.get(target.read_bytes(), "DAMAGED")] += 1
    drafts = len(list(folder.glob(".killed.*.tmp")))
    print(f"{KILLS} kills during saves, {drafts} of them with a draft half done; the file held {dict(outcomes)}")
    return "DAMAGED" not in outcomes


def chain(count: int, **keys: object) -> str:
    """A line of headings from a shaft, each with these keys."""
    return json.dumps(
        {
            "format": "mineplanner",
            "version": 1,
            "calendar": {"start": "2027-01-04"},
            "crossings": [{"id": f"X{n}", "x": 10 * n, "y": 0, "access": n == 0} for n in range(count + 1)],
            "headings": [{"id": f"H{n}", "from": f"X{n}", "to": f"X{n + 1}", **keys} for n in range(count)],
            "machine_types": [{"id": "crew", "drive_rate": 4, "drive_cost": 1200, "idle_cost": 800}],
            "machines": [{"id": f"M{n}", "type": "crew"} for n in range(200)],
        }
    )


# What each file is, the exit status that it should get, and its text.
FILES: list[tuple[str, int, Callable[[], str]]] = [
    ("200 headings", 0, lambda: chain(200)),
    ("2,000 headings", 0, lambda: chain(2000)),
    ("10,000 headings, 200 machines", 0, lambda: chain(10_000)),
    ("10,000 headings of 100 bends", 0, lambda: chain(10_000, via=[[1.5, 2.5, 3.5]] * 100)),
    ("10,001 headings", 2, lambda: chain(10_001)),
    ("500,000 headings", 2, lambda: chain(500_000)),
    ("101 MB", 2, lambda: HEAD + " " * 101_000_000 + "}"),
    ("nested a million deep", 2, lambda: HEAD + '"name": ' + "[" * 10**6 + "]" * 10**6 + "}"),
    ("30 million empty lists", 2, lambda: HEAD + '"plans": [' + "[]," * 30_000_000 + "[]]}"),
    ("2.9 million empty objects", 2, lambda: HEAD + '"plans": [' + "{}," * 2_900_000 + "{}]}"),
    ("5.9 million unknown keys", 2, lambda: HEAD + ",".join(f'"k{n}":0' for n in range(5_900_000)) + "}"),
    ("5 million unknown ids", 2, lambda: chain(1000, after=[f"h{n}" for n in range(5000)])),
    ("a fault after 5 million ids", 2, lambda: chain(1, after=["H0"] * 5_000_000 + [0])),
    ("99 MB of wide text", 2, lambda: HEAD + '"currency": 1, "name": "🪨\\ud83d\\ude00' + "a" * 99_000_000 + '"}'),
    ("a date centuries away", 2, lambda: chain(10_000, due="9027-01-04")),
    ("10,000 headings in deadlock", 2, lambda: chain(10_000, after=["H9999"])),
]


def read_under_the_cap(folder: Path) -> bool:
    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))

    path, all_as_expected = folder / "hard.mineplan", True
    command = [sys.executable, "-m", "mineplanner", "check", str(path)]
    for name, expected, text in FILES:
        path.write_text(text(), encoding="utf-8")
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        done = subprocess.run(command, capture_output=True, text=True, preexec_fn=cap)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
        message = (done.stderr or done.stdout).partition("\n")[0].removeprefix(f"{path}: ")
        all_as_expected &= done.returncode == expected
        print(f"{name:<30} status {done.returncode:<3}{seconds:5.1f} s of CPU  {message[:70]}")
    return all_as_expected


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        return 0 if all([kill_during_saves(Path(folder)), read_under_the_cap(Path(folder))]) else 1


if __name__ == "__main__":
    sys.exit(main())

"""How the time and memory of `mineplanner import` grow with the size of a file, start-up included. POSIX only."""

import math
import os
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from ezdxf.addons.r12writer import r12writer

from benchmarks.wall_plans import longwalls, true_length, write_plan
from mineplanner.files.importing.topology import parts_of
from mineplanner.files.project_file import load_project

MEMORY_CAP = 2_000_000_000
SEGMENTS_PER_HEADING = 10
TARGET_SEGMENTS, TARGET_SECONDS = 50_000, 10
WALL_PANELS, WALL_SECONDS, WALL_ERROR = 38, 30, 0.02
SPACING = 100.0

Point = tuple[float, float, float]


class Outcome(NamedTuple):
    status: int
    seconds: float
    cpu_seconds: float
    megabytes: float
    message: str

    def __str__(self) -> str:
        return f"{self.seconds:5.1f} s ({self.cpu_seconds:4.1f} s of CPU) {self.megabytes:5.0f} MB  {self.message[:90]}"


def run_import(path: Path, *flags: str) -> Outcome:
    """In a process of its own, under a cap of 2 GB."""

    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))

    output, log = path.with_name("out.mineplan"), path.with_name("log.txt")
    output.unlink(missing_ok=True)
    command = [sys.executable, "-m", "mineplanner", "import", str(path), "-o", str(output), *flags]
    began = time.perf_counter()
    with log.open("wb") as file:
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=file, stderr=file, preexec_fn=cap).pid, 0)
    seconds, megabytes = time.perf_counter() - began, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    message = log.read_text(errors="replace").partition("\n")[0].partition(": ")[2]
    return Outcome(os.waitstatus_to_exitcode(status), seconds, usage.ru_utime + usage.ru_stime, megabytes, message)


def grid(headings: int) -> Iterator[tuple[tuple[int, int], tuple[int, int]]]:
    side = math.ceil(math.sqrt(headings / 2))
    links = (((x, y), far) for x in range(2 * side) for y in range(side) for far in ((x + 1, y), (x, y + 1)))
    return (link for link, _ in zip(links, range(headings), strict=False))


def survey(segments: int) -> Iterator[tuple[Point, Point]]:
    """Loose lines along a wavy grid, far from the origin. No two ends coincide, so every one must be snapped."""
    rng = random.Random(0)

    def near(x: float, y: float) -> Point:
        east, north = x * SPACING + 3 * math.sin(5 * y), y * SPACING + 3 * math.sin(4 * x)
        return (37_400_000 + east + rng.uniform(-0.1, 0.1), 4_300_000 + north + rng.uniform(-0.1, 0.1), -x - y)

    shares = [step / SEGMENTS_PER_HEADING for step in range(SEGMENTS_PER_HEADING + 1)]
    for (x, y), (far_x, far_y) in grid(segments // SEGMENTS_PER_HEADING):
        stations = [(x + share * (far_x - x), y + share * (far_y - y)) for share in shares]
        yield from ((near(*here), near(*there)) for here, there in pairwise(stations))


def write_drawing(path: Path, segments: int) -> None:
    with r12writer(path) as writer:
        for start, end in survey(segments):
            writer.add_line(start, end)


def write_lengths(path: Path, headings: int) -> None:
    rows = (f"N{x}-{y},N{far_x}-{far_y},{SPACING}\n" for (x, y), (far_x, far_y) in grid(headings))
    path.write_text("from,to,length\n" + "".join(rows))


def write_ends(path: Path, headings: int) -> None:
    rows = (",".join(str(value * SPACING) for value in (*here, *there)) + "\n" for here, there in grid(headings))
    path.write_text("X1,Y1,X2,Y2\n" + "".join(rows))


SERIES: list[tuple[str, str, Callable[[Path, int], None], tuple[int, ...]]] = [
    ("segments of DXF", "mine.dxf", write_drawing, (2000, 12_500, 25_000, TARGET_SEGMENTS, 100_000)),
    ("rows with coordinates", "mine.csv", write_ends, (200, 2000, 10_000)),
    ("rows to lay out", "mine.csv", write_lengths, (200, 2000, 10_000)),
]


def walls_are_traced(path: Path) -> bool:
    """Whether 100 km of roadways, drawn as walls among other things, become one network of their length in time."""
    rng = random.Random(0)
    roadways = longwalls(WALL_PANELS, rng)
    write_plan(path, roadways, rng)
    outcome, truth = run_import(path, "--walls"), true_length(roadways)
    project = load_project(path.with_name("out.mineplan"))
    error, parts = sum(project.lengths.values()) / truth - 1, len(parts_of(project))
    print(
        f"{truth:>7,.0f} {'metres between walls':<22}{outcome}\n{'':30}length {error:+.2%}, parts: {parts}", flush=True
    )
    return outcome.status == 0 and outcome.seconds < WALL_SECONDS and abs(error) < WALL_ERROR and parts == 1


def main() -> int:
    is_met = True
    with tempfile.TemporaryDirectory() as folder:
        for what, name, write, sizes in SERIES:
            for size in sizes:
                write(Path(folder, name), size)
                outcome = run_import(Path(folder, name))
                print(f"{size:>7,} {what:<22}{outcome}", flush=True)
                is_met &= outcome.status == 0 and (size != TARGET_SEGMENTS or outcome.seconds < TARGET_SECONDS)
        is_met &= walls_are_traced(Path(folder, "walls.dxf"))
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())

"""Checks that a kill or a full disk leaves the old file whole, for every kind of file that is written. POSIX only.

A limit on the size of files stops each write at a chosen byte. It fails the write as a full disk does, or else, if its
signal is not ignored, kills the process there and then.
"""

import io
import multiprocessing
import os
import random
import resource
import shutil
import signal
import sys
import tempfile
import time
from collections import Counter
from contextlib import chdir, redirect_stderr, redirect_stdout
from itertools import cycle, product
from multiprocessing.connection import Connection
from pathlib import Path

import mineplanner as mp
from mineplanner import bundled
from mineplanner.cli.main import main as mineplanner

RANDOM_KILLS = 100
SHARES_WRITTEN = (0.1, 0.95)
BAD_INPUT = 2
SEARCH = "--method greedy --workers 1"
# The last word of each command is the file that it writes.
COMMANDS = (
    f"solve mine.mineplan {SEARCH} -o plan.json",
    f"solve mine.mineplan {SEARCH} --save-project mine.mineplan",
    f"solve mine.mineplan {SEARCH} --from plan.json --save-project other.mineplan",
    f"replan mine.mineplan plan.json --at 30 {SEARCH} --save-project replanned.mineplan",
    *(f"export mine.mineplan plan.json -o out.{end}" for end in ("xlsx", "csv", "xml", "dxf", "geojson", "gpkg")),
    *(f"export mine.mineplan plan.json -o out.{end}" for end in ("pdf", "png", "svg")),
    *(f"report mine.mineplan plan.json --by year -o report.{end}" for end in ("xlsx", "csv", "dxf")),
    "import out.geojson -o imported.mineplan",
    "import out.geojson --revise --into other.mineplan -o other.mineplan",
)
FORK = multiprocessing.get_context("fork")


def run_quietly(command: str) -> tuple[int, str]:
    """Return the command's exit status and its messages."""
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()) as messages:
        return mineplanner(command.split()), messages.getvalue()


def run_with_size_limit(command: str, limit: int, *, kills: bool) -> tuple[int | None, str]:
    """Return the exit status and the messages of the command, run in a child whose files cannot pass the limit."""
    messages = FORK.SimpleQueue()

    def run() -> None:
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL if kills else signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))
        status, text = run_quietly(command)
        messages.put(text[-1000:])
        os._exit(status)

    child = FORK.Process(target=run)
    child.start()
    child.join()
    return child.exitcode, "" if messages.empty() else messages.get()


def faults_of_interrupted_writes(command: str) -> list[str]:
    run_quietly(command)  # makes the old file, and loads the libraries once for all the children
    target, faults = Path(command.split()[-1]), []
    old = target.read_bytes() + b"\n"  # so that it differs from a new one
    for share, kills in product(SHARES_WRITTEN, (False, True)):
        target.write_bytes(old)
        drafts = set(Path().glob(".*"))
        status, message = run_with_size_limit(command, int(share * len(old)), kills=kills)
        checks = {"the old file changed": target.read_bytes() != old}
        checks[f"the status is {status}"] = status != (-signal.SIGXFSZ if kills else BAD_INPUT)
        if not kills:
            checks[f"the message is {message!r}"] = f"{target.suffix}: cannot be written" not in message
            checks["a draft is left"] = set(Path().glob(".*")) != drafts
        event = f"{'killed' if kills else 'disk full'} at {share:.0%}"
        faults += [f"{event}: {fault}" for fault, is_found in checks.items() if is_found]
    return faults


def survives_interrupted_writes() -> bool:
    shutil.copy(bundled.examples()[-1].path, "mine.mineplan")
    all_survive = True
    for command in COMMANDS:
        faults = faults_of_interrupted_writes(command)
        print(f"{'FAILED' if faults else 'whole':<8}{command}", *faults, sep="\n    ", flush=True)
        all_survive &= not faults
    return all_survive


def survives_random_kills() -> bool:
    """Kill a process at any moment while it saves two projects in turn. The file must always hold one of them."""
    projects, target, rng = [mp.load(each.path) for each in bundled.examples()[-2:]], Path("killed"), random.Random(0)
    names = {}
    for project in projects:
        mp.save(project, target)
        names[target.read_bytes()] = project.name

    def save_forever(has_saved: Connection) -> None:
        mp.save(projects[0], target)
        has_saved.send(True)
        for project in cycle(projects):
            mp.save(project, target)

    outcomes: Counter[str] = Counter()
    for _ in range(RANDOM_KILLS):
        receiver, sender = FORK.Pipe(duplex=False)
        saver = FORK.Process(target=save_forever, args=(sender,))
        saver.start()
        receiver.recv()
        time.sleep(rng.uniform(0, 0.03))
        saver.kill()
        saver.join()
        outcomes[names.get(target.read_bytes(), "DAMAGED")] += 1
    drafts = len(list(Path().glob(".killed.*")))
    print(f"{RANDOM_KILLS} kills during saves, {drafts} of them with a draft half done; the file held {dict(outcomes)}")
    return "DAMAGED" not in outcomes


def main() -> int:
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        return 0 if all([survives_random_kills(), survives_interrupted_writes()]) else 1


if __name__ == "__main__":
    sys.exit(main())

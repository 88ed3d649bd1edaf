"""Reads XLSX, XLS and ODS.

The reader lays out every cell of a sheet's range, and aborts its process when a damaged file claims billions. So it
runs in a process of its own, with a cap on memory, where it can also be cancelled.
"""

import multiprocessing
import os
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from mineplanner.files.importing.report import Report
from mineplanner.files.importing.tables import workbook_reader
from mineplanner.files.importing.tables.sheets import Sheet
from mineplanner.model.problems import InputError

MAX_SECONDS = 60
SECONDS_BETWEEN_REPORTS = 0.02


def read_workbook(content: bytes, path: Path, report: Report) -> list[Sheet]:
    try:
        with tempfile.TemporaryDirectory(prefix="mineplanner-") as folder:
            request, reply = Path(folder, "request"), Path(folder, "reply")
            request.write_bytes(content)
            has_ended_well = _run_reader(str(request), str(reply), path, report)
            answer = pickle.loads(reply.read_bytes()) if has_ended_well else workbook_reader.DOES_NOT_FIT
    except OSError as error:
        raise InputError(f"cannot be unpacked in the temporary folder: {error.strerror or error}", path) from error
    if isinstance(answer, str):
        raise InputError(answer, path)
    return [sheet._replace(path=path) for sheet in answer]


def _run_reader(request: str, reply: str, path: Path, report: Report) -> bool:
    deadline = time.monotonic() + MAX_SECONDS
    with (_frozen_reader if getattr(sys, "frozen", False) else _reader)(request, reply) as exit_status:
        while (status := exit_status()) is None:
            time.sleep(SECONDS_BETWEEN_REPORTS)
            report.progress(0, f"Reading {path.name}")
            if time.monotonic() > deadline:
                raise InputError(f"is still not read after {MAX_SECONDS} seconds; {workbook_reader.TOO_LARGE}", path)
    # Ctrl+C reaches the reader too, and must not be taken for a damaged file.
    report.progress(1, f"Reading {path.name}")
    return status == 0


@contextmanager
def _reader(request: str, reply: str) -> Iterator[Callable[[], int | None]]:
    """Not by `multiprocessing`, which would run the script that called us once more."""
    command = [sys.executable, "-P", "-m", workbook_reader.__name__, request, reply]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(str(Path(each).absolute()) for each in sys.path)}
    with subprocess.Popen(command, env=environment, stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            yield process.poll
        finally:
            process.kill()


@contextmanager
def _frozen_reader(request: str, reply: str) -> Iterator[Callable[[], int | None]]:
    """The desktop app has no interpreter to call, but starts itself again for `multiprocessing`."""
    process = multiprocessing.get_context("spawn").Process(target=workbook_reader.serve, args=(request, reply))
    process.start()
    try:
        yield lambda: process.exitcode
    finally:
        process.kill()
        process.join()

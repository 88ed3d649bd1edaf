"""How long a user waits: for help, for the window, for a first plan, for the whole compile and for a small plan.

Each is a new process, timed from its launch. With no display, the window is drawn off screen.
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from mineplanner import bundled
from mineplanner.cli.system import has_display

RUNS = 5
MINEPLANNER = ("-m", "mineplanner")
# The window counts as usable once it is painted and back in the event loop.
OPEN_WINDOW = """
import sys
from mineplanner.cli.main import main
from mineplanner.gui.main_window import MainWindow
from PySide6.QtCore import QTimer

def on_paint(window, event):
    QTimer.singleShot(0, lambda: (print("usable", flush=True), window.close()))

MainWindow.paintEvent = on_paint
sys.exit(main(sys.argv[1:]))
"""
# Headings are drawn into an empty window as soon as it is up.
FIRST_PLAN = """
import sys
from mineplanner import load
from mineplanner.cli.main import main
from mineplanner.gui.main_window import MainWindow
from msgspec.structs import replace
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

def draw(window):
    window.workspace.plan_changed.connect(lambda: window.workspace.plan and finish())
    window.workspace.document.edit("Draw", replace(load(sys.argv[1]), plans=()))

def finish():
    print("planned", flush=True)
    QApplication.exit(0)

MainWindow.show_welcome = lambda window: QTimer.singleShot(0, lambda: draw(window))
sys.exit(main([]))
"""


def time_python(*arguments: str, until_first_line: bool = False) -> float:
    """Return the seconds from the launch of Python with these arguments until it ends, or prints its first line."""
    started = time.perf_counter()
    with subprocess.Popen([sys.executable, *arguments], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout
        has_output = bool(process.stdout.readline())
        first_line = time.perf_counter()
        process.communicate()
    if process.returncode or not has_output:
        sys.exit(f"{arguments} failed, with status {process.returncode}")
    return (first_line if until_first_line else time.perf_counter()) - started


def report(name: str, target: float, times: list[float]) -> None:
    spread = f"median of {len(times)}, {min(times):.2f} to {max(times):.2f}" if len(times) > 1 else "once"
    print(f"{name:<44}{statistics.median(times):6.2f} s  (target {target:g} s; {spread})", flush=True)


def main() -> None:
    example = str(bundled.examples()[0].path)
    solve = (*MINEPLANNER, "solve", example)
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(NUMBA_CACHE_DIR=str(Path(folder, "kernels")), MINEPLANNER_HOME=folder)
        if not has_display():
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        report("--help", 0.3, [time_python(*MINEPLANNER, "--help") for _ in range(RUNS)])
        report("solve --help", 0.3, [time_python(*MINEPLANNER, "solve", "--help") for _ in range(RUNS)])
        first_plan = time_python("-c", FIRST_PLAN, example, until_first_line=True)
        report("first start, until a drawn mine has a plan", 15, [first_plan])
        shutil.rmtree(os.environ["NUMBA_CACHE_DIR"])
        report("first solve, with the one-time compile", 30, [time_python(*solve)])
        report("solve of the smallest example", 2, [time_python(*solve) for _ in range(RUNS)])
        for name, arguments in (("window, with the welcome", ()), ("window, on the smallest example", (example,))):
            report(name, 1.5, [time_python("-c", OPEN_WINDOW, *arguments, until_first_line=True) for _ in range(RUNS)])


if __name__ == "__main__":
    main()

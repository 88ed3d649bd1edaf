"""How quickly the window answers: a slider to repainted views, stalls during a search, Esc, closing, and the Gantt.

It drives the real window at 1366×768; with no display, that is drawn off screen.
"""

import os
import statistics
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication, QSlider

from mineplanner.cli.system import has_display
from mineplanner.files.project_file import load_project
from mineplanner.gui.app import SWITCH_SECONDS, collecting_on_gui_thread
from mineplanner.gui.gantt.view import GanttView
from mineplanner.gui.main_window import MainWindow
from mineplanner.gui.network.view import NetworkView
from mineplanner.gui.planning.lazy_view import LazyView
from mineplanner.gui.planning.reference import KEPT
from mineplanner.gui.theme import apply_theme
from mineplanner.model.edits import new_project
from mineplanner.model.fleet import DEFAULT_TYPES, Machine
from mineplanner.model.generators import room_grid
from mineplanner.model.problems import Item
from mineplanner.model.project import Project
from mineplanner.search.options import SearchOptions
from mineplanner.search.warmup import compile_kernels

INSTANCES = Path(__file__).parent / "instances"
SLIDER_TARGETS_MS = {"levels-201-busy": 100, "mesh-2000-busy": 300}
MOVES = 15
SEARCH_SECONDS = 4
TABS = ("gantt", "headings", "costs", "search", "why", "compare")
TICK_MS = 2
QUIET_SECONDS = 0.5


def run_until(condition: Callable[[], object]) -> None:
    """In a real event loop, which lets worker threads run while it waits."""
    loop, timer = QEventLoop(), QTimer(interval=TICK_MS, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: loop.quit() if condition() else None)
    timer.start()
    loop.exec()


def milliseconds_until(action: Callable[[], object], condition: Callable[[], object]) -> float:
    """Up to the end of the painting that follows."""
    began = time.perf_counter()
    action()
    run_until(condition)
    QApplication.processEvents()
    return 1000 * (time.perf_counter() - began)


def report(what: str, times: list[float], target: int | None = None) -> None:
    verdict = f"  (target {target} ms: {'met' if max(times) < target else 'MISSED'})" if target else ""
    print(f"  {what:<42} median {statistics.median(times):5.0f} ms, worst {max(times):5.0f} ms{verdict}")


def open_project(window: MainWindow, project: Project) -> None:
    """Until all is quiet, since the mine is checked for problems in the background, and nobody steers at once."""
    window.workspace.document.open(project)
    quiet_from = time.perf_counter() + QUIET_SECONDS
    run_until(lambda: time.perf_counter() > quiet_from and threading.active_count() == 1)


def slider_moves(window: MainWindow, tab: str) -> list[float]:
    slider, view = window.findChild(QSlider, "weight:keep_busy"), window.tabs.bring_forward(tab)
    assert slider

    def is_shown() -> bool:
        return not (window.planner.keeper.is_busy or (isinstance(view, LazyView) and view.is_busy))

    run_until(is_shown)
    return [milliseconds_until(partial(slider.setValue, 50 + 60 * n), is_shown) for n in range(MOVES)]


def stalls(window: MainWindow, tab: str, seconds: float) -> list[float]:
    """The gaps between the ticks of a timer, from F5 on. The search is left running."""
    window.tabs.bring_forward(tab)
    window.planner.search.options = SearchOptions(time_limit=2 * SEARCH_SECONDS)
    ticks = [time.perf_counter()]

    def tick() -> bool:
        ticks.append(time.perf_counter())
        return ticks[-1] - ticks[0] > seconds

    window.planner.actions.optimise.trigger()
    run_until(tick)
    return [1000 * (later - earlier) for earlier, later in pairwise(ticks)]


def search_and_stop(window: MainWindow, tab: str, seconds: float) -> tuple[float, float]:
    """The longest stall, and the time from Esc to the result on screen."""
    longest = max(stalls(window, tab, seconds))
    assert window.planner.is_searching
    return longest, milliseconds_until(window.planner.actions.stop.trigger, lambda: not window.planner.is_searching)


def ask_for_everything(window: MainWindow) -> None:
    """All that makes a new plan dear to show: a selected heading and its chain, ghost bars and slack as colour."""
    workspace = window.workspace
    assert workspace.plan
    workspace.select([Item("heading", list(workspace.plan.schedule.drives)[-1])])
    window.planner.chain.action.setChecked(True)
    window.planner.reference.choose(KEPT)
    network = window.findChild(NetworkView, "network")
    assert network
    network.sheet.show(colour_by="slack")


def measure_steering(window: MainWindow, name: str) -> None:
    project = load_project(INSTANCES / f"{name}.mineplan")
    for everything in (False, True):
        print(f"{name}, {'with a chain lit, a comparison and slack as colour' if everything else 'as it opens'}")
        longest, stops = {}, []
        for tab in TABS:
            open_project(window, project)
            if everything:
                ask_for_everything(window)
            report(f"slider to repainted views, {tab} in view", slider_moves(window, tab), SLIDER_TARGETS_MS[name])
            longest[tab], stop = search_and_stop(window, tab, SEARCH_SECONDS)
            stops += [stop, search_and_stop(window, tab, 0.3)[1]]
        report(f"longest stall (worst with {max(longest, key=longest.__getitem__)})", [*longest.values()], 100)
        report("Esc to the result on screen", stops, 200)
    window.planner.chain.action.setChecked(False)


def measure_gantt(window: MainWindow) -> None:
    grid = room_grid(entries=45, crosscuts=46, entry_spacing=30, crosscut_spacing=40)
    portal = replace(grid.crossings[0], access=True)
    machines = tuple(Machine(f"M{n}", DEFAULT_TYPES[n % 2].id, portal.id) for n in range(6))
    crossings = (portal, *grid.crossings[1:])
    open_project(window, replace(new_project(), crossings=crossings, headings=grid.headings, machines=machines))
    window.tabs.bring_forward("gantt")
    gantt = window.findChild(GanttView, "gantt")
    assert gantt
    assert gantt.chart
    print(f"Gantt with {len(gantt.chart.tasks):,} bars")
    # In steps so small that nearly all the bars stay in view.
    for what, step in (("zooming", lambda: gantt.zoom(0.01)), ("panning", lambda: gantt.pan(-1, 0))):
        report(f"a frame of {what}", [milliseconds_until(step, lambda: True) for _ in range(2 * MOVES)])


def main() -> None:
    if not has_display():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    compile_kernels()
    application = QApplication([])
    apply_theme("light")
    sys.setswitchinterval(SWITCH_SECONDS)
    with tempfile.TemporaryDirectory() as os.environ["MINEPLANNER_HOME"]:
        window = MainWindow()
        window.resize(1366, 768)
        window.show()
        window.leave_welcome()
        with collecting_on_gui_thread(application):
            for name in SLIDER_TARGETS_MS:
                measure_steering(window, name)
            measure_gantt(window)
            stalls(window, "gantt", 1)
            window.workspace.document.undo_stack.setClean()
            report("closing in mid-search", [milliseconds_until(window.close, window.isHidden)])


if __name__ == "__main__":
    main()

"""How quickly the window answers: an edit, a drag or a slider to repainted views, and stalls during a search.

It drives the real window at 1366×768; with no display, that is drawn off screen. Arguments choose among the
parts: edits, sliders, search, gantt.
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
from PySide6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QSlider

from mineplanner.cli.system import has_display
from mineplanner.files.project_file import load_project
from mineplanner.gui.app import SWITCH_SECONDS, collecting_on_gui_thread
from mineplanner.gui.gantt.view import GanttView
from mineplanner.gui.main_window import MainWindow
from mineplanner.gui.network.scene.colouring import ColourBy
from mineplanner.gui.network.view import NetworkView
from mineplanner.gui.planning.comparison import PREVIOUS
from mineplanner.gui.planning.current_plan import retimed
from mineplanner.gui.planning.pool import allow_background_work
from mineplanner.gui.theme import apply_theme
from mineplanner.model.criterion import TERM_NAMES, Criterion
from mineplanner.model.edits import add_heading, new_project, update
from mineplanner.model.edits.generators import room_grid
from mineplanner.model.fleet import DEFAULT_TYPES, Machine
from mineplanner.model.problems import Item
from mineplanner.model.project import Project
from mineplanner.model.schedule import Drive
from mineplanner.search.options import SearchOptions
from mineplanner.search.warmup import compile_kernels

INSTANCES = Path(__file__).parent / "instances"
SLIDER_TARGETS_MS = {"levels-201-busy": 50, "mesh-2000-busy": 100}
RETIMING_TARGET_MS, STALL_TARGET_MS = 50, 100
POOL_SECONDS = 4
MOVES = 15
SEARCH_SECONDS = 3
TABS = ("gantt", "headings", "costs", "search", "why", "compare", "trade-offs")
TICK_MS = 2
QUIET_SECONDS = 0.5
STEP_SECONDS = 0.12


def run_until(condition: Callable[[], object]) -> None:
    """Run a real event loop until the condition holds. Unlike QTest's waiting, it lets worker threads run."""
    loop, timer = QEventLoop(), QTimer(interval=TICK_MS, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: loop.quit() if condition() else None)
    timer.start()
    loop.exec()


def milliseconds_until(action: Callable[[], object], condition: Callable[[], object]) -> float:
    """Return the time from the action until the condition holds and the window is repainted."""
    began = time.perf_counter()
    action()
    run_until(condition)
    QApplication.processEvents()
    return 1000 * (time.perf_counter() - began)


def report(what: str, times: list[float], target: int | None = None) -> None:
    verdict = f"  (target {target} ms: {'met' if max(times) < target else 'MISSED'})" if target else ""
    print(f"  {what:<42} median {statistics.median(times):5.0f} ms, worst {max(times):5.0f} ms{verdict}")


def pause(seconds: float) -> None:
    until = time.perf_counter() + seconds
    run_until(lambda: time.perf_counter() > until)


def open_project(window: MainWindow, project: Project, *, background: bool = False) -> None:
    """Open the project, and wait until it is planned and checked, or its pool has had a few seconds."""
    allow_background_work(background)
    window.workspace.document.open(project)
    run_until(lambda: window.workspace.plan and window.workspace.plan.can_time)
    pause(POOL_SECONDS if background else QUIET_SECONDS)
    run_until(lambda: background or threading.active_count() == 1)


def repainted(action: Callable[[], object]) -> float:
    """Return the milliseconds to the end of the painting that follows. A pause then lets the other views catch up."""
    began = time.perf_counter()
    action()
    QApplication.processEvents()
    milliseconds = 1000 * (time.perf_counter() - began)
    pause(STEP_SECONDS)
    return milliseconds


def measure_edits(window: MainWindow, name: str) -> None:
    open_project(window, load_project(INSTANCES / f"{name}.mineplan"))
    window.tabs.bring_forward("gantt")
    workspace, document = window.workspace, window.workspace.document
    assert workspace.plan
    drives = list(workspace.plan.schedule.drives.values())
    sample, alone = drives[:: len(drives) // MOVES][:MOVES], []

    def lengthened(drive: Drive) -> Project:
        return update(
            workspace.project, "heading", [drive.heading], length=workspace.project.lengths[drive.heading] + 5
        )

    def with_link(drive: Drive) -> Project:
        return add_heading(workspace.project, drive.target, drives[0].source)[0]

    for drive in sample:
        assert document.plan
        project, began = lengthened(drive), time.perf_counter()
        retimed(project, document.plan)
        alone.append(1000 * (time.perf_counter() - began))
    report("re-timing a longer heading, checked", alone, RETIMING_TARGET_MS)
    for what, edit in (("a longer heading", lengthened), ("a new heading", with_link)):
        report(f"{what} to repainted views", [repainted(partial(document.edit, what, edit(drive))) for drive in sample])
    report("undo to repainted views", [repainted(document.undo_stack.undo) for _ in range(2 * MOVES)])
    report("a step of a dragged bar", bar_drag(window))


def bar_drag(window: MainWindow) -> list[float]:
    """Drag a late bar of the first machine to the left, and return the time of each step."""
    pause(QUIET_SECONDS)  # a large Gantt is laid out only once the undos pause
    gantt = window.findChild(GanttView, "gantt")
    assert gantt
    chart, view = gantt.chart, gantt.viewport()
    assert chart
    last_bars = [bar for bar in chart.bar_of.values() if chart.bars.lines[bar] == 0][-MOVES:]
    frame, bar = gantt.frame(chart), max(last_bars, key=lambda bar: chart.bars.rights[bar] - chart.bars.lefts[bar])
    start = QPoint(round(frame.x((chart.bars.lefts[bar] + chart.bars.rights[bar]) / 2)), round(frame.top_of(0)) + 14)
    QTest.mousePress(view, Qt.MouseButton.LeftButton, pos=start)

    def move(step: int) -> None:
        QTest.mouseMove(view, start - QPoint(12 * step, 0))
        QApplication.processEvents()

    times = [repainted(partial(move, step)) for step in range(1, MOVES + 1)]
    assert gantt.drag_preview
    QTest.mouseRelease(view, Qt.MouseButton.LeftButton)
    return times


def measure_sliders(window: MainWindow, name: str) -> None:
    """Time slider moves while the background work runs. Moves that keep the plan cost less, and are not counted."""
    open_project(window, load_project(INSTANCES / f"{name}.mineplan"), background=True)
    window.tabs.bring_forward("gantt")
    for term in ("keep_busy", "prefer_cheap"):  # a large mine's pool would take a minute to get to them by itself
        window.planner.pool.steer(term, Criterion().with_preference(term, 10))
        pause(POOL_SECONDS)
    window.planner.pool.steer("Reset", Criterion())
    times = []
    for term in TERM_NAMES:
        slider = window.findChild(QSlider, f"weight:{term}")
        assert slider
        for value in (400, 1000, 100, 1000, 100):
            before, milliseconds = window.workspace.plan, repainted(partial(slider.setValue, value))
            assert before
            if (
                window.workspace.previous
                and window.workspace.plan
                and window.workspace.plan.schedule != before.schedule
            ):
                times.append(milliseconds)
            pause(3 * STEP_SECONDS)
    report(f"slider to repainted views ({len(times)} new plans)", times, SLIDER_TARGETS_MS[name])


def stalls(window: MainWindow, tab: str, seconds: float) -> list[float]:
    """Start a search, and return the gaps between a timer's ticks. The search is left running."""
    window.tabs.bring_forward(tab)
    pause(QUIET_SECONDS)  # building the tab and painting the set-up are no part of the search
    window.planner.search.options = SearchOptions(time_limit=2 * SEARCH_SECONDS)
    ticks = [time.perf_counter()]

    def tick() -> bool:
        ticks.append(time.perf_counter())
        return ticks[-1] - ticks[0] > seconds

    window.plan_actions.optimise.trigger()
    run_until(tick)
    return [1000 * (later - earlier) for earlier, later in pairwise(ticks)]


def search_and_stop(window: MainWindow, tab: str, seconds: float) -> tuple[float, float]:
    """Return the longest stall in a search, and the time from Esc to the result on screen."""
    longest = max(stalls(window, tab, seconds))
    assert window.planner.is_searching
    return longest, milliseconds_until(window.plan_actions.stop.trigger, lambda: not window.planner.is_searching)


def enable_costly_views(window: MainWindow) -> None:
    """Switch on all that makes a new plan slow to show: a chain, ghost bars, and float as colour."""
    workspace = window.workspace
    assert workspace.plan
    workspace.select([Item("heading", list(workspace.plan.schedule.drives)[-1])])
    window.planner.chain.action.setChecked(True)
    window.planner.reference.choose(PREVIOUS)
    network = window.findChild(NetworkView, "network")
    assert network
    network.state.set_display(colour_by=ColourBy("float"))


def measure_search(window: MainWindow, name: str) -> None:
    """Time a search from the first plan, so that better ones keep arriving, with each tab in turn."""
    project, longest, stops = load_project(INSTANCES / f"{name}.mineplan"), {}, []
    for tab in TABS:
        open_project(window, project)
        enable_costly_views(window)
        longest[tab], stop = search_and_stop(window, tab, SEARCH_SECONDS)
        stops.append(stop)
    worst = max(longest, key=longest.__getitem__)
    report(f"longest stall (worst with {worst})", [*longest.values()], STALL_TARGET_MS)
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


PARTS = {"edits": measure_edits, "sliders": measure_sliders, "search": measure_search}


def main(parts: list[str]) -> None:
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
                print(name)
                for part, measure in PARTS.items():
                    if part in parts:
                        measure(window, name)
            if "gantt" in parts:
                measure_gantt(window)
            stalls(window, "gantt", 1)
            window.workspace.document.undo_stack.setClean()
            report("closing in mid-search", [milliseconds_until(window.close, window.isHidden)])


if __name__ == "__main__":
    main(sys.argv[1:] or [*PARTS, "gantt"])

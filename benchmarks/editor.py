"""How smoothly a large mine is edited: opening, pan, zoom, drag, undo and playback, and the memory that it takes.

It drives the whole window at 1366×768 with mouse and wheel events, with a plan on show. A frame lasts from the event
to the end of the painting that follows. With no display, the window is drawn off screen.
"""

import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import QEvent, QEventLoop, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QApplication

from mineplanner.cli.system import has_display
from mineplanner.files.project_file import load_project, save_project
from mineplanner.gui.app import SWITCH_SECONDS, collecting_on_gui_thread
from mineplanner.gui.main_window import MainWindow
from mineplanner.gui.network.view import NetworkView
from mineplanner.gui.theme import apply_theme
from mineplanner.model import edits
from mineplanner.model.edits.generators import room_grid
from mineplanner.model.problems import Item
from mineplanner.model.project import Project
from mineplanner.search.warmup import compile_kernels

MESH = Path(__file__).parent / "instances" / "mesh-2000-busy.mineplan"
FRAMES = 30
# Beyond so many headings only a few frames are timed, so that the whole run ends within a minute.
LARGE, FEW_FRAMES = 5000, 6
# A typical heading's length in pixels at which the most is drawn: arrows, numbers and names on all that is in view.
DETAILED_PIXELS = 55

Step = Callable[[], object]
Button = Qt.MouseButton
NO_KEYS = Qt.KeyboardModifier.NoModifier


def largest_mine() -> Project:
    """9,940 headings at survey coordinates, with the mesh's fleet."""
    mesh = load_project(MESH)
    empty = Project(
        machine_types=mesh.machine_types, machines=tuple(replace(each, start=None) for each in mesh.machines)
    )
    grid = room_grid(entries=71, crosscuts=71, entry_spacing=40, crosscut_spacing=60, bearing=80)
    return edits.paste(empty, grid, (37_400_000, 4_300_000, 0))[0]


def frames(view: NetworkView) -> int:
    return FEW_FRAMES if len(view.workspace.project.headings) > LARGE else FRAMES


def mouse(view: NetworkView, kind: QEvent.Type, at: QPointF, button: Button) -> None:
    changed = Button.NoButton if kind == QEvent.Type.MouseMove else button
    held = Button.NoButton if kind == QEvent.Type.MouseButtonRelease else button
    QApplication.sendEvent(view.viewport(), QMouseEvent(kind, at, view.mapToGlobal(at), changed, held, NO_KEYS))


def drag(view: NetworkView, button: Button) -> Iterator[Step]:
    """From the crossing nearest the middle, far enough at each move to leave the last point of the grid."""
    pixels = view.screen_geometry.crossings
    start = QPointF(*pixels[((pixels - view.camera.centre) ** 2).sum(axis=1).argmin()].tolist())
    places = [start + QPointF(25 * (1 + move % 5), 13 * (1 + move % 4)) for move in range(frames(view))]
    mouse(view, QEvent.Type.MouseButtonPress, start, button)
    yield from (partial(mouse, view, QEvent.Type.MouseMove, place, button) for place in places)
    mouse(view, QEvent.Type.MouseButtonRelease, start if button == Button.MiddleButton else places[-1], button)


def zoom(view: NetworkView) -> Iterator[Step]:
    at, still = QPointF(*view.camera.centre), (Button.NoButton, NO_KEYS, Qt.ScrollPhase.NoScrollPhase, False)
    for turn in (120, -120):
        for _ in range(frames(view) // 2):
            yield partial(
                QApplication.sendEvent, view.viewport(), QWheelEvent(at, at, QPoint(), QPoint(0, turn), *still)
            )


def undo(view: NetworkView) -> Iterator[Step]:
    """Of a deletion, which unlike a move makes every view lay its headings out anew."""
    document = view.workspace.document
    document.edit("Delete", edits.delete(document.project, [Item("heading", document.project.headings[-1].id)]))
    QApplication.processEvents()  # painting the deletion is no part of the first undo
    yield from [document.undo_stack.undo, document.undo_stack.redo] * (frames(view) // 2)
    document.undo_stack.undo()


def play(view: NetworkView) -> Iterator[Step]:
    plan = view.workspace.plan
    assert plan
    step = plan.schedule.makespan / frames(view)
    yield from (partial(view.workspace.set_time, step * frame) for frame in range(frames(view)))
    view.workspace.set_time(None)


def settle(window: MainWindow) -> None:
    """Until the plan is on show and the panels have caught up."""
    loop, timer = QEventLoop(), QTimer(interval=300)
    timer.timeout.connect(lambda: None if window.planner.is_busy else loop.quit())
    timer.start()
    loop.exec()


def timed(step: Step) -> tuple[float, float]:
    """Milliseconds on the clock, and of the window's thread."""
    clock, thread = time.perf_counter(), time.thread_time()
    step()
    QApplication.processEvents()
    QApplication.processEvents()  # the painting that the first round asked for
    return 1000 * (time.perf_counter() - clock), 1000 * (time.thread_time() - thread)


def report(window: MainWindow, what: str, steps: Iterable[Step]) -> None:
    settle(window)
    clock, thread = zip(*map(timed, steps), strict=True)
    print(
        f"  {what:<22}{1000 / statistics.mean(clock):5.0f} frames a second; "
        f"worst {max(clock):4.0f} ms; processor {statistics.mean(thread):5.1f} ms a frame",
        flush=True,
    )


def measure(window: MainWindow, path: Path) -> None:
    view = window.network.view
    clock, thread = timed(partial(window.files.open, path))
    print(
        f"{len(view.workspace.project.headings):,} headings: open and paint {clock:.0f} ms; processor {thread:.0f} ms"
    )
    report(window, "zoom", zoom(view))
    for seen in ("whole mine", "in detail"):
        report(window, f"pan, {seen}", drag(view, Button.MiddleButton))
        report(window, f"play, {seen}", play(view))
        report(window, f"drag, {seen}", drag(view, Button.LeftButton))
        report(window, f"undo, {seen}", undo(view))
        view.zoom(DETAILED_PIXELS / view.screen_geometry.typical_pixels)
    view.workspace.document.undo_stack.setClean()


def report_memory() -> None:
    if sys.platform != "win32":
        import resource

        unit = 1 if sys.platform == "darwin" else 1024
        print(f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6:.0f} MB")


@contextmanager
def open_window() -> Iterator[tuple[MainWindow, Path]]:
    """Give the window as the program sets it up, and a folder for its settings and for files."""
    if not has_display():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    sys.setswitchinterval(SWITCH_SECONDS)
    compile_kernels()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["MINEPLANNER_HOME"] = folder
        application = QApplication([])
        apply_theme("light")
        window = MainWindow()
        window.resize(1366, 768)
        window.show()
        window.leave_welcome()
        with collecting_on_gui_thread(window):
            application.processEvents()
            yield window, Path(folder)
        window.close()


def main() -> None:
    print("Targets: at 2,000 headings, open in a second and 30 frames a second; at 10,000, under 1,000 MB.")
    with open_window() as (window, folder):
        save_project(largest_mine(), largest := folder / "largest.mineplan")
        for path in (MESH, largest):
            measure(window, path)
    report_memory()


if __name__ == "__main__":
    main()

"""Make the pictures in docs/images from the real window: `python packaging/pictures.py [NAME…]`. Needs no display."""

import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from msgspec.structs import replace
from PIL import Image, ImageQt
from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QDialog, QPushButton, QSlider, QWidget

from mineplanner import MachineProgress, Progress, bundled, export, import_files, load
from mineplanner.files.project_file import save_project
from mineplanner.gui.app import collecting_on_gui_thread
from mineplanner.gui.controls.diagnosis_bar import DiagnosisBar
from mineplanner.gui.importing.dialog import ImportDialog
from mineplanner.gui.main_window import MainWindow
from mineplanner.gui.tabs.search import SearchTab
from mineplanner.gui.theme import apply_theme
from mineplanner.model.problems import Item
from mineplanner.search.options import SearchOptions

IMAGES = bundled.docs_path() / "images"
ADIT, COLLIERY, DECLINE, POTASH, GOLD, LONGWALL = (example.path for example in bundled.examples())
SEARCH = SearchOptions(iterations=500, workers=2)
LAPTOP, DESKTOP = (1366, 768), (1600, 900)

# A scene sets the window up, and yields each widget to be pictured, with the picture's name.
Scene = Iterator[tuple[str, QWidget]]
Control = TypeVar("Control", bound=QWidget)


def tutorial(window: MainWindow, folder: Path) -> Scene:
    choices: dict[str, Any] = {"access": ["X1"], "start": "2027-01-04", "workdays": "mon-fri", "currency": "EUR"}
    project = import_files(bundled.docs_path() / "tutorial.dxf", close_gaps=3, **choices).project
    save_project(project, folder / "tutorial.mineplan")
    optimise(window, folder / "tutorial.mineplan")
    due = {"Face 1": date(2027, 4, 30), "Face 2": date(2027, 6, 30)}
    headings = tuple(replace(each, due=due.get(each.name)) for each in project.headings)
    window.workspace.document.edit("Set the due dates", replace(window.workspace.project, headings=headings))
    window.workspace.select([Item("heading", each.id) for each in headings if each.name == "Face 2"])
    optimise(window)
    yield "tutorial", window


def reports(window: MainWindow, _: Path) -> Scene:
    window.files.open(ADIT)
    window.dock_layout.fill_actions[1].trigger()
    window.resize(LAPTOP[0], 480)
    window.tabs.bring_forward("reports")
    wait(2500)
    for name in ("Figure", "Groups"):  # metres, by machine
        QTest.keyClick(control(window, QComboBox, name), Qt.Key.Key_Down)
    yield "reports", window.tabs


def replanning(window: MainWindow, _: Path) -> Scene:
    project = load(COLLIERY)
    breakdown = {project.machines[0].id: MachineProgress(down_until=date(2027, 5, 31))}
    window.files.open(COLLIERY)
    window.workspace.document.edit(
        "Record progress", replace(window.workspace.project, progress=Progress(date(2027, 4, 30), machines=breakdown))
    )
    wait(2500)
    trigger(window, "Replan from progress…")
    [dialog] = [each for each in window.findChildren(QDialog) if each.isVisible()]
    dialog.resize(1260, 680)
    button(dialog, "Replan").click()
    wait_until(button(dialog, "Adopt the new plan").isEnabled)
    yield "replanning", dialog
    dialog.hide()


def overview(window: MainWindow, _: Path) -> Scene:
    window.resize(*DESKTOP)
    window.dock_layout.reset()
    optimise(window, COLLIERY)
    window.workspace.select([Item("heading", "102-F")])
    yield "overview", window


def main_window(window: MainWindow, _: Path) -> Scene:
    optimise(window, POTASH)
    window.workspace.select([Item("heading", "C-X6.2")])
    yield "window", window
    window.dock_layout.fill_actions[1].trigger()
    window.resize(LAPTOP[0], 480)
    search = window.tabs.bring_forward("search")
    assert isinstance(search, SearchTab)
    search.pages.setCurrentWidget(search.single_pass)
    yield "search", window.tabs


def sliders(window: MainWindow, folder: Path) -> Scene:
    optimise(window, COLLIERY)
    project, plan = window.workspace.project, window.workspace.plan
    assert plan
    export(project, plan.schedule, folder / "gantt.png")
    save(Image.open(folder / "gantt.png"), "exported-gantt")
    slider = window.findChild(QSlider, "weight:avoid_transport")
    assert slider
    slider.setValue(800)
    wait_until(lambda: not window.planner.pool.is_busy)
    yield "sliders", window


def three_d(window: MainWindow, _: Path) -> Scene:
    window.files.open(GOLD)
    assert window.workspace.plan
    window.dock_layout.fill_actions[0].trigger()
    window.network.view.toggle_3d()
    window.workspace.set_time(0.55 * window.workspace.plan.schedule.last_drive_end)
    yield "3d", window.network


def importing(window: MainWindow, folder: Path) -> Scene:
    export(load(DECLINE), None, folder / "decline.dxf")
    dialog = ImportDialog(window, [folder / "decline.dxf"], window.workspace.document, lambda *_: True)
    dialog.show()
    dialog.resize(1120, 700)
    wait_until(lambda: dialog.preview is not None)
    yield "import", dialog
    dialog.reject()


def diagnosis(window: MainWindow, folder: Path) -> Scene:
    project = load(ADIT)
    hurried = (replace(each, due=70.0) if each.due else each for each in project.headings)
    save_project(replace(project, headings=tuple(hurried), plans=()), folder / "hurried.mineplan")
    optimise(window, folder / "hurried.mineplan")
    bar = window.findChild(DiagnosisBar)
    wait_until(lambda: bool(bar and bar.diagnosis and bar.diagnosis.remedies))
    wait(4000)
    yield "diagnosis", window


SCENES = {
    scene.__name__: scene
    for scene in (overview, tutorial, importing, main_window, three_d, diagnosis, sliders, reports, replanning)
}


def control(parent: QWidget, kind: type[Control], name: str) -> Control:
    return next(each for each in parent.findChildren(kind) if each.accessibleName() == name)


def button(parent: QWidget, text: str) -> QPushButton:
    return next(each for each in parent.findChildren(QPushButton) if each.text().replace("&", "") == text)


def trigger(window: MainWindow, text: str) -> None:
    next(each for each in window.findChildren(QAction) if each.text().replace("&", "") == text).trigger()


def optimise(window: MainWindow, project: Path | None = None) -> None:
    if project:
        window.files.open(project)
    window.planner.search.options = SEARCH
    window.planner.optimise()
    wait_until(lambda: not (window.planner.is_searching or window.planner.pool.is_busy))


def wait(milliseconds: int) -> None:
    """Run the event loop. Unlike `QTest.qWait`, this releases the GIL, which the workers need."""
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def wait_until(is_ready: Callable[[], bool]) -> None:
    for _ in range(3000):
        if is_ready():
            return
        wait(100)
    sys.exit("The window did not get ready.")


def save(picture: Image.Image, name: str) -> None:
    """Save the picture with 256 colours, to keep the wheel small."""
    IMAGES.mkdir(exist_ok=True)
    picture.convert("RGB").quantize(256, Image.Quantize.FASTOCTREE).save(IMAGES / f"{name}.png", optimize=True)
    print(IMAGES / f"{name}.png")


def play(scene: Callable[[MainWindow, Path], Scene]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["MINEPLANNER_HOME"] = folder
        window = MainWindow()
        window.resize(*LAPTOP)
        window.dock_layout.reset()
        window.show()
        with collecting_on_gui_thread(window):
            for name, widget in scene(window, Path(folder)):
                wait(2500)
                save(ImageQt.fromqpixmap(widget.grab()), name)
        window.hide()
        window.close()


def main(names: list[str]) -> None:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application = QApplication([])
    apply_theme("light")
    for name in names or SCENES:
        play(SCENES[name])
    application.quit()


if __name__ == "__main__":
    main(sys.argv[1:])

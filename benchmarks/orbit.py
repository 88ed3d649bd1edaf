"""How smoothly the 3D view orbits and plays a deep mine of 2,000 headings, and one of 10,000.

It drives the whole window with mouse events, as `benchmarks.editor` does, with the map filling 1366×768 and a plan on
show. The mines are stacks of levels on one shaft, which is the worst case for painting in order of depth.
"""

from pathlib import Path

from msgspec.structs import replace

from benchmarks.editor import DETAILED_PIXELS, MESH, Button, drag, open_window, play, report, report_memory, settle
from mineplanner.files.project_file import load_project, save_project
from mineplanner.gui.main_window import MainWindow
from mineplanner.model import edits
from mineplanner.model.edits.generators import room_grid, shaft
from mineplanner.model.edits.levels import copy_level
from mineplanner.model.project import Project

LEVEL_METRES = 30


def deep_mine(levels: int, entries: int, crosscuts: int) -> Project:
    """Return so many grids of rooms, one beneath the other, with the mesh's fleet."""
    mesh = load_project(MESH)
    machines = tuple(replace(each, start=None) for each in mesh.machines)
    project = Project(machine_types=mesh.machine_types, machines=machines)
    project = edits.paste(project, shaft(drop=LEVEL_METRES, levels=levels), (0, 0, 0))[0]
    grid = room_grid(entries=entries, crosscuts=crosscuts, entry_spacing=40, crosscut_spacing=60, bearing=80)
    project, items = edits.paste(project, grid, (0, 0, -LEVEL_METRES))
    project = edits.merge_crossings(project, {items[0].id: project.crossings[1].id})
    return copy_level(project, [item.id for item in items if item.kind == "heading"], LEVEL_METRES, levels - 1)[0]


def measure(window: MainWindow, path: Path) -> None:
    view = window.network.view
    window.files.open(path)
    settle(window)
    print(f"{len(view.workspace.project.headings):,} headings")
    report(window, "pan in plan", drag(view, Button.MiddleButton))
    view.toggle_3d()
    for seen in ("whole mine", "in detail"):
        report(window, f"orbit, {seen}", drag(view, Button.LeftButton))
        report(window, f"play, {seen}", play(view))
        view.zoom(DETAILED_PIXELS / view.screen_geometry.typical_pixels)


def main() -> None:
    print("Targets: 30 frames a second while orbiting 2,000 headings, and 15 at 10,000.")
    with open_window() as (window, folder):
        window.dock_layout.fill_actions[0].trigger()
        for levels, entries, crosscuts in ((12, 4, 25), (24, 6, 38)):
            save_project(deep_mine(levels, entries, crosscuts), path := folder / f"{levels}-levels.mineplan")
            measure(window, path)
    report_memory()


if __name__ == "__main__":
    main()

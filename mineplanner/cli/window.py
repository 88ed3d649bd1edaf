"""Opens the window, or says why it cannot, where Qt would abort."""

from pathlib import Path

from mineplanner.cli import system
from mineplanner.model.problems import InputError


def open_window(path: Path | None) -> int:
    if not system.has_display():
        raise InputError("There is no display to open the window on. `mineplanner solve PROJECT` plans without one.")
    if missing := system.missing_libraries(x11=system.uses_x11()):
        raise InputError(system.how_to_install(missing))
    from mineplanner.gui.app import run

    return int(run(path))

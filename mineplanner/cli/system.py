"""What Qt needs from a Linux system. Standard library only: packaging/run.py uses it before anything is installed."""

import ctypes
import os
import shutil
import sys
from typing import NamedTuple


class Library(NamedTuple):
    file: str
    debian_package: str


# Without these Qt cannot even be imported.
QT_LIBRARIES = (
    Library("libEGL.so.1", "libegl1"),
    Library("libGL.so.1", "libgl1"),
    Library("libX11.so.6", "libx11-6"),
    Library("libdbus-1.so.3", "libdbus-1-3"),
    Library("libfontconfig.so.1", "libfontconfig1"),
    Library("libglib-2.0.so.0", "libglib2.0-0"),
    Library("libxkbcommon.so.0", "libxkbcommon0"),
)
# Without these it aborts on an X display.
X11_LIBRARIES = (
    Library("libX11-xcb.so.1", "libx11-xcb1"),
    Library("libxcb-cursor.so.0", "libxcb-cursor0"),
    Library("libxcb-icccm.so.4", "libxcb-icccm4"),
    Library("libxcb-keysyms.so.1", "libxcb-keysyms1"),
    Library("libxcb-randr.so.0", "libxcb-randr0"),
    Library("libxcb-shape.so.0", "libxcb-shape0"),
    Library("libxcb-sync.so.1", "libxcb-sync1"),
    Library("libxcb-util.so.1", "libxcb-util1"),
    Library("libxcb-xfixes.so.0", "libxcb-xfixes0"),
    Library("libxkbcommon-x11.so.0", "libxkbcommon-x11-0"),
)


def has_display() -> bool:
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))


def uses_x11() -> bool:
    default = "wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb"
    return has_display() and (os.environ.get("QT_QPA_PLATFORM") or default).startswith("xcb")


def missing_libraries(*, x11: bool) -> list[Library]:
    if sys.platform != "linux":
        return []
    return [library for library in (*QT_LIBRARIES, *(X11_LIBRARIES if x11 else ())) if not _loads(library.file)]


def install_command(libraries: list[Library]) -> list[str] | None:
    """Return the command with which root installs the libraries, or None if the package manager is unknown."""
    if shutil.which("apt-get"):
        return ["apt-get", "install", "-y", "--no-install-recommends", *(each.debian_package for each in libraries)]
    for manager in filter(shutil.which, ("dnf", "zypper")):
        return [manager, "install", "-y", *(f"{each.file}()(64bit)" for each in libraries)]
    return None


def how_to_install(libraries: list[Library]) -> str:
    import shlex

    lack = f"This system lacks what mineplanner needs: {', '.join(each.file for each in libraries)}."
    if command := install_command(libraries):
        return f"{lack} Install them with:\n\n    sudo {shlex.join(command)}\n"
    return f"{lack} Install them with the system's package manager."


def _loads(file: str) -> bool:
    try:
        ctypes.CDLL(file)
    except OSError:
        return False
    return True

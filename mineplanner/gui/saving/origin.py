"""The file that the open project came from, and whether someone has changed it since."""

import os
from pathlib import Path
from typing import NamedTuple

from mineplanner.bundled import resource_path

Stamp = tuple[int, int]


class Origin(NamedTuple):
    """A new, imported or example project has no path."""

    path: str | None = None
    stamp: Stamp | None = None

    @property
    def was_changed(self) -> bool:
        """A file that is gone has nothing to lose, so it does not count."""
        return self.path is not None and origin_of(Path(self.path)).stamp not in (None, self.stamp)


def origin_of(path: Path) -> Origin:
    try:
        status = path.stat()
    except OSError:
        return Origin(str(path))
    return Origin(str(path), (status.st_mtime_ns, status.st_size))


def is_example(path: Path) -> bool:
    return os.path.realpath(path.parent) == os.path.realpath(resource_path("examples"))

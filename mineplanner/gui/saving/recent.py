"""The projects opened lately. The list is read anew each time, since another window may have added to it."""

from pathlib import Path

from mineplanner.gui.settings import recall, remember

MOST_RECENT = 8


def recent_files() -> list[Path]:
    paths = (Path(line) for line in recall("recent", "").splitlines() if "\0" not in line)
    return [path for path in paths if path.is_absolute()][:MOST_RECENT]


def add_recent(path: Path) -> None:
    _store([path, *(other for other in recent_files() if other != path)])


def drop_recent(path: Path) -> None:
    _store([other for other in recent_files() if other != path])


def clear_recent() -> None:
    _store([])


def _store(paths: list[Path]) -> None:
    remember("recent", "\n".join(map(str, paths)))

"""Checks, made before any long work, that a command overwrites nothing by surprise."""

import os
import re
import sys
from collections.abc import Iterable
from contextlib import suppress
from itertools import combinations, count, product
from pathlib import Path

from mineplanner.files.project_file import FORMAT, SUFFIX, project_to_bytes, save_project
from mineplanner.files.storage import StrPath, read_bytes, require_writable, write_bytes
from mineplanner.model.problems import InputError
from mineplanner.model.project import Project

_PROJECT_MARK = re.compile(rf'"format"\s*:\s*"{FORMAT}"'.encode())


def require_not_inputs(outputs: Iterable[StrPath], *inputs: StrPath | None) -> None:
    """Refuse an output that is one of the inputs, under whatever name or link."""
    for output, source in product(outputs, filter(None, inputs)):
        if _is_same_file(output, source):
            raise InputError("is an input of this command, and would be overwritten; choose another", output)


def require_distinct(*outputs_by_flag: Iterable[StrPath]) -> None:
    """Refuse a file that two flags name. One flag may name it twice, since it then gets the same content."""
    for ones, others in combinations(outputs_by_flag, 2):
        for one, other in product(ones, others):
            if _full_name(one) == _full_name(other):
                raise InputError("is named for two outputs, and one would replace the other; choose another", other)


def require_no_project(path: StrPath) -> None:
    """Refuse to export over a project, which may well be called .json."""
    if _holds_project(Path(path)):
        raise InputError("is a project, and would be overwritten; choose another name", path)


def require_project_target(path: Path) -> None:
    """Refuse to save a project where it cannot be written, or over a file of another kind."""
    require_writable(path)
    if _has_content(path) and path.suffix.lower() != SUFFIX and not _holds_project(path):
        raise InputError(f"exists and is not a project, so it is not overwritten; choose a name with {SUFFIX}", path)


def save_keeping_backup(project: Project, path: Path, made_from: Path | None = None) -> str:
    """Save a project, and return a sentence on the backup of the one that it replaces, or "" if none was needed.

    The file that the project was `made_from` is replaced on purpose, and gets none. Earlier backups are always kept.
    """
    note = ""
    if _has_content(path) and not (made_from and _is_same_file(path, made_from)):
        old = read_bytes(path)
        if old != _as_saved(project):
            note = f"The project that was in {path} is kept as a backup, {_backed_up(old, path)}."
    save_project(project, path)
    return note


def _as_saved(project: Project) -> bytes:
    with suppress(UnicodeEncodeError):  # saving says what is wrong
        return project_to_bytes(project)
    return b""


def _backed_up(content: bytes, path: Path) -> Path:
    names = (path.with_stem(f"{path.stem[:200]}.backup{f'-{number}' if number > 1 else ''}") for number in count(1))
    backup = next(
        name for name in names if not os.path.lexists(name) or (name.is_file() and read_bytes(name) == content)
    )
    write_bytes(backup, content)
    return backup


def _has_content(path: Path) -> bool:
    with suppress(OSError, ValueError):
        return path.is_file() and path.stat().st_size > 0
    return False


def _holds_project(path: Path) -> bool:
    with suppress(InputError):
        content = read_bytes(path).replace(b"\0", b"") if _has_content(path) else b""  # UTF-16 too
        return b"{" in content[:100] and bool(_PROJECT_MARK.search(content))
    return False


def _is_same_file(one: StrPath, other: StrPath) -> bool:
    with suppress(OSError, ValueError):  # one that does not exist is not the other
        return os.path.samefile(one, other)  # noqa: PTH121
    return False


def _full_name(path: StrPath) -> str:
    name = os.fspath(path)
    with suppress(OSError, ValueError):
        name = os.path.realpath(path)
    return name.casefold() if sys.platform in ("win32", "darwin") else name

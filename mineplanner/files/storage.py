"""Reads users' files within the size limit, and writes files so that a failure leaves the old one whole."""

import os
import secrets
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from mineplanner.model.problems import InputError

MAX_FILE_BYTES = 100_000_000
TOO_LARGE = f"larger than the limit of {MAX_FILE_BYTES // 1_000_000} MB"

StrPath = str | os.PathLike[str]


def read_bytes(path: StrPath) -> bytes:
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        raise InputError("is a folder, not a file", path)
    try:
        with Path(path).open("rb") as file:
            # A pipe has no size, so the read is bounded too.
            fits = os.fstat(file.fileno()).st_size <= MAX_FILE_BYTES
            content = file.read(MAX_FILE_BYTES + 1) if fits else b""
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {_reason(error)}", path) from error
    if not fits or len(content) > MAX_FILE_BYTES:
        raise InputError(f"is {TOO_LARGE}", path)
    return content


def require_writable(path: StrPath) -> None:
    """Raise `InputError` if the path cannot be written, so that no long work is done in vain."""
    try:
        obstacle = _obstacle_to_writing(Path(path))
    except (OSError, ValueError) as error:
        obstacle = _reason(error)
    if obstacle:
        raise InputError(f"cannot be written: {obstacle}", path)


@contextmanager
def replacing(path: StrPath) -> Iterator[Path]:
    """Yield a temporary path beside `path`, which replaces it only once it is whole and on the disk."""
    require_writable(path)
    target = Path(path).resolve()  # a link stays a link
    draft = _draft_for(target)
    try:
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        with suppress(OSError):  # a new file, or a share that has no modes
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot be written: {_reason(error)}", path) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def write_bytes(path: StrPath, content: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(content)


def _obstacle_to_writing(target: Path) -> str:
    if not target.parent.is_dir():
        return f"the folder '{target.parent}' does not exist"
    with suppress(FileNotFoundError):
        mode = target.stat().st_mode
        if not stat.S_ISREG(mode):
            return "it is a folder" if stat.S_ISDIR(mode) else "it is not an ordinary file"
        if not os.access(target, os.W_OK):
            return "it is read-only"
        if _is_held_open(target):
            return "it is open in another program, such as Excel; close it there, or choose another name"
    return "" if _takes_new_files(target) else f"the folder '{target.parent}' is read-only"


def _is_held_open(target: Path) -> bool:
    """Return whether another program keeps the file from being written or replaced, as Windows allows."""
    try:
        target.open("rb+").close()
        target.rename(target)
    except PermissionError:
        return os.access(target.parent, os.W_OK)
    return False


def _takes_new_files(target: Path) -> bool:
    """Return whether a file can be made there. It has to try: `os.access` ignores Windows' permissions."""
    draft = _draft_for(target)
    try:
        draft.touch()
    except PermissionError:
        return False
    draft.unlink()
    return os.access(target.parent, os.W_OK)


def _draft_for(target: Path) -> Path:
    return target.with_name(f".{target.stem[:40]}.{secrets.token_hex(4)}.tmp")


def _reason(error: OSError | ValueError) -> str:
    return str(getattr(error, "strerror", None) or error)

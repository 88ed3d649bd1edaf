"""Reading users' files within the limits, and writing so that a failure leaves the old file whole."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from mineplanner.model.problems import InputError

MAX_FILE_BYTES = 100_000_000
TOO_LARGE = f"larger than the limit of {MAX_FILE_BYTES // 1_000_000} MB"

StrPath = str | os.PathLike[str]


def read_bytes(path: StrPath) -> bytes:
    if Path(path).is_dir():
        raise InputError("is a folder, not a file", path)
    try:
        with Path(path).open("rb") as file:
            # A pipe has no size, so the read is bounded too.
            fits = os.fstat(file.fileno()).st_size <= MAX_FILE_BYTES
            content = file.read(MAX_FILE_BYTES + 1) if fits else b""
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}", path) from error
    if not fits or len(content) > MAX_FILE_BYTES:
        raise InputError(f"is {TOO_LARGE}", path)
    return content


def require_writable(path: StrPath) -> None:
    """Refuses a place that cannot be written, before any long work is done for it."""
    target = Path(path)
    if not os.path.isdir(target.parent):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        raise InputError(f"cannot be written: the folder '{target.parent}' does not exist", path)
    if os.path.isdir(target):  # noqa: PTH112
        raise InputError("cannot be written: it is a folder", path)
    if not os.access(target.parent, os.W_OK):
        raise InputError(f"cannot be written: the folder '{target.parent}' is read-only", path)
    if os.access(target, os.F_OK) and not os.access(target, os.W_OK):
        raise InputError("cannot be written: it is read-only", path)


@contextmanager
def replacing(path: StrPath) -> Iterator[Path]:
    """Gives a draft to write beside `path`, which takes its place only once it is whole and on the disk."""
    require_writable(path)
    target = Path(path).resolve()  # a link stays a link
    draft = target.with_name(f".{target.stem[:40]}.{secrets.token_hex(4)}.tmp")
    try:
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        with suppress(OSError):  # a new file, or a share that has no modes
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror or error}", path) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def write_bytes(path: StrPath, content: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(content)

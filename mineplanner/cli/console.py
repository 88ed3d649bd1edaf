"""The terminal: exit statuses, messages, the progress bar and Ctrl+C."""

import codecs
import io
import os
import signal
import sys
import threading
import time
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from enum import IntEnum

from mineplanner.model.problems import abridged

_PLAIN_SPELLINGS = {"€": "EUR ", "£": "GBP ", "¥": "JPY ", "·": "-", "–": "-", "—": "-", "×": "x", "→": "->", "−": "-"}
# Some launchers pass one Ctrl+C on twice, which must not count as a second press.
_SECONDS_BEFORE_SECOND_INTERRUPT = 1.0


class Status(IntEnum):
    DONE = 0
    BREAKS_A_RULE = 1
    BAD_INPUT = 2
    LATE = 3
    FAILED = 70
    INTERRUPTED = 130
    PIPE_CLOSED = 141


def print_stderr(message: str) -> None:
    """Print a line on standard error, which leaves standard output to the result."""
    if sys.stderr:
        with suppress(OSError):
            print(message, file=sys.stderr, flush=True)


def warn(warnings: Iterable[object]) -> None:
    """Print each distinct warning on standard error."""
    lines = list(dict.fromkeys(map(str, warnings)))
    for line in abridged(lines):
        print_stderr(f"warning: {line}")


def tolerate_any_encoding() -> None:
    """Make the console spell a letter that it lacks in ASCII, instead of raising an error."""
    codecs.register_error("mineplanner.plain", _spell_plainly)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="mineplanner.plain")


def flush() -> None:
    """Flush the output. If its reader has gone, as after `head`, drop the rest so that Python exits quietly."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextmanager
def interruptible() -> Iterator[threading.Event]:
    """Yield an event that Ctrl+C sets, so that the work can end cleanly. A second Ctrl+C interrupts as usual."""
    cancel, first_press = threading.Event(), 0.0

    def on_interrupt(*_: object) -> None:
        nonlocal first_press
        if not first_press:
            first_press = time.monotonic()
            cancel.set()
        elif time.monotonic() - first_press > _SECONDS_BEFORE_SECOND_INTERRUPT:
            raise KeyboardInterrupt

    if threading.current_thread() is not threading.main_thread():
        yield cancel
        return
    previous = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield cancel
    finally:
        signal.signal(signal.SIGINT, previous)


@contextmanager
def progress_bar() -> Iterator[Callable[[float, str], None]]:
    """Yield a function that shows the fraction done and a few words. It shows nothing if there is no terminal."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield lambda fraction, words: None
        return
    from tqdm import tqdm

    layout = "{percentage:3.0f}% |{bar:20}| {elapsed} {desc}"
    with tqdm(total=1.0, bar_format=layout, leave=False, dynamic_ncols=True) as bar:

        def show(fraction: float, words: str) -> None:
            bar.n = min(1.0, max(0.0, fraction))
            bar.set_description_str(words)

        yield show


def _spell_plainly(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    letter = error.object[error.start]
    unaccented = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    return _PLAIN_SPELLINGS.get(letter) or unaccented or ascii(letter)[1:-1], error.start + 1


def format_table(rows: Sequence[Sequence[str]], text_columns: int = 1) -> str:
    """Return the rows as aligned columns. The first `text_columns` are aligned left, and the others right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    aligned = (
        (cell.ljust(widths[at]) if at < text_columns else cell.rjust(widths[at]) for at, cell in enumerate(row))
        for row in rows
    )
    return "\n".join(f"  {'  '.join(cells)}".rstrip() for cells in aligned)

"""The terminal: exit statuses, messages, the progress bar and Ctrl+C."""

import codecs
import io
import os
import signal
import sys
import threading
import time
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum

from mineplanner.model.problems import abridged

_PLAIN_SPELLINGS = {"€": "EUR ", "£": "GBP ", "¥": "JPY ", "·": "-", "–": "-", "—": "-", "×": "x", "→": "->", "−": "-"}
# Some launchers pass one Ctrl+C on twice, which must not count as insisting.
_SECONDS_BEFORE_SECOND_INTERRUPT = 1.0


class Status(IntEnum):
    DONE = 0
    BREAKS_A_RULE = 1
    BAD_INPUT = 2
    LATE = 3
    FAILED = 70
    INTERRUPTED = 130
    PIPE_CLOSED = 141


def tell(message: str) -> None:
    """A line on standard error, which leaves standard output to the result."""
    if sys.stderr:
        with suppress(OSError):
            print(message, file=sys.stderr, flush=True)


def warn(warnings: Iterable[object]) -> None:
    lines = list(dict.fromkeys(map(str, warnings)))
    for line in abridged(lines):
        tell(f"warning: {line}")


def tolerate_any_encoding() -> None:
    """A letter that the console lacks is spelt plainly instead of ending the program."""
    codecs.register_error("mineplanner.plain", _spell_plainly)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="mineplanner.plain")


def flush() -> None:
    """Where the reader has gone, as after `| head`, drops the rest so that Python does not complain at exit."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextmanager
def interruptible() -> Iterator[threading.Event]:
    """Ctrl+C sets the event, so that the work can end well; a second one interrupts as usual."""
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
    """Gives a function that shows the fraction done and a few words. Off a terminal it shows nothing."""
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

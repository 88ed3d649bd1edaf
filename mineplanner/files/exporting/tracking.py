"""How a long export tells its progress. The listener may raise, which stops the export."""

from collections.abc import Callable, Collection, Iterator
from typing import TypeVar

T = TypeVar("T")
OnProgress = Callable[[float], None]

MOST_CALLS = 50


def ignore_progress(_fraction: float) -> None:
    pass


def tracked(items: Collection[T], on_progress: OnProgress, first: float = 0.0, last: float = 1.0) -> Iterator[T]:
    """Yield the items, while the fraction told goes from `first` to `last`."""
    for number, item in enumerate(items):
        if number % (len(items) // MOST_CALLS + 1) == 0:
            on_progress(first + (last - first) * number / len(items))
        yield item

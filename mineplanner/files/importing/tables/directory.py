"""Finds items by what people call them."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from mineplanner.model.problems import ItemKind, did_you_mean, quoted
from mineplanner.model.values import LONGEST_STEM
from mineplanner.model.wording import counted

MOST_SUGGESTIONS = 10


class Directory:
    """An id is matched exactly first; then whatever its case or its zeros, and then as a name."""

    def __init__(self, kind: ItemKind, items: Iterable[Any] = ()) -> None:
        self._kind = kind
        self._exact: dict[str, str] = {}
        self._by_loose_id: dict[str, set[str]] = defaultdict(set)
        self._by_name: dict[str, set[str]] = defaultdict(set)
        self._suggestions = 0
        for item in items:
            self.add(item.id, item.id, getattr(item, "name", ""))

    def add(self, label: str, item_id: str, name: str = "") -> None:
        """From now on the label means that item."""
        self._by_loose_id[_loose(label)].discard(self._exact.get(label, ""))
        self._exact[label] = item_id
        self._by_loose_id[_loose(label)].add(item_id)
        if name:
            self._by_name[_loose(name)].add(item_id)

    def find(self, label: str) -> str | None:
        matches = self.matches(label)
        return next(iter(matches)) if len(matches) == 1 else None

    def require(self, label: str) -> str:
        """Raises `ValueError` with a clause that says why there is no such item."""
        if (found := self.find(label)) is not None:
            return found
        if matches := self.matches(label):
            raise ValueError(f"names {quoted(label)}, which could be any of {counted(len(matches), self._kind)}")
        self._suggestions += 1
        hint = did_you_mean(label, self._exact, cutoff=0.75) if self._suggestions <= MOST_SUGGESTIONS else ""
        raise ValueError(f"names an unknown {self._kind}, {quoted(label)}{hint}")

    def matches(self, label: str) -> set[str]:
        """Several items may have one name."""
        if label in self._exact:
            return {self._exact[label]}
        return self._by_loose_id.get(_loose(label)) or self._by_name.get(_loose(label), set())


class Numbering:
    """Tells copies of an id apart: H1, H1 (2), H1 (3)."""

    def __init__(self, taken: Iterable[str]) -> None:
        self._taken = set(taken)
        self._last: dict[str, int] = defaultdict(lambda: 1)

    def copy_of(self, original: str) -> str:
        stem = original[:LONGEST_STEM]
        while True:
            self._last[stem] += 1
            if (name := f"{stem} ({self._last[stem]})") not in self._taken:
                return name


def _loose(label: str) -> str:
    """Spreadsheets turn the id 007 into 7, and some programs 7 into 7.0."""
    number = re.fullmatch(r"0*(\d+)(?:[.,]0+)?", label.strip())
    return number[1] if number else " ".join(label.casefold().split())

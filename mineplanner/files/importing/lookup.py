"""Finds items by the ids and names that people type for them."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from mineplanner.files.importing.vocabulary import SOURCE_ID
from mineplanner.model.jobs import Work
from mineplanner.model.network import Heading
from mineplanner.model.problems import ItemKind, did_you_mean, quoted
from mineplanner.model.values import MAX_STEM_LENGTH
from mineplanner.model.wording import counted

MAX_SUGGESTIONS = 10
MAX_NAMESAKES = 500
_WHOLE_NUMBER = re.compile(r"\s*0*(\d+)(?:[.,]0+)?\s*")
_COPY_NUMBER = re.compile(r" \(\d+\)$")


class IdLookup:
    """Finds items of one kind: by the exact id, then by the id whatever its case or leading zeros, then by name."""

    def __init__(self, kind: ItemKind, items: Iterable[Any] = ()) -> None:
        self._kind = kind
        self._exact: dict[str, str] = {}
        self._by_normalised_id: dict[str, set[str]] = defaultdict(set)
        self._by_name: dict[str, set[str]] = defaultdict(set)
        self._suggestions = 0
        for item in items:
            self.add(item.id, item.id, getattr(item, "name", ""))

    def add(self, label: str, item_id: str, name: str = "") -> None:
        """Make the label mean this item from now on."""
        alike = self._by_normalised_id[normalised_id(label)]
        alike.discard(self._exact.get(label, ""))
        alike.add(item_id)
        self._exact[label] = item_id
        if name:
            self._by_name[normalised_id(name)].add(item_id)

    def find(self, label: str) -> str | None:
        """Return the id of the one item that the label means, or None if there is none or several."""
        if label in self._exact:
            return self._exact[label]
        matches = self.matches(label)
        return next(iter(matches)) if len(matches) == 1 else None

    def require(self, label: str) -> str:
        """Return the id that the label means. Raise `ValueError` with a clause that says why there is none."""
        if (found := self.find(label)) is not None:
            return found
        if matches := self.matches(label):
            raise ValueError(f"names {quoted(label)}, which could be any of {counted(len(matches), self._kind)}")
        self._suggestions += 1
        hint = did_you_mean(label, self._exact, cutoff=0.75) if self._suggestions <= MAX_SUGGESTIONS else ""
        raise ValueError(f"names an unknown {self._kind}, {quoted(label)}{hint}")

    def matches(self, label: str) -> set[str]:
        """Return the ids of all the items that the label may mean, since several may have one name."""
        if label in self._exact:
            return {self._exact[label]}
        return self._by_normalised_id.get(normalised_id(label)) or self._by_name.get(normalised_id(label), set())


class WorkLookup(IdLookup):
    """Finds headings and jobs. The id or the name of a roadway means all its pieces."""

    def __init__(self, works: Iterable[Work]) -> None:
        super().__init__("heading")
        self._pieces: dict[str, list[str]] = defaultdict(list)
        self._namesakes: dict[str, dict[str, Mapping[str, str]]] = defaultdict(dict)
        self._positions: dict[str, int] = {}
        for work in works:
            self.add_work(
                work.id, work.id, work.name, work.roadway if isinstance(work, Heading) else "", work.attributes
            )

    def add_work(self, label: str, work_id: str, name: str, roadway: str, scope: Mapping[str, str]) -> None:
        """Add a heading or a job. `scope` is what tells it from others of the same id, such as its level."""
        self.add(label, work_id, name)
        self._positions.setdefault(work_id, len(self._positions))
        self._namesakes[_COPY_NUMBER.sub("", label)][work_id] = scope
        for whole in filter(None, (roadway, scope.get(SOURCE_ID))):
            self._pieces[normalised_id(whole)].append(work_id)

    def knows(self, label: str) -> bool:
        return bool(self.matches(label)) or normalised_id(label) in self._pieces

    def all_meant(self, label: str, scope: Mapping[str, str]) -> list[str]:
        """Return the ids of all the work that a label means. Raise `ValueError` with a clause if there is none."""
        if own := self.namesake_in(label, scope):
            return [own]
        pieces = self._pieces.get(normalised_id(label), [])
        if label in self._exact or self._by_normalised_id.get(normalised_id(label)):
            found = self.require(label)
            return list(dict.fromkeys(pieces)) if found in pieces else [found]
        return (
            list(dict.fromkeys(pieces))
            or sorted(self.matches(label), key=self._positions.__getitem__)
            or [self.require(label)]
        )

    def namesake_in(self, label: str, scope: Mapping[str, str]) -> str | None:
        """Return the work of this id on the same level or sheet, where ids start afresh on each."""
        namesakes = self._namesakes.get(label, {})
        for key, value in scope.items() if 1 < len(namesakes) <= MAX_NAMESAKES else ():
            by_value = {each.get(key): work_id for work_id, each in namesakes.items()}
            if len(by_value) == len(namesakes) and value in by_value:
                return by_value[value]
        return None


class CopyNumbering:
    """Numbers the copies of an id: H1, H1 (2), H1 (3)."""

    def __init__(self, taken: Iterable[str]) -> None:
        self._taken = set(taken)
        self._last: dict[str, int] = defaultdict(lambda: 1)

    def copy_of(self, original: str) -> str:
        stem = original[:MAX_STEM_LENGTH]
        while True:
            self._last[stem] += 1
            if (name := f"{stem} ({self._last[stem]})") not in self._taken:
                return name


def normalised_id(label: str) -> str:
    """Return an id in a form for comparing, since spreadsheets turn 007 into 7, and some programs 7 into 7.0."""
    label = label if label.isascii() else unicodedata.normalize("NFKC", label)  # full-width letters and digits
    number = _WHOLE_NUMBER.fullmatch(label)
    return number[1] if number else " ".join(label.casefold().split()).removesuffix(".")

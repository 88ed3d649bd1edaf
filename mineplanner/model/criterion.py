"""The local criterion as data: its terms, and the coefficients and form that the user sets or the search learns."""

from collections.abc import Collection, Mapping
from typing import Annotated, NamedTuple

from msgspec import Meta
from msgspec.structs import replace

from mineplanner.model.values import Record

DEFAULT_WEIGHT = 1.0
MAX_WEIGHT = 10.0

Weight = Annotated[float, Meta(ge=0, le=MAX_WEIGHT, description="a number from 0 to 10")]
Coefficient = Annotated[float, Meta(ge=-1e6, le=1e6, description="a number between -1,000,000 and 1,000,000")]
Scale = Annotated[float, Meta(ge=0.01, le=100, description="a number from 0.01 to 100")]
Share = Annotated[float, Meta(ge=0, le=1, description="a number from 0 to 1")]
Variant = Annotated[int, Meta(ge=0, le=10**9, description="a whole number from 0 to 1,000,000,000")]


class Term(NamedTuple):
    """A term of the criterion: its key in files and flags, its slider's label, the paper's symbol, and a tooltip."""

    name: str
    label: str
    symbol: str
    meaning: str


# Sliders, flags and tooltips are made from this table; the kernels index their weights in its order.
TERMS = (
    Term("due_safety", "Due-date safety", "a₁", "Hurry along the quickest way to each heading that has a due date."),
    Term("workload_reserve", "Workload reserve", "a₂", "Keep enough of the fleet on the metres that dates need."),
    Term("keep_busy", "Keep machines busy", "b₁", "Do not let a machine wait while there is work for it."),
    Term("avoid_transport", "Avoid transports", "b₂", "Move machines less, and do not strand them at dead ends."),
    Term("prefer_cheap", "Prefer cheap machines", "b₃", "Give the work to the machines that cost least per metre."),
    Term("open_faces", "Open new faces", "b₄", "First drive the headings that open more places to work."),
)
TERM_NAMES = tuple(term.name for term in TERMS)

PRESETS: dict[str, dict[str, float]] = {
    "Cheapest": {},
    "Safest dates": {"due_safety": 10.0, "workload_reserve": 4.0},
    "Fewest moves": {"avoid_transport": 10.0},
}


class Shape(Record, frozen=True):
    """The parameters inside the terms. They have no sliders; docs/method.md says what each does."""

    lookahead: Scale = 0.8
    foresight: Scale = 4.0
    caution: Scale = 0.7
    directness: Share = 0.1
    sharing: Share = 0.4
    pairing: Weight = 1.0
    depth: Scale = 10.0
    restlessness: Share = 0.8
    scatter: Share = 0.01
    tie_break: Variant = 0


class Criterion(Record, frozen=True):
    """Everything that decides one trajectory. The defaults are the criterion before any learning.

    `weights` are by the terms' names. The search does not change those that are `locked`. A weight that is also
    `preferred` and above 1 puts a price on its figure. For each heading with a due date, `date_coefficients` says how
    much earlier to aim, and `date_ways` which of the short ways to it to take.
    """

    weights: dict[str, Weight] = {}  # noqa: RUF012 (msgspec copies empty defaults)
    locked: tuple[str, ...] = ()
    switched_off: tuple[str, ...] = ()
    shape: Shape = Shape()
    date_coefficients: dict[str, Coefficient] = {}  # noqa: RUF012
    date_ways: dict[str, Variant] = {}  # noqa: RUF012
    preferred: tuple[str, ...] = ()

    def weight(self, name: str) -> float:
        return self.weights.get(name, DEFAULT_WEIGHT)

    def with_weight(self, name: str, value: float) -> "Criterion":
        """Return the criterion with this weight. The term is switched on, or the weight would have no effect."""
        still_off = tuple(term for term in self.switched_off if term != name)
        return replace(self, weights={**self.weights, name: value}, switched_off=still_off)

    def with_lock(self, name: str, locked: bool) -> "Criterion":
        """Return the criterion with a weight locked or unlocked. An unlocked weight is no longer preferred."""
        names = {*self.locked, name} if locked else {*self.locked} - {name}
        locks = tuple(term for term in TERM_NAMES if term in names)
        return replace(self, locked=locks, preferred=tuple(term for term in self.preferred if term in names))

    def with_preference(self, name: str, value: float) -> "Criterion":
        """Return the criterion with the weight set, locked and preferred, as a slider leaves it."""
        preferred = tuple(term for term in TERM_NAMES if term in (*self.preferred, name))
        return replace(self.with_weight(name, value).with_lock(name, True), preferred=preferred)

    def with_settings(self, weights: Mapping[str, float], preferences: Mapping[str, float]) -> "Criterion":
        """Return the criterion with all of these set and locked. Only the `preferences` put a price on a figure."""
        criterion = self
        for name, value in weights.items():
            criterion = criterion.with_lock(name, False).with_weight(name, value).with_lock(name, True)
        for name, value in preferences.items():
            criterion = criterion.with_preference(name, value)
        return criterion

    def with_preset(self, preset: str) -> "Criterion":
        """Return the criterion with the preset's preferences in place of all weights that the user had set."""
        learned = {name: weight for name, weight in self.weights.items() if name not in self.locked}
        return replace(self, weights=learned, locked=(), preferred=()).with_settings({}, PRESETS[preset])

    @property
    def is_learned(self) -> bool:
        """Whether it holds anything learned, beyond the weights that the sliders show."""
        return self != self.without_learning()

    def without_learning(self) -> "Criterion":
        return Criterion(weights=self.weights, locked=self.locked, preferred=self.preferred)


def form_without(switched_off: Collection[str]) -> str:
    """Return a few words for the form of a criterion with these terms switched off, such as "without b₂"."""
    symbols = [term.symbol for term in TERMS if term.name in switched_off]
    return f"without {', '.join(symbols)}" if symbols else "all terms"

"""The local criterion as data: its terms, and the coefficients and form that the user sets or the search learns."""

from collections.abc import Collection
from typing import Annotated, NamedTuple

from msgspec import Meta
from msgspec.structs import replace

from mineplanner.model.values import Record

DEFAULT_WEIGHT = 1.0
MAX_WEIGHT = 10.0

Weight = Annotated[float, Meta(ge=0, le=MAX_WEIGHT, description="a number from 0 to 10")]
Coefficient = Annotated[float, Meta(ge=-1e6, le=1e6, description="a number between -1,000,000 and 1,000,000")]
Span = Annotated[float, Meta(ge=0.01, le=100, description="a number from 0.01 to 100")]
Share = Annotated[float, Meta(ge=0, le=1, description="a number from 0 to 1")]
Variant = Annotated[int, Meta(ge=0, le=10**9, description="a whole number from 0 to 1,000,000,000")]


class Term(NamedTuple):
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

    lookahead: Span = 0.8
    foresight: Span = 4.0
    caution: Span = 0.7
    directness: Share = 0.1
    sharing: Share = 0.4
    pairing: Weight = 1.0
    depth: Span = 10.0
    restlessness: Share = 0.8
    scatter: Share = 0.01
    tie_break: Variant = 0


class Criterion(Record, frozen=True):
    """All that decides one trajectory. The defaults are the criterion before any learning.

    By due heading, `date_coefficients` say how much earlier to aim, and `date_ways` which of the short ways to take.
    The weights that are `preferred` were set by the user, and above 1 put a price on their figure.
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
        """Setting a weight switches its term back on, or the slider would not be felt."""
        still_off = tuple(term for term in self.switched_off if term != name)
        return replace(self, weights={**self.weights, name: value}, switched_off=still_off)

    def with_lock(self, name: str, locked: bool) -> "Criterion":
        names = {*self.locked, name} if locked else {*self.locked} - {name}
        locks = tuple(term for term in TERM_NAMES if term in names)
        return replace(self, locked=locks, preferred=tuple(term for term in self.preferred if term in names))

    def with_preference(self, name: str, value: float) -> "Criterion":
        """Return it with the weight set, locked and priced, as a slider leaves it. Unlocking takes the price off."""
        preferred = tuple(term for term in TERM_NAMES if term in (*self.preferred, name))
        return replace(self.with_weight(name, value).with_lock(name, True), preferred=preferred)

    def with_preset(self, preset: str) -> "Criterion":
        """Return it with the preset's preferences in place of all weights that the user had set."""
        learned = {name: weight for name, weight in self.weights.items() if name not in self.locked}
        criterion = replace(self, weights=learned, locked=(), preferred=())
        for name, value in PRESETS[preset].items():
            criterion = criterion.with_preference(name, value)
        return criterion

    @property
    def is_learned(self) -> bool:
        """Whether it holds more than the sliders show."""
        return self != self.without_learning()

    def without_learning(self) -> "Criterion":
        return Criterion(weights=self.weights, locked=self.locked, preferred=self.preferred)


def form_without(switched_off: Collection[str]) -> str:
    """The criterion's form in a few words, for the list of trajectories."""
    symbols = [term.symbol for term in TERMS if term.name in switched_off]
    return f"without {', '.join(symbols)}" if symbols else "all terms"

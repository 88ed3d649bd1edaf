"""What a search tells while it runs and when it ends. Plain data: importing it does not load Numba."""

from typing import Literal, NamedTuple, Protocol

from mineplanner.model.criterion import Criterion
from mineplanner.model.schedule import Cost, Schedule

Phase = Literal["compiling", "learning", "improving", "done"]


class CriterionSource(Protocol):
    """A criterion in the kernels' compact form, spelt out only for the few trajectories that are looked at."""

    def to_criterion(self) -> Criterion: ...


class Trajectory(NamedTuple):
    """A trajectory's final characteristics. An abandoned one has the figures that it had reached."""

    number: int
    seconds: float
    weights: tuple[float, ...]
    form: str
    reason: str
    cost: Cost
    days_late: float
    dates_missed: int
    abandoned: bool
    is_new_best: bool
    criterion_source: CriterionSource

    @property
    def admissible(self) -> bool:
        return not self.abandoned and self.dates_missed == 0

    @property
    def criterion(self) -> Criterion:
        """The whole criterion, which reproduces this trajectory."""
        return self.criterion_source.to_criterion()


class Improvement(NamedTuple):
    """The best plan so far, at a moment of the improvement phase. Its `cost` includes what preferences charge."""

    seconds: float
    moves: int
    cost: float
    days_late: float


class History(NamedTuple):
    """Bounded: a long run keeps the recent trajectories, the improving ones and a sample of the rest."""

    trajectories: tuple[Trajectory, ...] = ()
    improvements: tuple[Improvement, ...] = ()
    trajectory_count: int = 0
    move_count: int = 0


class SearchState(NamedTuple):
    """`fraction` of the work is done, as far as that can be told; `criterion` is the best trajectory's."""

    phase: Phase
    seconds: float
    fraction: float
    best: Schedule | None
    criterion: Criterion
    history: History


class SearchResult(NamedTuple):
    schedule: Schedule
    criterion: Criterion
    history: History
    seconds: float
    stopped: bool = False


class Alternative(NamedTuple):
    """A possible decision and its q, in money per machine-day. With no `heading`, it is to wait."""

    heading: str | None
    source: str | None
    added_cost: float
    remaining_cost: float
    terms: tuple[float, ...]
    nudge: float = 0.0
    shared: bool = False

    @property
    def q(self) -> float:
        """ΔQ + Q̂ + the weighted terms, which are in the order of `TERMS`, + the nudge that breaks near ties."""
        return self.added_cost + self.remaining_cost + sum(self.terms) + self.nudge


class Decision(NamedTuple):
    """A state of a trajectory: the machine that was free, and what it could do. The first was taken."""

    time: float
    machine: str
    alternatives: tuple[Alternative, ...]

"""The metres or days that machines can give by a given time, or the amount that a resource can."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from mineplanner.model.fleet import Stay
from mineplanner.model.project import Project
from mineplanner.model.values import LOAD_TOLERANCE
from mineplanner.search.bound.bound_data import Floats

# More than any work needs, but finite, so that differences can be taken.
NO_LIMIT = 1e30
# A slope and an offset.
Line = tuple[float, float]


class Capacity:
    """An amount that grows at `rates[i]` from `times[i]` on. The first time is 0."""

    def __init__(self, times: ArrayLike, rates: ArrayLike) -> None:
        self.times, self._rates = np.asarray(times, dtype=float), np.asarray(rates, dtype=float)
        self._totals = np.concatenate(([0.0], np.cumsum(self._rates[:-1] * np.diff(self.times))))

    @classmethod
    def of_machines(
        cls, machines: Iterable[tuple[Stay, float]], face_times: Sequence[float] | None = None
    ) -> "Capacity":
        """Return the capacity of machines, each given with its rate. If faces are too few, the fastest get them."""
        fastest_first = sorted(machines, key=lambda machine: -machine[1])
        changes = [_changes(stay) for stay, _ in fastest_first]
        times = np.unique(np.concatenate([[0.0], (face_times or [])[: len(changes)], *changes]))
        faces = np.full(len(times), len(changes)) if face_times is None else np.searchsorted(face_times, times, "right")
        rates = np.zeros(len(times))
        for (_, rate), own_changes in zip(fastest_first, changes, strict=True):
            is_at_work = (np.searchsorted(own_changes, times, "right") % 2 == 1) & (faces > 0)
            rates += rate * is_at_work
            faces -= is_at_work
        return cls(times, rates)

    @classmethod
    def of_available_days(cls, stays: Iterable[Stay]) -> "Capacity":
        """Return the machine-days on which machines are neither down nor away."""
        return cls.of_machines((stay, 1.0) for stay in stays)

    @classmethod
    def of_resource(cls, project: Project, resource_id: str, at_most: float = NO_LIMIT) -> "Capacity":
        """Return a resource's capacity times days, with the checker's tolerance. The capacity is cut to `at_most`."""
        times, limits = np.array(project.capacities(project.resource_by_id[resource_id])).T
        return cls(times, np.minimum(limits * (1 + LOAD_TOLERANCE), at_most))

    def by(self, time: float) -> float:
        return float(self.by_each(np.array([time]))[0])

    def by_each(self, times: Floats) -> Floats:
        beyond = np.maximum(0.0, times - self.times[-1])
        return np.asarray(np.interp(times, self.times, self._totals) + self._rates[-1] * beyond)

    def time_for(self, amount: float) -> float:
        """Return the time at which the amount is reached, which is infinite if it never is."""
        return float(self.times_for(np.array([amount]))[0])

    def times_for(self, amounts: Floats) -> Floats:
        last = np.maximum(0, np.searchsorted(self._totals, amounts) - 1)
        left, rates = amounts - self._totals[last], self._rates[last]
        return np.asarray(self.times[last] + np.divide(left, rates, np.where(left > 0, math.inf, 0.0), where=rates > 0))

    def envelope(self, first: float, last: float, *, above: bool) -> list[Line]:
        """Return the lines of its convex hull between two times, on the side above it or below it."""
        times = np.concatenate(([first], self.times[(first < self.times) & (self.times < last)], [last]))
        sign, hull = -1.0 if above else 1.0, list[tuple[float, float]]()
        for time, amount in zip(times.tolist(), (sign * self.by_each(times)).tolist(), strict=True):
            while len(hull) > 1 and _slope(hull[-2], hull[-1]) >= _slope(hull[-1], (time, amount)):
                hull.pop()
            hull.append((time, amount))
        slopes = [_slope(*pair) for pair in pairwise(hull)]
        return [
            (sign * slope, sign * (amount - slope * time)) for slope, (time, amount) in zip(slopes, hull, strict=False)
        ]


def _changes(stay: Stay) -> list[float]:
    """Return the times at which a machine becomes available and stops being so, in turn."""
    if stay.leaves <= stay.arrives:
        return []
    pauses = (time for span in stay.pauses(stay.arrives, stay.leaves) for time in span)
    return [time for time in (stay.arrives, *pauses, stay.leaves) if time < math.inf]


def _slope(one: tuple[float, float], other: tuple[float, float]) -> float:
    return (other[1] - one[1]) / (other[0] - one[0]) if other[0] > one[0] else 0.0

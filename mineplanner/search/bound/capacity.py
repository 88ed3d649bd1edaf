"""How much some machines can do by a given time, with no more of them at work than there can be faces."""

from bisect import bisect_right

import numpy as np

from mineplanner.search.bound.work import Floats


class Capacity:
    """`machines` are pairs of an arrival and a rate. The faces go to the fastest of those that have arrived."""

    def __init__(self, machines: list[tuple[float, float]], face_times: list[float]) -> None:
        fastest_first = sorted(machines, key=lambda machine: -machine[1])
        times = sorted({0.0, *(arrival for arrival, _ in machines), *face_times[: len(machines)]})
        rates = [
            sum([rate for arrival, rate in fastest_first if arrival <= time][: bisect_right(face_times, time)])
            for time in times
        ]
        self._times, self._rates = np.array(times), np.array(rates, dtype=float)
        self._done = np.concatenate(([0.0], np.cumsum(self._rates[:-1] * np.diff(self._times))))

    def by(self, time: float) -> float:
        return float(self.by_each(np.array([time]))[0])

    def by_each(self, times: Floats) -> Floats:
        beyond = np.maximum(0.0, times - self._times[-1])
        return np.asarray(np.interp(times, self._times, self._done) + self._rates[-1] * beyond)

    def time_for(self, amount: float) -> float:
        """For an amount above 0."""
        last = int(np.searchsorted(self._done, amount)) - 1
        return float(self._times[last] + (amount - self._done[last]) / self._rates[last])

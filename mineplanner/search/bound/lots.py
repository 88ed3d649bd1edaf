"""Headings that are alike, metre for metre, merged into lots, so that the programme stays small in a large mine."""

import threading

import numpy as np

from mineplanner.search.bound.effort import stop_if_set
from mineplanner.search.bound.work import Floats, Indices

MOST_SHARES = 3_000
# How far headings may differ within a lot: not at all, as long as that leaves few enough.
TOLERANCES = (1e-9, *(0.004 * 1.5**step for step in range(24)))


class Lots:
    """`needs` are tables by heading, of which less is always better; the first is infinite where a team is barred.

    Each heading in `apart` is a lot of its own.
    """

    def __init__(self, metres: Floats, needs: list[Floats], apart: Indices, cancel: threading.Event) -> None:
        self._metres = metres
        traits = np.hstack([_trait(need / metres[:, None]) for need in needs])
        # Any merging is valid, so telling rows apart by a checksum risks nothing.
        checksum = np.random.default_rng(0).random(traits.shape[1])
        choices = np.isfinite(needs[0]).sum(axis=1)
        choices[apart] = 0
        for tolerance in TOLERANCES:
            stop_if_set(cancel)
            keys = np.einsum("ij,j", np.rint(traits / tolerance), checksum)
            keys[apart] = -1 - apart
            _, samples, self.of_heading = np.unique(keys, return_index=True, return_inverse=True)
            if choices[samples].sum() <= MOST_SHARES:
                break
        self._order = np.argsort(self.of_heading, kind="stable")
        self._starts = np.searchsorted(self.of_heading[self._order], np.arange(len(samples)))
        self.metres: Floats = np.add.reduceat(metres[self._order], self._starts)

    def least(self, need: Floats) -> Floats:
        """By lot, as if each of its metres needed as little as the least."""
        per_metre = (need / self._metres[:, None])[self._order]
        return np.asarray(np.minimum.reduceat(per_metre, self._starts) * self.metres[:, None])


def _trait(need: Floats) -> Floats:
    """On a scale where a step is a share of the value, or of the typical value for the small ones."""
    is_barred = np.isinf(need)
    finite = np.where(is_barred, 0.0, need)
    typical = finite.sum(axis=0) / np.maximum(1, np.count_nonzero(finite, axis=0))
    return np.where(is_barred, 50.0, np.arcsinh(finite / np.where(typical > 0, typical, 1.0)))

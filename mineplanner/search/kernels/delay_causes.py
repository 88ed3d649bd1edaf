"""Which work is to blame for a delay: that which overran most in the chain of work that held it up."""

import numpy as np
from numpy.typing import NDArray

from mineplanner.search.jit import kernel


def find_culprits(causes: NDArray[np.integer], overruns: NDArray[np.float64]) -> NDArray[np.intp]:
    """Return the culprit by replay and work. `causes` has the work that each last waited for, or a number below 0."""
    culprits = causes.astype(np.intp, order="C")
    _follow_chains(culprits, np.ascontiguousarray(overruns))
    return culprits


@kernel
def _follow_chains(culprits: NDArray[np.intp], overruns: NDArray[np.float64]) -> None:
    """Work is in order of planned start, so the culprit of what it waited for is nearly always known by then."""
    for replay in range(culprits.shape[0]):
        for work in range(culprits.shape[1]):
            cause = culprits[replay, work]
            earlier = culprits[replay, cause] if 0 <= cause < work else cause
            is_worse = earlier >= 0 and overruns[replay, earlier] > overruns[replay, work]
            culprits[replay, work] = earlier if is_worse else work

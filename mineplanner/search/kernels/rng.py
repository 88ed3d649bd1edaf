"""Random numbers from a state that the caller owns, so that a run does not depend on which thread it is on."""

import math

import numpy as np

from mineplanner.search.jit import inlined, routine
from mineplanner.search.kernels.records import Row, new

# The constants of the SplitMix64 generator.
_STRIDE = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MIX = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_MIX = np.uint64(0x94D049BB133111EB)


class Rng(Row):
    state: np.uint64


def new_rng(*seeds: int) -> Rng:
    rng = new(Rng)
    rng.state = np.random.SeedSequence([seed % 2**64 for seed in seeds]).generate_state(1, np.uint64)[0]
    return rng


@routine
def _scrambled(bits: np.uint64) -> float:
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST_MIX
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND_MIX
    return float(bits >> np.uint64(11)) / 2.0**53


@inlined
def uniform(rng: Rng) -> float:
    rng.state += _STRIDE
    return _scrambled(rng.state)


@inlined
def below(rng: Rng, count: int) -> int:
    return int(uniform(rng) * count)


@routine
def normal(rng: Rng) -> float:
    """Return a number that is nearly normal, with mean 0 and deviation 1."""
    return 2.0 * (uniform(rng) + uniform(rng) + uniform(rng) - 1.5)


@routine
def log_uniform(rng: Rng, least: float, most: float) -> float:
    """Return a number in the range, with every order of magnitude as likely."""
    return least * math.exp(uniform(rng) * math.log(most / least))


@inlined
def fixed_noise(seed: float, item: int) -> float:
    """Return a number from -1 to 1, always the same for a seed and an item; 0 for seed 0."""
    return 2.0 * _scrambled(np.uint64(seed * 16384 + item) * _STRIDE) - 1.0 if seed > 0 else 0.0

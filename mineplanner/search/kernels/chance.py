"""Random numbers from a state that the caller owns, so that a run does not depend on which thread it is on."""

import math

import numpy as np

from mineplanner.search.jit import inlined, routine
from mineplanner.search.kernels.tables import Row, blank, columns

# The constants of the SplitMix64 generator.
_STRIDE = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MIX = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_MIX = np.uint64(0x94D049BB133111EB)

DICE = columns(state="u8")
Dice = Row


def new_dice(*seeds: int) -> Dice:
    dice = blank(DICE)
    dice["state"] = np.random.SeedSequence([seed % 2**64 for seed in seeds]).generate_state(1, np.uint64)[0]
    return dice


@routine
def _scrambled(bits: np.uint64) -> float:
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST_MIX
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND_MIX
    return float(bits >> np.uint64(11)) / 2.0**53


@inlined
def uniform(dice: Dice) -> float:
    dice.state += _STRIDE
    return _scrambled(dice.state)


@inlined
def below(dice: Dice, count: int) -> int:
    return int(uniform(dice) * count)


@routine
def bell(dice: Dice) -> float:
    """Nearly normal, with mean 0 and deviation 1."""
    return 2.0 * (uniform(dice) + uniform(dice) + uniform(dice) - 1.5)


@routine
def any_scale(dice: Dice, least: float, most: float) -> float:
    """Every order of magnitude in the range is as likely."""
    return least * math.exp(uniform(dice) * math.log(most / least))


@inlined
def fixed_noise(seed: float, item: int) -> float:
    """From -1 to 1, always the same for a seed and an item; 0 for seed 0."""
    return 2.0 * _scrambled(np.uint64(seed * 16384 + item) * _STRIDE) - 1.0 if seed > 0 else 0.0

"""Random numbers for kernels. Each search owns its state, so threads do not disturb a seed."""

import numpy as np
from numpy.typing import NDArray

from solver.runtime.kernels import tight_kernel

Dice = NDArray[np.uint64]


def new_dice(rng: np.random.Generator) -> Dice:
    return rng.integers(1, 2**63, 1, np.uint64)


@tight_kernel
def uniform(dice: Dice) -> float:
    """From 0 up to 1, by a 64-bit linear congruence."""
    dice[0] = dice[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(dice[0] >> np.uint64(11)) * 2.0**-53


@tight_kernel
def below(dice: Dice, limit: int) -> int:
    return int(uniform(dice) * limit)

"""Random numbers for kernels. Each search owns its stream, so threads do not disturb a seed."""

import numpy as np

from solver.model.arrays import Ints
from solver.runtime.kernels import tight_kernel

Random = Ints


def seeded(*seeds: int) -> Random:
    return np.random.default_rng(seeds).integers(0, 1 << 62, 1)


@tight_kernel
def uniform(random: Random) -> float:
    """Above 0 and below 1, by a 64-bit linear congruence."""
    random[0] = random[0] * 6364136223846793005 + 1442695040888963407
    return (((random[0] >> 20) & 0xFFFFFFFFFFF) + 0.5) / (1 << 44)


@tight_kernel
def below(random: Random, limit: int) -> int:
    return int(uniform(random) * limit)

"""How much of each condition to subtract from a slack, on a box that the condition cuts.

Where a condition's gap is ≥ 0, the slack is at least itself less a multiple of the gap. Where the
gap is negative the slack need not hold, and subtracting the multiple lifts it.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[Any]  # floats, or exact numbers as objects

_ROUNDS = 3


def least_multipliers(
    slacks: Numbers, gaps: Numbers, rounded_up: Callable[[Numbers], Numbers] = lambda m: m
) -> Numbers:
    """Multipliers that lift to zero the corners that break a condition. They may spoil others.

    `slacks` is indexed by box and corner, `gaps` by condition, box and corner, and the result by
    condition and box. With one condition the result is the best there is.
    """
    multipliers = np.zeros(gaps.shape[:2], dtype=gaps.dtype)
    broken = gaps < 0
    for turn in range(_ROUNDS if len(gaps) > 1 else 1):
        for k, gap in enumerate(gaps):
            # At first, a corner that breaks several conditions is left to the last of them.
            mine = broken[k] if turn else broken[k] & ~broken[k + 1 :].any(axis=0)
            multipliers[k] = 0
            needed = relaxed(slacks, gaps, multipliers) / np.where(mine, gap, 1)
            multipliers[k] = rounded_up(np.where(mine, needed, 0).max(axis=1, initial=0))
    return multipliers


def relaxed(slacks: Numbers, gaps: Numbers, multipliers: Numbers) -> Numbers:
    result: Numbers = slacks - (multipliers[:, :, None] * gaps).sum(axis=0)
    return result

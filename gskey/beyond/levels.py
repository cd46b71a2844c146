"""The axis of interference levels, on which every layered scheme is optimised.

A marginal rate depends on the level x through terms 1 + hx. So it is smooth in ln(1 + hx) for the
largest gain h, and grids and root searches use that coordinate.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from gskey.gaussian.channel import GaussianChannel
from gskey.inputs import Floats, Integers

_FEWEST_CELLS = 64


def gain_differences(channel: GaussianChannel, strong: Integers | int, weak: Integers) -> Floats:
    """max(h_strong - h_weak, 0) for broadcast state indices, exact even for close gains."""
    steps = np.maximum(channel.gains_db[strong] - channel.gains_db[weak], 0.0)
    return np.asarray(channel.gains[weak] * np.expm1(steps * (math.log(10) / 10)))


def level_grid(channel: GaussianChannel, power: float, receivers: int, step: float) -> Floats:
    """Levels from 0 to ``power``, at most ``step`` apart in ln(1 + the group's best SNR)."""
    gain = (receivers + 1) * channel.gains[np.flatnonzero(channel.probabilities)[-1]]
    extent = math.log1p(gain * power)
    cells = max(_FEWEST_CELLS, math.ceil(extent / step))
    levels = np.minimum(np.expm1(np.linspace(0.0, extent, cells + 1)) / gain, power)
    levels[-1] = power
    return np.asarray(levels)


def changeover(
    rates: Callable[[float], tuple[float, float]], low: float, high: float, gain: float
) -> float:
    """The level from ``low`` to ``high`` at which an inner marginal rate falls below an outer one.

    ``rates(level)`` gives the two, inner first. ``gain`` is the largest gain that they involve.
    """

    def lead(position: float) -> float:
        inner, outer = rates(math.expm1(position) / gain)
        return (inner - outer) / (inner + outer) if inner != outer else 0.0

    start, end = math.log1p(gain * low), math.log1p(gain * high)
    if lead(start) <= 0.0:
        return low
    if lead(end) >= 0.0:
        return high
    position: float = brentq(lead, start, end, xtol=1e-13 * end + 1e-300, maxiter=500)
    return min(max(math.expm1(position) / gain, low), high)

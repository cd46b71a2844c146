"""Exact tests of the model's assumption that states and losses are drawn independently.

Each test conditions on how often its events occur, which makes the null law hypergeometric. So
the p-values hold at any sample size and for any distribution, ties included.
"""

from dataclasses import dataclass

import numpy as np
from scipy.signal import fftconvolve
from scipy.stats import hypergeom

from gskey.inputs import Booleans, Floats

# A file that keeps an assumption is said to break it with at most this chance.
LEVEL = 1e-3

_BLOCK_ENTRIES = 1 << 22


@dataclass(frozen=True)
class Evidence:
    """A count, its mean if the assumption holds, and the two-sided p-value of the difference."""

    found: int
    expected: float
    p_value: float

    @property
    def is_broken(self) -> bool:
        """Whether the assumption is rejected at :data:`LEVEL`."""
        return self.p_value <= LEVEL


def is_high(samples: Floats) -> Booleans:
    """Which samples lie in the upper half, split as evenly as ties allow."""
    median = np.median(samples)
    return min(samples > median, samples >= median, key=lambda high: abs(high.mean() - 0.5))


def runs(events: Booleans) -> Evidence:
    """The number of unbroken runs of the event. With memory there are too few.

    >>> runs(np.array([True] * 10 + [False] * 10)).is_broken
    True
    """
    size, count = events.size, int(events.sum())
    if not count:
        return Evidence(0, 0.0, 1.0)
    found = int(events[0]) + int((events[1:] & ~events[:-1]).sum())
    # The runs take some of the size - count + 1 places between the other outcomes.
    return _hypergeometric(found, size, size - count + 1, count)


def coincidences(first: Booleans, second: Booleans) -> Evidence:
    """How often two events occur together: Fisher's exact test of their independence."""
    return _hypergeometric(
        int((first & second).sum()), first.size, int(first.sum()), int(second.sum())
    )


def drift(events: Booleans) -> Evidence:
    """How many of the events fall into the first half of the record."""
    return coincidences(events, np.arange(events.size) < events.size // 2)


def _hypergeometric(found: int, size: int, marked: int, drawn: int) -> Evidence:
    law = hypergeom(size, marked, drawn)
    counts = np.arange(max(marked + drawn - size, 0), min(marked, drawn) + 1)
    # scipy's own tails take seconds on a million samples.
    masses = np.exp(law.logpmf(counts))
    tail = min(masses[counts <= found].sum(), masses[counts >= found].sum())
    return Evidence(found, marked * drawn / size, min(2 * float(tail), 1.0))


def autocorrelation(series: Floats, lags: int) -> Floats:
    """The correlation of samples 0 to ``lags`` rows apart. NaN cells keep their places."""
    is_present = ~np.isnan(series)
    if np.ptp(series[is_present]) == 0:
        return np.append(1.0, np.zeros(min(lags, series.size - 1)))
    centred = np.where(is_present, series - series[is_present].mean(), 0.0)
    sums = fftconvolve(centred, centred[::-1])[series.size - 1 :][: lags + 1]
    return np.asarray(sums / sums[0], dtype=np.float64)


def loss_correlations(received: Booleans) -> Floats:
    """The correlation of each two receivers' losses; NaN for one that got all or nothing."""
    receivers, packets = received.shape
    together, step = np.zeros((receivers, receivers)), max(_BLOCK_ENTRIES // receivers, 1)
    for start in range(0, packets, step):
        block = received[:, start : start + step].astype(np.float64)
        together += block @ block.T
    got = together.diagonal()
    spread = np.sqrt(got * (packets - got))
    spread[spread == 0] = np.nan
    return np.asarray((packets * together - np.outer(got, got)) / np.outer(spread, spread))

"""The upper envelope of curves that cross at most once, by one pass with a stack."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class Envelope:
    """Which curve is highest where: ``curves[i]`` from ``tops[i + 1]`` (or 0) up to ``tops[i]``.

    The curves rise and the tops fall, starting from infinity.
    """

    curves: list[int]
    tops: list[float]

    def spans(self, budget: float) -> Iterator[tuple[int, float, float]]:
        """(curve, bottom, top) of each piece between 0 and ``budget``, innermost first."""
        bottom = 0.0
        for curve, top in zip(reversed(self.curves), reversed(self.tops), strict=True):
            if top >= budget:
                yield curve, bottom, budget
                return
            yield curve, bottom, top
            bottom = top


def upper_envelope(curves: Iterable[int], crossing: Callable[[int, int], float]) -> Envelope:
    """The envelope over x >= 0 of curves of which the later one is higher only near the origin.

    ``crossing(earlier, later)`` is the x below which the later curve is higher: 0 if it never is,
    infinity if it always is. It is called fewer than twice for each curve.
    """
    kept: list[int] = []
    tops: list[float] = []
    for curve in curves:
        while kept:
            top = crossing(kept[-1], curve)
            if top < tops[-1]:
                break
            kept.pop()
            tops.pop()
        else:
            top = math.inf
        if top > 0.0:
            kept.append(curve)
            tops.append(top)
    return Envelope(kept, tops)

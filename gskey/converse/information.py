"""Entropy and mutual information, in bits, of a joint distribution with one axis a variable."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import entr

from gskey.inputs import Floats


def entropy(joint: Floats, of: Iterable[int], given: Iterable[int] = ()) -> float:
    """H(of | given), each a set of axes; -1 is the last axis.

    >>> entropy(np.full((2, 4), 1 / 8), of=[1], given=[0])
    2.0
    """
    known = list(given)
    return _joint_entropy(joint, [*of, *known]) - _joint_entropy(joint, known)


def mutual_information(
    joint: Floats, first: Iterable[int], second: Iterable[int], given: Iterable[int] = ()
) -> float:
    """I(first; second | given), each a set of axes.

    >>> mutual_information(np.eye(2) / 2, [0], [1])
    1.0
    """
    of, known = list(first), list(given)
    return entropy(joint, of, known) - entropy(joint, of, [*second, *known])


def binary_entropy(chance: ArrayLike) -> Floats:
    """The entropy of a coin, for each chance of heads."""
    heads = np.asarray(chance, dtype=np.float64)
    return np.asarray((entr(heads) + entr(1 - heads)) / math.log(2))


def _joint_entropy(joint: Floats, axes: list[int]) -> float:
    kept = {range(joint.ndim)[axis] for axis in axes}
    marginal = joint.sum(axis=tuple(set(range(joint.ndim)) - kept))
    return float(np.sum(entr(marginal))) / math.log(2)

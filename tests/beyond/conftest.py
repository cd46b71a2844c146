"""Seeded channels with the awkward cases: wide and close gains, empty states, Eve's own law."""

import numpy as np
import pytest

from gskey.gaussian.channel import GaussianChannel


def _law(size, rng):
    law = rng.dirichlet(np.full(size, rng.choice([0.1, 1.0]))) * (rng.random(size) > 0.2)
    return law / law.sum() if law.sum() > 0 else None


def _case(index, rng):
    size, reach = int(rng.integers(1, 6)), [10, 40, 100, 0][index % 4]
    centre = 0 if reach else rng.uniform(-100, 100)

    def gains():
        return rng.uniform(-reach, reach, size) if reach else centre + 1e-6 * rng.permutation(size)

    channel = GaussianChannel.from_db(
        gains(),
        _law(size, rng),
        eve_gains_db=gains() if index % 3 == 2 else None,
        eve_probabilities=_law(size, rng) if index % 3 else None,
        is_complex=index % 5 == 0,
    )
    return channel, 10 ** rng.uniform(-6, 6), int(rng.integers(2, 5))


@pytest.fixture(scope="session")
def cases():
    """(channel, power, terminals), 120 times."""
    rng = np.random.default_rng(2016)
    return [_case(index, rng) for index in range(120)]


@pytest.fixture(scope="session")
def example_3():
    return GaussianChannel.from_db(range(-5, 31))

import dit
import numpy as np
import pytest
from dit.multivariate import coinformation
from dit.multivariate.secret_key_agreement.trivial_bounds import (
    lower_intrinsic_mutual_information,
)

from gskey.converse import broadcast, maximise
from gskey.converse.bounds import (
    general_bound,
    independent_bound,
    pairwise_bounds,
    pairwise_informations,
)
from gskey.converse.broadcast import independent_channels, joint_distribution, random_channel
from gskey.converse.weights import weight_bound


def sparse_channel(shape, rng):
    table = random_channel(shape, rng).reshape(shape[0], -1)
    table[table < np.median(table, axis=1, keepdims=True)] = 0
    return (table / table.sum(axis=1, keepdims=True)).reshape(shape)


@pytest.mark.parametrize("draw", [random_channel, sparse_channel])
@pytest.mark.parametrize("shape", [(1, 2, 2, 2), (2, 2, 2, 2), (5, 2, 3), (8, 2, 2, 2, 2)])
def test_the_maximum_is_attained_and_no_input_beats_it(draw, shape):
    rng = np.random.default_rng(sum(shape))
    channel = draw(shape, rng)
    best = general_bound(channel)
    assert best.ceiling - best.rate <= maximise.GAP
    at_best = weight_bound(joint_distribution(channel, best.input_law)).rate
    assert at_best == pytest.approx(best.rate, abs=1e-9)
    for other in rng.dirichlet(np.ones(shape[0]), 10):
        for law in (other, 0.99 * best.input_law + 0.01 * other):
            assert weight_bound(joint_distribution(channel, law)).rate <= best.ceiling + 1e-9


def test_the_certificate_recovers_from_a_local_solver_that_does_nothing(monkeypatch):
    channel = random_channel((3, 2, 2, 2), np.random.default_rng(3))
    expected = general_bound(channel).rate
    monkeypatch.setattr(maximise, "_local_optimum", lambda *_: np.array([0.98, 0.01, 0.01]))
    best = general_bound(channel)
    assert (best.rate, best.ceiling) == pytest.approx((expected, expected), abs=2e-7)


@pytest.mark.parametrize("seed", range(6))
def test_theorem_5_is_an_equality_for_independent_channels(seed):
    rng = np.random.default_rng(seed)
    links = [random_channel((3, 3), rng) for _ in range(2 + seed % 3)]
    channel = independent_channels(links[1:], links[0])
    assert independent_bound(channel).rate == pytest.approx(general_bound(channel).rate, abs=2e-7)
    assert independent_bound(channel).rate <= min(b.rate for b in pairwise_bounds(channel)) + 2e-7


@pytest.mark.parametrize("seed", range(4))
def test_without_independence_theorem_5s_expression_is_the_smaller(seed):
    channel = random_channel((2, 2, 2, 2), np.random.default_rng(seed))
    assert independent_bound(channel).rate <= general_bound(channel).rate + 2e-7


def test_mirrored_z_channels_separate_theorem_5s_two_expressions():
    z = broadcast.z_channel(0.5)
    channel = independent_channels([z, z[::-1]], broadcast.deaf(2))
    assert [b.rate for b in pairwise_bounds(channel)] == pytest.approx([np.log2(1.25)] * 2)
    assert independent_bound(channel).rate == pytest.approx(1.5 - 0.75 * np.log2(3))


@pytest.mark.parametrize("degraded", [False, True])
def test_two_party_bound_meets_dits_lower_bound(degraded):
    rng = np.random.default_rng(5)
    bob, eve = random_channel((3, 3), rng), random_channel((3, 3), rng)
    channel = broadcast.degraded_channels(bob, eve)
    if not degraded:
        channel = independent_channels([bob], eve)
    best = general_bound(channel)
    joint = joint_distribution(channel, best.input_law)
    oracle = dit.Distribution.from_ndarray(joint)
    lower = lower_intrinsic_mutual_information(oracle, [[0], [1]], [2])
    assert best.rate == pytest.approx(lower, abs=1e-6)
    upper = coinformation(oracle, [[0], [1]], [2])
    assert pairwise_informations(joint) == pytest.approx([upper], abs=1e-6)

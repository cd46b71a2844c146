import numpy as np
import pytest

from gskey.converse import broadcast
from gskey.converse.bounds import general_bound
from gskey.converse.weights import weight_bound
from gskey.inputs import InputError

BIT = np.eye(2)


def test_independent_channels_multiply():
    table = broadcast.independent_channels(
        [broadcast.binary_erasure(0.1), broadcast.z_channel(0.3)], broadcast.binary_symmetric(0.2)
    )
    assert table[1, 2, 0, 1] == pytest.approx(0.1 * 0.3 * 0.8)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: general_bound(BIT), "channel must have an axis for each"),
        (lambda: general_bound(np.ones((2, 2, 2))), "for input 0 the sum is 4"),
        (lambda: general_bound(np.ones((65, 1, 1))), "65 inputs; the limit is 64"),
        (lambda: general_bound(np.ones((1,) * 10)), "2 to 8 terminals"),
        (lambda: general_bound([[[np.nan]]]), "channel must hold finite"),
        (lambda: general_bound([[[1.0]], [[0.5, 0.5]]]), "equal lengths"),
        (lambda: weight_bound(np.ones((2, 1, 1))), "joint must sum to 1"),
        (lambda: broadcast.independent_channels([BIT], np.eye(3)), "eve must be a matrix"),
        (lambda: broadcast.independent_channels([], BIT), "2 to 8 terminals"),
        (lambda: broadcast.independent_channels([np.eye(64)] * 7, np.eye(64)), "the limit is"),
        (lambda: broadcast.joint_distribution(np.ones((2, 1, 1)), [1.0]), "input_law must have 2"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()

import dit
import numpy as np
import pytest
from dit.multivariate import coinformation
from dit.multivariate import entropy as dit_entropy

from gskey.converse.broadcast import joint_distribution, random_channel
from gskey.converse.information import binary_entropy, entropy, mutual_information


@pytest.mark.parametrize("seed", range(4))
def test_measures_agree_with_dit(seed):
    joint = joint_distribution(random_channel((3, 2, 3, 2), np.random.default_rng(seed)))
    oracle = dit.Distribution.from_ndarray(joint)
    assert entropy(joint, [0, 2]) == pytest.approx(dit_entropy(oracle, [0, 2]), abs=1e-7)
    assert entropy(joint, [1], [0, -1]) == pytest.approx(dit_entropy(oracle, [1], [0, 3]), abs=1e-7)
    assert mutual_information(joint, [0], [1, 2], [-1]) == pytest.approx(
        coinformation(oracle, [[0], [1, 2]], [3]), abs=1e-7
    )


def test_a_variable_that_is_given_has_no_entropy():
    joint = np.full((2, 3), 1 / 6)
    assert entropy(joint, [1], [-1]) == 0
    assert entropy(joint, []) == pytest.approx(0, abs=1e-15)


def test_binary_entropy_at_its_ends_and_middle():
    assert binary_entropy([0, 0.25, 0.5, 1]) == pytest.approx([0, 2 - 0.75 * np.log2(3), 1, 0])

"""From measured SNRs to the states of a channel."""

import numpy as np
from numpy.typing import ArrayLike

from gskey import inputs
from gskey.gaussian.channel import MAX_GAIN_DB, GaussianChannel
from gskey.inputs import InputError

MAX_STATES = 200


def measured_channel(snrs_db: ArrayLike, step_db: float) -> GaussianChannel:
    """A complex channel whose states are the SNRs, rounded to multiples of ``step_db``.

    A measured SNR includes the sender's power, so a budget of 1 is the power of the measurement.

    >>> channel = measured_channel([0.2, -0.4, 2.6, 0.5], step_db=1)
    >>> channel.gains_db.tolist(), channel.probabilities.tolist()
    ([0.0, 1.0, 3.0], [0.5, 0.25, 0.25])
    """
    snrs = inputs.numbers("snrs_db", snrs_db, -MAX_GAIN_DB, MAX_GAIN_DB)
    step = inputs.number("step_db", step_db, 1e-6, MAX_GAIN_DB)
    # Halves go up: rounding them to even would leave every other state too full.
    levels, counts = np.unique(np.floor((snrs / step).round(6) + 0.5), return_counts=True)
    if levels.size > MAX_STATES:
        enough = np.ceil(100 * np.ptp(snrs) / (MAX_STATES - 2)) / 100
        raise InputError(
            f"step_db = {step:g} makes {levels.size:,} states of these SNRs, and the limit is "
            f"{MAX_STATES}; {enough:g} or more will do"
        )
    gains_db = np.clip(levels * step, -MAX_GAIN_DB, MAX_GAIN_DB)
    return GaussianChannel.from_db(gains_db, counts / snrs.size, is_complex=True)

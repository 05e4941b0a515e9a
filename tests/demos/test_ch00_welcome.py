import numpy as np

from simlib import demos


def test_the_readout_counts_the_same_days_as_the_plain_loop():
    rng = np.random.default_rng(1)
    met = sum(abs(60 * rng.random() - 60 * rng.random()) < 15 for _ in range(1000))
    readout = demos.meeting(wait=15, size=1000, seed=1).readout
    assert f"met on {met} of 1,000" in readout and f"(expected {7 / 16})" in readout

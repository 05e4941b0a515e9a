"""Chapter 2. Inversion: if U is uniform, F^-1(U) has the distribution function F."""

import numpy as np

from .arguments import Floats, positive
from .blocks import in_blocks
from .sources import Rng

__all__ = ["exponential"]


def exponential(rate: float, size: int, rng: Rng = None) -> Floats:
    """Exp(rate), with mean 1/rate, as -log(1 - U)/rate.

    >>> from simlib import Replay
    >>> exponential(1, 1, Replay([0.72])).round(5).tolist()
    [1.27297]
    """
    rate = positive("rate", rate)
    return in_blocks(lambda u: np.log(1 - u) / -rate, size, rng)

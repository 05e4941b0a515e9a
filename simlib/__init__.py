"""Uniform generators and samplers, small enough to read. Only the names below are public.

Every sampler takes `rng`: None, an integer seed, a NumPy Generator, or any `random(size)` source.
The live pictures are in `simlib.demos`, and the exercises' checks in `simlib.exercises`.
"""

from .battery import run_battery
from .checker import check_sampler
from .congruential import LCG
from .discrete import binomial, binomial_by_counting, poisson, poisson_by_counting
from .fit import chi_square
from .inverse import (
    cauchy,
    exponential,
    inversion,
    maximum,
    minimum,
    numerical_inversion,
    truncated,
    weibull,
)
from .monte_carlo import estimate
from .normal import (
    box_muller,
    cauchy_by_ratio,
    correlated_normals,
    polar,
    ratio_of_uniforms,
    twelve_uniforms,
)
from .randomness import (
    autocorrelation_test,
    birthday_spacings_test,
    frequency_test,
    gap_test,
    kolmogorov_smirnov_test,
    runs_test,
    serial_test,
)
from .registers import LFSR, Xorshift32
from .rejection import Box, Rejection
from .searches import GuideTable, SequentialSearch
from .sources import Replay
from .spectral import spectral_test
from .tables import AliasTable, DigitTable
from .transformations import (
    beta,
    composition,
    erlang,
    exponential_mixture,
    squared_normals,
    uniform,
)
from .twister import MT19937

__all__ = [
    "AliasTable",
    "Box",
    "DigitTable",
    "GuideTable",
    "LCG",
    "LFSR",
    "MT19937",
    "Rejection",
    "Replay",
    "SequentialSearch",
    "Xorshift32",
    "autocorrelation_test",
    "beta",
    "binomial",
    "binomial_by_counting",
    "birthday_spacings_test",
    "box_muller",
    "cauchy",
    "cauchy_by_ratio",
    "check_sampler",
    "chi_square",
    "composition",
    "correlated_normals",
    "erlang",
    "estimate",
    "exponential",
    "exponential_mixture",
    "frequency_test",
    "gap_test",
    "inversion",
    "kolmogorov_smirnov_test",
    "maximum",
    "minimum",
    "numerical_inversion",
    "poisson",
    "poisson_by_counting",
    "polar",
    "ratio_of_uniforms",
    "run_battery",
    "runs_test",
    "serial_test",
    "spectral_test",
    "squared_normals",
    "truncated",
    "twelve_uniforms",
    "uniform",
    "weibull",
]

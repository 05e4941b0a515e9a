"""Make any frozen SciPy distribution safe to ask 200,000 questions of."""

from typing import Any

import numpy as np
import scipy

TABLE = 200_000


def usable(target: Any) -> Any:
    """`target`, or a quicker stand-in for it. Raises if it is not one valid distribution."""
    example = "such as stats.expon(scale=0.5)"
    if not all(hasattr(target, method) for method in ("cdf", "ppf", "support")):
        raise TypeError(f"target must be a frozen SciPy distribution, {example}")
    if not hasattr(target, "dist") and hasattr(target, "freeze"):
        if target.numargs:
            raise TypeError(f"target needs its parameters, {example}")
        target = target.freeze()
    low, _ = target.support()
    if np.ndim(low) or np.isnan(low):
        raise ValueError("target must be one distribution with valid parameters")
    if _inherits_cdf(target, scipy.stats.rv_discrete) and np.isfinite(low):
        return _Summed(target)
    return target


def is_discrete(target: Any) -> bool:
    return hasattr(target, "pmf")


def family(target: Any) -> str:
    """SciPy's name for the distribution, such as "norm"."""
    return getattr(getattr(target, "dist", None), "name", "")


def cdf_is_an_integral(target: Any) -> bool:
    """Whether each value of the cdf costs a numerical integration."""
    return _inherits_cdf(target, scipy.stats.rv_continuous)


def _inherits_cdf(target: Any, base: Any) -> bool:
    return getattr(type(getattr(target, "dist", None)), "_cdf", None) is base._cdf


class _Summed:
    """A discrete target whose cdf SciPy would sum afresh for each value, however far out.

    Here it is summed once, and all values past the table count as one.
    """

    def __init__(self, target: Any) -> None:
        self._target = target
        self.support, self.mean, self.std = target.support, target.mean, target.std
        low, high = target.support()
        self._values = np.arange(low, min(high, low + TABLE) + 1)
        self._below = np.append(0, np.minimum(np.cumsum(target.pmf(self._values)), 1))

    def cdf(self, x: Any) -> Any:
        within = self._below[np.searchsorted(self._values, x, side="right")]
        return np.where(x > self._values[-1], 1, within)

    def pmf(self, x: Any) -> Any:
        p = self._target.pmf(x)
        return np.where((x > self._values[-1]) & (p > 0), np.maximum(p, 1 - self._below[-1]), p)

    def ppf(self, q: Any) -> Any:
        index = np.searchsorted(self._below[1:], q)
        return self._values[np.minimum(index, len(self._values) - 1)].astype(float)

"""Demo of chapter 3: the binomial and the Poisson, by counting and by inversion."""

from typing import Unpack

import numpy as np
from scipy import stats

from ..arguments import Floats
from ..discrete import binomial, binomial_by_counting, poisson, poisson_by_counting
from ..weighted import Integers
from .controls import choice, slider
from .frame import Demo, Sheet, Values
from .generators import SourceOptions, make_source, size_control, source_controls
from .histograms import compare, fit_words, mass_chart, moments
from .panel import Panel
from .style import CURRENT, FAINT, PROPOSAL, REJECTED, SAMPLE, TRUTH

__all__ = ["counting"]

SHOWN = 8  # draws whose uniforms are drawn
MOST_N, MOST_MEAN, LAST_POISSON = 12, 12, 24
LATEST = 15  # the end of the time axis


def counting(
    case: str = "binomial",
    *,
    method: str = "counting",
    n: int = 3,
    p: float = 0.6,
    mean: float = 5,
    size: int = 1000,
    **source: Unpack[SourceOptions],
) -> Demo:
    """How the first few binomial or Poisson values arise, and how many uniforms each one costs."""
    controls = [
        choice("case", "target", case, {"binomial": "binomial", "poisson": "Poisson"}),
        choice("method", "by", method, ["counting", "inversion"]),
        slider("n", "n", n, 0, MOST_N).when("case", "binomial"),
        slider("p", "p", p, 0, 1, 0.05).when("case", "binomial"),
        slider("mean", "mean", mean, 0, MOST_MEAN, 0.5).when("case", "poisson"),
        size_control(size, most=30_000),
        *source_controls(**source),
    ]
    alt = "The uniforms behind the first draws, and each value's frequency on its probability."
    return Demo("counting", _draw, controls, alt=alt, panels=(1.15, 1))


def _draw(sheet: Sheet, v: Values) -> None:
    how, chart = sheet.panels
    by_counting = v.method == "counting"
    if v.case == "binomial":
        x = (binomial_by_counting if by_counting else binomial)(v.n, v.p, v.size, make_source(v))
        pmf = stats.binom.pmf(np.arange(MOST_N + 1), v.n, v.p)
        mean, variance, used, expected = v.n * v.p, v.n * v.p * (1 - v.p), v.n, v.n
    else:
        x = (poisson_by_counting if by_counting else poisson)(v.mean, v.size, make_source(v))
        pmf = stats.poisson.pmf(np.arange(LAST_POISSON + 1), v.mean)
        mean, variance, used, expected = v.mean, v.mean, x.mean() + 1, v.mean + 1

    first = x[:SHOWN]
    if not by_counting:
        _draw_staircase(how, make_source(v).random(len(first)), first, pmf)
        used = expected = 1
    elif v.case == "binomial":
        _draw_tries(how, make_source(v).random((len(first), v.n)), first, v.p)
    else:
        _draw_arrivals(how, make_source(v).random(int((first + 1).sum())), first, v.mean)
    p_value = mass_chart(chart, x, pmf, top=0.5 if pmf.max() < 0.48 else 1.05)
    sheet.say(compare("Uniforms per draw", used, expected, 2), f"First draws: {_listed(first)}.")
    fit = fit_words(p_value) if variance else "Only one value is possible."
    sheet.say(moments(x, mean, variance**0.5), fit)


def _listed(x: Integers) -> str:
    return ", ".join(map(str, x))


def _draw_rows(
    panel: Panel, places: Floats, rows: Integers, x: Integers, limit: float, end: float
) -> None:
    """One row of marks for each draw. Those before `limit` are counted."""
    lines, counted = np.arange(1, len(x) + 1), places < limit
    places = np.minimum(places, end)
    panel.segments(0, lines, end, lines, FAINT, lw=1)
    panel.segments(limit, 0.4, limit, SHOWN + 0.6, PROPOSAL, lw=2.2, label="limit")
    panel.points(places[counted], rows[counted], SAMPLE, 7, label="counted")
    panel.points(places[~counted], rows[~counted], REJECTED, 7, marker="x", label="not counted")
    panel.labels(1.13 * end, lines, [f"X = {k}" for k in x])


def _draw_tries(panel: Panel, u: Floats, x: Integers, p: float) -> None:
    rows = np.arange(1, SHOWN + 1)
    title, ticks = "Count the uniforms below p", [0, 0.2, 0.4, 0.6, 0.8, 1]
    panel.axes((-0.03, 1.23), (SHOWN + 0.6, 0.4), "U", "draw", title, xticks=ticks, yticks=rows)
    _draw_rows(panel, u.ravel(), rows[: len(x)].repeat(u.shape[1]), x, p, 1)


def _draw_arrivals(panel: Panel, u: Floats, x: Integers, mean: float) -> None:
    rows = np.arange(1, SHOWN + 1)
    title, ticks = "Count the arrivals in time", range(0, LATEST + 1, 5)
    limits = (-0.03 * LATEST, 1.23 * LATEST)
    panel.axes(limits, (SHOWN + 0.6, 0.4), "time", "draw", title, xticks=ticks, yticks=rows)
    gaps = np.split(-np.log(1 - u), (x + 1).cumsum()[:-1])
    times = np.concatenate([part.cumsum() for part in gaps])
    _draw_rows(panel, times, rows[: len(x)].repeat(x + 1), x, mean, LATEST)


def _draw_staircase(panel: Panel, u: Floats, x: Integers, pmf: Floats) -> None:
    last = len(pmf) - 1
    ticks = range(0, last + 1, 2 if last <= MOST_N else 5)
    title = "Find the first F above U"
    panel.axes((-1, last + 0.5), (0, 1.03), "value", "U and F", title, xticks=ticks)
    heights = np.append(0, pmf.cumsum())
    panel.line(np.arange(-1, last + 2), np.append(heights, 1), TRUTH, drawstyle="steps-post")
    panel.segments(-1, u, x, u, CURRENT, lw=0.8, ls=":")
    panel.points(x, u, SAMPLE, 7, label="U meets F")

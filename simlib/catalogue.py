"""Every generator of the course by its short name, for the demos and the command line."""

from .congruential import LCG, NAMED
from .sources import Source, as_source

NAMES = ("numpy", *NAMED, "lfsr", "xorshift32", "mt19937")


def named_source(name: str, seed: int) -> Source:
    import simlib

    if name in NAMED:
        return LCG.named(name, seed)
    if name == "lfsr":
        from .demos.generators import OTHERS

        return OTHERS[name][1](seed)
    if name == "numpy":
        return as_source(seed)
    return {"xorshift32": simlib.Xorshift32, "mt19937": simlib.MT19937}[name](seed)

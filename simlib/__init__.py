"""Uniform generators and samplers, small enough to read. Only the names below are public."""

import importlib
from typing import Any

from .congruential import LCG
from .fit import chi_square
from .sources import Replay

__all__ = ["LCG", "Replay", "chi_square"]

_TOPICS = """inverse discrete transformations normal rejection tables registers twister spectral
randomness battery monte_carlo checker""".split()


def __getattr__(name: str) -> Any:
    for topic in _TOPICS if name not in [*_TOPICS, "demos", "exercises", "workbook"] else []:
        try:
            module = importlib.import_module(f"simlib.{topic}")
        except (ImportError, SyntaxError):
            continue
        if name in getattr(module, "__all__", ()):
            return getattr(module, name)
    raise AttributeError(name)

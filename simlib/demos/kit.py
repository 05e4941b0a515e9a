"""The public parts for building a demo of your own. docs/teaching.md has a whole example."""

from .controls import choice, number_box, slider
from .frame import Demo
from .generators import make_source, size_control, source_controls
from .histograms import compare, fit_words, histogram, mass_chart

__all__ = [
    "Demo",
    "choice",
    "compare",
    "fit_words",
    "histogram",
    "make_source",
    "mass_chart",
    "number_box",
    "size_control",
    "slider",
    "source_controls",
]

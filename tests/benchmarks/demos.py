"""What the demos cost the kernel."""

import gc
import json
import statistics
import tempfile
from pathlib import Path

import psutil

from simlib import demos

from ..demos.driving import cases, ends, is_slider, visible
from .chapters import ROOT, kernel
from .timing import against, header, ms, row, seconds

SLOW_GENERATOR = {"a": "13891176665706064842", "c": "0", "m": "2^64 - 59", "seed": "1"}


def slider_steps():
    with tempfile.TemporaryDirectory() as scratch, kernel(ROOT) as (run, _):
        path = Path(scratch, "steps.json")
        run(f"from tests.benchmarks import peer; peer.time_every_slider({str(path)!r})")
        results = json.loads(path.read_text())
    worst = {}
    for name, slider, ours, peer in sorted(results, key=lambda r: r[2] / r[3]):
        worst[name] = (f"`{name}`, {slider}", ms(ours), ms(peer), ours / peer)
    ranked = sorted(worst.values(), key=lambda r: r[-1])
    header("Demo and its slowest slider", "Ours, ms", "`interact`, ms", "Ratio")
    for *cells, ratio in ranked:
        row(*cells, f"{ratio:.3f}")
    median, highest = statistics.median(r[-1] for r in ranked), ranked[-1][-1]
    print(f"\n{len(ranked)} have sliders. Median {median:.3f} (target {against(median, 1 / 6)}),")
    print(f"worst {highest:.3f} (target {against(highest, 1 / 2)}).")


def slowest_settings():
    """Each case of each demo, with every slider at its top, under every source and a slow one."""
    slowest = sorted((max(_setting_times(make())) for make in demos.ALL.values()), reverse=True)
    header("Slowest settings", "ms")
    for time, call in slowest[:6]:
        row(f"`{call}`", ms(time))


def _setting_times(demo):
    def timed(name, value):
        return seconds(lambda: setattr(demo.controls[name], "value", value)), demo.call

    for name, control in demo.controls.items():
        if name != "source" and not is_slider(control):
            start = control.value
            yield from (timed(name, value) for value in [*ends(control), start])
    for _ in cases(demo):
        for name, control in demo.controls.items():
            if is_slider(control) and visible(control):
                yield from (timed(name, value) for value in ends(control))
        if "source" in demo.controls:
            yield from (timed("source", source) for source in ends(demo.controls["source"]))
            yield from (timed(name, text) for name, text in SLOW_GENERATOR.items())
            yield timed("seed", "0")
            yield timed("source", ends(demo.controls["source"])[0])
    demo.close()


def memory_drift():
    header("Demo", "MB after 100 moves", "MB after 2,000 more")
    for name, key in [("cube", "angle"), ("inversion", "step"), ("rejection", "bound_slider")]:
        demo, sizes = demos.ALL[name](), []
        slider = demo.controls[key]
        notches = round((slider.max - slider.min) / slider.step)
        for moves in (100, 2000):
            for move in range(moves):
                slider.value = slider.min + move % notches * slider.step
            gc.collect()
            sizes.append(f"{psutil.Process().memory_info().rss / 1e6:.0f}")
        row(f"`{name}`", *sizes)
        demo.close()

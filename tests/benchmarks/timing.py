"""Clocks and tables."""

import statistics
import time
import tracemalloc


def seconds(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def in_turn(*actions, rounds=15):
    """The median time of each action. Taking turns spreads any drift over all of them."""
    times = [[seconds(action) for action in actions] for _ in range(rounds + 1)][1:]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def peak_bytes(action):
    tracemalloc.start()
    action()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def header(*names):
    row(*names)
    row(*["---"] * len(names))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def ms(time):
    return f"{1000 * time:.1f}" if time < 0.1 else f"{1000 * time:.0f}"


def against(value, target):
    if target is None:
        return ""
    return f"{target:.3g}" + ("" if value <= target else ", **missed**")

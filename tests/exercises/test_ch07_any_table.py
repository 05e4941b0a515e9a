"""Weights have many alias tables, and the checks accept them all."""

import itertools
import random

import pytest

from simlib import AliasTable
from simlib.exercises import check

WEIGHTS = [1, 8, 2, 6, 3]


def levelled(weights, seed):
    """A table in whole numbers, from moves chosen at random. Full columns get no alias."""
    choose, full = random.Random(seed).choice, sum(weights)
    heights, alias = [len(weights) * w for w in weights], [None] * len(weights)
    while tall := [j for j, h in enumerate(heights) if h > full]:
        j = choose([j for j, h in enumerate(heights) if h < full and alias[j] is None])
        alias[j] = choose(tall)
        heights[alias[j]] -= full - heights[j]
    return heights, alias


def test_a_table_by_hand_passes_just_when_it_gives_the_right_values():
    valid = 0
    for quarters in itertools.product([0, 1], [2, 3, 4], [2], [3, 4], [3]):
        for alias in itertools.product([1, 3], [0, 1, 3], [1, 3], [1, 3], [1, 3]):
            urn = [j if i < quarters[j] else alias[j] for j in range(5) for i in range(4)]
            right = [urn.count(k) for k in range(5)] == WEIGHTS
            assert check("7.2", ([q / 4 for q in quarters], alias)).passed == right
            valid += right
    assert valid > 5


def test_the_arrays_of_simlib_pass():
    table = AliasTable(WEIGHTS)
    assert check("7.2", (table.cutoff, table.alias)).passed


@pytest.mark.parametrize("seed", range(5))
def test_any_order_of_moves_passes(seed):
    heights, alias = levelled(WEIGHTS, seed)
    assert check("7.2", ([f"{h}/20" for h in heights], alias)).passed
    assert check("7.5", lambda weights: levelled(weights, seed)).passed

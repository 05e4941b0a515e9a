"""How often `check_sampler` fails a right sampler: python -m tests.benchmarks.checker_false_alarms

The samples come from SciPy in bulk and go straight to the tests, which is ten times quicker than
drawing them one call at a time.
"""

import argparse

import numpy as np
from scipy import stats

from simlib.checker import examine

TARGETS = [stats.norm(), stats.expon(), stats.cauchy(), stats.poisson(4), stats.bernoulli(0.3)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", type=int, nargs="?", default=5000)
    parser.add_argument("--draws", type=int, default=200_000)
    options = parser.parse_args()
    alarms = 0
    for seed in range(10**6, 10**6 + options.runs):
        rng, target = np.random.default_rng(seed), TARGETS[seed % len(TARGETS)]
        x = target.rvs(options.draws, random_state=rng).astype(float)
        if finding := examine(x, target, rng, lambda rng: rng.random()):
            alarms += 1
            print(f"seed {seed}, {target.dist.name}: {finding.words}", flush=True)
    bound = stats.beta.ppf(0.95, alarms + 1, options.runs - alarms)
    print(f"{alarms} false alarms in {options.runs:,} runs of {options.draws:,} draws")
    print(f"95% upper bound on the rate: {bound:.5f}")


if __name__ == "__main__":
    main()

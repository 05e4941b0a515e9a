from simlib import LCG


def period_only(a, c, m, seed):
    return 0, LCG(a, c, m, seed).period()


def low_bits(n, seed):
    return (LCG.named("vax", seed).random_raw(n) % 6 + 1).tolist()


WRONG = {
    "1.1": [([7, 6, 1, 8], "seed is not"), ([6, 1, 8, 10], "number 4")],
    "1.2": [
        ([31, 7], "only 90: 4 divides 360, but not a - 1 = 30"),
        ([21, 7], "3 divides 360, but not"),
        ([61, 9], "share the factor 9"),
        ([1, 1], "from 2 to 359"),
    ],
    "1.3": [(2**14, "odd seed")],
    "1.4": [(period_only, "should give [2, 5]")],
    "1.5": [(low_bits, "should give")],
}

"""Clopper and Pearson's interval, from quantiles that are checked before they are trusted."""

from __future__ import annotations

import math
import sys

TAIL = 0.025
"""The chance that is left on each side of a 95% interval."""

TOLERANCE = 1e-7

NORMAL_FROM = 1e12
"""With both parameters this large, the normal law gives a quantile to a millionth of a standard
deviation, while SciPy 1.13's forward function loses its accuracy."""


def beta_quantile(a: float, b: float, chance: float) -> float:
    """The x below which a Beta(a, b) variable lies with this chance.

    SciPy's inverse is far out for some arguments, such as a = 1000 and b past 1.5e8 in SciPy 1.17.
    So its answer is put through the forward function, and bisection takes over if it is wrong.
    """
    from scipy.special import betainc, betaincinv, ndtri

    if min(a, b) >= NORMAL_FROM:
        mean = a / (a + b)
        return mean + float(ndtri(chance)) * math.sqrt(mean * b) / (a + b)
    guess = float(betaincinv(a, b, chance))
    if abs(float(betainc(a, b, guess)) - chance) <= TOLERANCE:
        return guess
    low, high = sys.float_info.min, 1.0
    if betainc(a, b, low) >= chance:
        return 0.0
    # The geometric mean gives a tiny quantile its full precision in about 60 steps.
    while low < (middle := math.sqrt(low) * math.sqrt(high)) < high:
        if betainc(a, b, middle) < chance:
            low = middle
        else:
            high = middle
    return low if chance < 0.5 else high


def clopper_pearson(wrong: float, right: float) -> tuple[float, float]:
    """The 95% interval of the share of wrong trials. The counts need not be whole."""
    low = beta_quantile(wrong, right + 1, TAIL) if wrong else 0.0
    high = beta_quantile(wrong + 1, right, 1 - TAIL) if right else 1.0
    return low, high

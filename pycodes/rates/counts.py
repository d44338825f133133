"""What a simulation has seen, and the rates and intervals that follow from it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._backend.layout import Array
from .results import RATES, Rate

TAIL = 0.025


class Moments(NamedTuple):
    """Of the count of one kind of error in each unit."""

    total: int = 0
    squares: int = 0
    nonzero: int = 0

    def plus(self, other: Moments) -> Moments:
        return Moments(self[0] + other[0], self[1] + other[1], self[2] + other[2])


class Counts(NamedTuple):
    """Errors are counted in units that can be taken as independent: single words, or on a channel
    with memory, long groups of words."""

    words: int = 0
    units: int = 0
    failed: Moments = Moments()
    miscorrected: Moments = Moments()
    word_error: Moments = Moments()
    bit_error: Moments = Moments()

    def plus(self, other: Counts) -> Counts:
        moments = (getattr(self, name).plus(getattr(other, name)) for name in RATES)
        return Counts(self.words + other.words, self.units + other.units, *moments)

    def rate(self, name: str, k: int) -> Rate:
        trials = self.words * k if name == "bit_error" else self.words
        if not trials:
            return Rate(0.0, 0.0, 0.0 if self.words else 1.0, 0)
        moments = getattr(self, name)
        low, high = interval(moments, trials, self.units)
        return Rate(moments.total / trials, low, high, moments.total)

    def precision(self, k: int) -> float:
        """The larger relative half-width of the intervals of the word and bit error rates."""
        rates = [self.rate(name, k) for name in ("word_error", "bit_error")[: 1 + (k > 0)]]
        return max((r.high - r.low) / (2 * r.value) if r.value else np.inf for r in rates)


def by_words(words: int, tally: Array) -> Counts:
    failed, miscorrected, bits, squares, messages = tally.tolist()
    once = (Moments(count, count, count) for count in (failed, miscorrected, failed + miscorrected))
    return Counts(
        words, words, next(once), next(once), next(once), Moments(bits, squares, messages)
    )


def by_groups(words: int, tallies: Array) -> Counts:
    failed, miscorrected, bits = tallies.T[:3]
    moments = (
        Moments(int(counts.sum()), int(counts @ counts), int(np.count_nonzero(counts)))
        for counts in (failed, miscorrected, failed + miscorrected, bits)
    )
    return Counts(words, len(tallies), *moments)


def interval(moments: Moments, trials: int, units: int) -> tuple[float, float]:
    """Clopper and Pearson's interval, on counts divided by the size of a cluster of errors.

    The cluster size is the variance that was seen, over that of independent errors (Korn and
    Graubard's effective sample size). A few events say little about it, so with few it is pulled
    towards the worst case, in which a unit is either all right or all wrong.
    """
    from scipy.special import betaincinv

    total, squares, nonzero = moments
    cluster = largest = trials / units
    if 0 < total < trials and units > 1:
        variance = (units * squares - total * total) / (units - 1)
        seen = min(largest, max(1.0, variance * trials / (total * (trials - total))))
        cluster = seen + (largest - seen) / (1 + nonzero) ** 2
    wrong, right = total / cluster, (trials - total) / cluster
    low = float(betaincinv(wrong, right + 1, TAIL)) if wrong else 0.0
    high = float(betaincinv(wrong + 1, right, 1 - TAIL)) if right else 1.0
    return low, high

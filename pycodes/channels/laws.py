"""Turns a probability into the integers from which noise is drawn.

Only integer arithmetic is used, so that the tables are the same on every platform.
"""

from __future__ import annotations

import functools
import itertools
from fractions import Fraction

import numpy as np

from .._backend.layout import Limbs
from .._backend.plans.channels import NO_GAPS, BitLaw

PRECISION = 256
"""Bits after the point."""

MAX_LEVELS = 7
MAX_DEPTH = 10

FLIPS_PER_DRAW = 400
"""A draw of fair bits costs as much as placing one flip in this many bits. It decides which way the
noise is drawn, so it is part of the stream version."""


def _alias_table(weights: list[int]) -> list[int]:
    """Vose's construction, with the weights rounded to multiples of 2^-64 of their sum."""
    total, full = sum(weights), 1 << 56
    edges = [0, *((partial << 64) // total for partial in itertools.accumulate(weights))]
    mass = [high - low for low, high in itertools.pairwise(edges)]
    entries = list(range(256))  # until it is paired, a column is its own alias
    light = [digit for digit in range(256) if mass[digit] < full]
    heavy = [digit for digit in range(256) if mass[digit] > full]
    while light:
        digit, alias = light.pop(), heavy[-1]
        entries[digit] = mass[digit] << 8 | alias
        mass[alias] -= full - mass[digit]
        if mass[alias] <= full:
            heavy.pop()
            light += [alias] * (mass[alias] < full)
    return entries


@functools.lru_cache(maxsize=256)
def gap_tables(p: Fraction) -> Limbs:
    """The number of clear bits before a set one is geometric. Its digits are independent, and each
    is geometric too, so a small table for each gives any p its full precision."""
    one = 1 << PRECISION
    ratio = one - (p.numerator << PRECISION) // p.denominator
    if ratio == one:
        return NO_GAPS
    tables: list[list[int]] = []
    while True:
        powers = [one]
        for _ in range(256):
            powers.append(powers[-1] * ratio >> PRECISION)
        if 2 * powers[255] <= one or len(tables) + 1 == MAX_LEVELS:
            break
        tables.append(_alias_table(powers[:256]))
        ratio = powers[256]
    top = [high - low for high, low in itertools.pairwise(powers[:256])]
    tables.append(_alias_table([*top, powers[255]]))
    return np.array(tables[::-1], np.uint64)


@functools.lru_cache(maxsize=256)
def bit_law(p: Fraction) -> BitLaw:
    """Takes the first few binary digits of p from fair bits, as many as pay, and the rest by
    gaps."""
    inverted = 2 * p > 1
    chance = 1 - p if inverted else p

    def rest(depth: int) -> Fraction:
        coarse = Fraction(int(chance * 2**depth), 2**depth)
        return (chance - coarse) / (1 - coarse)

    def cost(depth: int) -> Fraction:
        return FLIPS_PER_DRAW * rest(depth) + (depth + 2 if depth else 0)

    depth = min(range(MAX_DEPTH + 1), key=cost)  # the first of equals, so its last digit is 1
    return BitLaw(int(chance * 2**depth), depth, inverted, gap_tables(rest(depth)))

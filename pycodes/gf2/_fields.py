"""The fields GF(2^m), for m from 2 to 16."""

from __future__ import annotations

import functools
from typing import NamedTuple

import numpy as np

from .._backend.layout import Array
from ._polynomials import degree

MAX_DEGREE = 16

PRIMITIVE_POLYNOMIALS = {
    2: 0x7,
    3: 0xB,
    4: 0x13,
    5: 0x25,
    6: 0x43,
    7: 0x89,
    8: 0x11D,
    9: 0x211,
    10: 0x409,
    11: 0x805,
    12: 0x1053,
    13: 0x201B,
    14: 0x4443,
    15: 0x8003,
    16: 0x1100B,
}
"""MATLAB's defaults."""


class Field(NamedTuple):
    """GF(2^degree) by logarithms. `log[0]` is twice the order, and `exp` is zero from there on, so
    that `exp[log[a] + log[b]]` is right for zeros too. `solve[c]` is a y with y^2 + y = c, or 0."""

    degree: int
    order: int
    exp: Array
    log: Array
    solve: Array


@functools.lru_cache(maxsize=32)
def field_of(primitive: int) -> Field:
    m = degree(primitive)
    order = (1 << m) - 1
    powers = [1]
    for _ in range(order - 1):
        doubled = powers[-1] << 1
        powers.append(doubled ^ primitive if doubled >> m else doubled)
    exp = np.zeros(4 * order + 1, np.uint16)
    exp[: 2 * order] = powers * 2
    log = np.full(order + 1, 2 * order, np.uint32)
    log[powers] = np.arange(order)
    solve = np.zeros(order + 1, np.uint16)
    # The roots come in pairs y and y + 1, so the even one stands for both.
    y = np.arange(2, order + 1, 2)
    solve[exp[2 * log[y]] ^ y] = y
    return Field(m, order, exp, log, solve)


def conjugates(exponent: int, order: int) -> list[int]:
    """The cyclotomic coset: the exponents of the roots that share a minimal polynomial."""
    coset = [exponent]
    while (doubled := 2 * coset[-1] % order) != exponent:
        coset.append(doubled)
    return coset


def minimal_polynomial(field: Field, exponent: int) -> int:
    roots = conjugates(exponent, field.order)
    highest_first = np.zeros(len(roots) + 1, np.uint16)
    highest_first[0] = 1
    for root in roots:
        highest_first[1:] ^= field.exp[field.log[highest_first[:-1]] + root]
    return sum(bit << power for power, bit in enumerate(highest_first[::-1].tolist()))

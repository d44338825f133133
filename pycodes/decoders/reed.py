"""Reed's majority-logic decoding of Reed-Muller codes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._backend.layout import Bits, Status
from .._backend.plans.decoders import DecoderPlan, Reed
from .builtin import FamilyDecoder
from .majority import vote_on

if TYPE_CHECKING:
    from ..codes.base import Code


class ReedMuller(NamedTuple):
    r: int
    m: int
    monomials: tuple[int, ...]
    """The variables of each row of G, as masks."""


class ReedDecoder(FamilyDecoder):
    """Votes on each coefficient of a `ReedMullerCode`, highest degree first. A tied vote fails.

    It corrects every pattern of up to `radius` errors, and some heavier ones.

    >>> decoder = pc.ReedDecoder(pc.ReedMullerCode(1, 3))
    >>> decoder.decode("01010111"), decoder.correct("01010110").status.name
    ('0100', 'FAILED')
    """

    radius: int

    def __init__(self, code: Code) -> None:
        self._order = self._family_of(code, ReedMuller, "a ReedMullerCode")
        self._publish(radius=((1 << self._order.m - self._order.r) - 1) // 2)
        self._define(code=code)

    def _family_plan(self) -> DecoderPlan:
        return Reed(self._root._maps, True, np.array(self._order.monomials, np.uint32))

    def _working(self, received: Bits, errors: Bits, status: Status) -> dict[str, Any]:
        r, m, monomials = self._order
        rest, positions = self._lengthened(received), np.arange(1 << m)
        votes = []
        for degree in range(r, -1, -1):
            word = rest.copy()
            for monomial in (mask for mask in monomials if mask.bit_count() == degree):
                subcubes = np.unique(positions & ~monomial, return_inverse=True)[1]
                ballots = (np.bincount(subcubes, word) % 2).astype(np.uint8)
                name = " ".join(f"x{i}" for i in range(m) if monomial >> i & 1) or "constant"
                votes.append(vote_on(name, ballots))
                if votes[-1].result is None:
                    return {"votes": tuple(votes)}
                rest[positions & monomial == monomial] ^= votes[-1].result
        return {"votes": tuple(votes)}

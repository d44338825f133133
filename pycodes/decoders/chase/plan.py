"""Chase's second algorithm, as the kernels run it, and in NumPy round any decoder."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ..._backend.layout import Array, Bits, Slots, Status, nonzero_rows, to_bits, to_slots
from ..._backend.llrs import LARGEST_LLR, LLRs, signs
from ..._backend.plans import DecoderPlan, SoftDecoderPlan, with_status
from ..._backend.python.maps import apply
from ..reliability import ranked_positions, reliabilities

HardDecoder = Callable[[Slots], tuple[Slots, Array]]

BITS_AT_ONCE = 1 << 20
NO_CANDIDATE = np.iinfo(np.int64).max
"""The cost of a test pattern that gives no candidate."""


def candidates(llrs: LLRs, flips: int, correct: HardDecoder) -> Iterator[tuple[Bits, Array]]:
    """For batches of the test patterns in order, the signs that each word's candidates change, by
    word, pattern and position, and their costs."""
    (count, n), step = llrs.shape, max(1, BITS_AT_ONCE // llrs.size)
    hard, costs = (llrs < 0).astype(np.uint8)[:, None], reliabilities(llrs)[:, None]
    weakest = ranked_positions(llrs)[:, None, :flips]
    for first in range(0, 1 << flips, step):
        patterns = np.arange(first, min(first + step, 1 << flips))
        flipped = np.zeros((count, len(patterns), n), np.uint8)
        np.put_along_axis(flipped, weakest, patterns[:, None] >> np.arange(flips) & 1, axis=2)
        found, status = correct(to_slots((hard ^ flipped).reshape(-1, n)))
        changes = to_bits(found, n).reshape(flipped.shape) ^ hard
        paid = changes * costs
        is_void = (status.reshape(count, -1) == Status.FAILED) | (paid == LARGEST_LLR).any(axis=2)
        yield changes, np.where(is_void, NO_CANDIDATE, paid.sum(axis=2))


def _cheapest(llrs: LLRs, flips: int, correct: HardDecoder) -> tuple[Bits, Array, Array]:
    """For each word: the signs that its winner changes, whether it has none, and any tie."""
    best, least = np.zeros(llrs.shape, np.uint8), np.full(len(llrs), NO_CANDIDATE)
    tied = np.zeros(len(llrs), bool)
    for changes, costs in candidates(llrs, flips, correct):
        better = np.flatnonzero(costs.min(axis=1) < least)
        winners = costs[better].argmin(axis=1)
        best[better], least[better] = changes[better, winners], costs[better, winners]
        tied[better] = False
        tied |= ((costs == least[:, None]) & (changes != best[:, None]).any(axis=2)).any(axis=1)
    return best, least == NO_CANDIDATE, tied


def chase(llrs: LLRs, is_damaged: Array, flips: int, correct: HardDecoder) -> tuple[Slots, Array]:
    """The codeword and the status of each word. It tries every pattern on every damaged word."""
    words, errors = signs(llrs), np.zeros(llrs.shape, np.uint8)
    failed, tied = np.zeros((2, len(llrs)), bool)
    damaged, step = np.flatnonzero(is_damaged), max(1, (BITS_AT_ONCE >> flips) // llrs.shape[1])
    for first in range(0, len(damaged), step):
        some = damaged[first : first + step]
        errors[some], failed[some], tied[some] = _cheapest(llrs[some], flips, correct)
    return with_status(words, words ^ to_slots(errors), failed, tied)


@dataclass(frozen=True, eq=False)
class ChasePlan(SoftDecoderPlan):
    """Bit i of a test pattern flips the sign of rank i. A candidate costs the reliabilities of the
    signs that it changes, and does not count if one of them is LARGEST_LLR. The cheapest wins.
    Among equals the word is ambiguous, and the winner is the one from the lowest pattern.

    The last three fields let C skip patterns, and change no answer.
    """

    kernel = "chase"
    mostly_scalar = True

    inner: DecoderPlan
    flips: int
    radius: int
    """The inner decoder corrects every pattern of up to this many errors."""
    is_bounded: bool
    """Whether it corrects no other pattern."""
    distance: int
    """A lower bound on the code's distance."""

    @property
    def correcting_cost(self) -> float:
        return 100 + 4 * self.n + (self.inner.cost + 20) * (1 << self.flips)

    def correct_llrs(self, llrs: LLRs) -> tuple[Slots, Array]:
        is_damaged = nonzero_rows(apply(self.maps.checker, signs(llrs)))
        return chase(llrs, is_damaged, self.flips, self.inner.correct)

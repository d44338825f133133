"""Decoding of a code that has an offset by a decoder of the code without it."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass

import numpy as np

from .._backend.layout import Array, Bits, Slots, Status, slot_for, to_slots
from .._backend.llrs import LLRs, signs
from .._backend.plans import DecoderPlan, RunsInnerPlan, Signal, SoftDecoderPlan, with_status
from .._support.objects import lazy
from ..structure import LinearStructure
from .bch.plan import BCHPlan
from .table.plans import CosetTablePlan, DetectPlan, LeaderTablePlan

BYTES_AT_ONCE = 2048
"""The kernel adds this many bytes of repeated offsets in one call."""

SYNDROME_PLANS = (BCHPlan, CosetTablePlan, DetectPlan, LeaderTablePlan)
"""These know a word only by its syndrome, so maps that include the offset are all they need."""


@dataclass(frozen=True, eq=False)
class OffsetPlan(DecoderPlan):
    kernel = "offset"

    inner: DecoderPlan
    word: Bits

    @property
    def mostly_scalar(self) -> bool:
        return self.inner.mostly_scalar

    @property
    def copies(self) -> int:
        return max(1, BYTES_AT_ONCE // slot_for(self.n))

    @lazy
    def offsets(self) -> Slots:
        return np.repeat(to_slots(self.word[None]), self.copies, axis=0)

    @lazy
    def cost(self) -> float:
        return self.inner.cost + self.n / 128

    def correct(self, words: Slots) -> tuple[Slots, Array]:
        codewords, status = self.inner.correct(words ^ self.offsets[0])
        return codewords ^ self.offsets[0], status


@dataclass(frozen=True, eq=False)
class SoftOffsetPlan(RunsInnerPlan, SoftDecoderPlan):
    kernel = "soft_offset"

    inner: DecoderPlan
    word: Bits

    @lazy
    def offset(self) -> Slots:
        return to_slots(self.word[None])

    @lazy
    def factors(self) -> LLRs:
        return 1 - 2 * self.word.astype(np.int16)

    @property
    def in_parts(self) -> bool:
        """Whether a failed word keeps the corrections of the parts that did not fail."""
        return self.inner.kernel == "interleaved"

    @lazy
    def cost(self) -> float:
        return self.inner.cost + 10 + self.n / 8

    def correct_llrs(self, llrs: LLRs) -> tuple[Slots, Array]:
        """An erasure reads as 0 with the offset and without it, so the inner decoder does not know
        whether the signs as received were a codeword."""
        found, inner_status = self.inner.correct_llrs(llrs * self.factors)
        failed = None if self.in_parts else inner_status == Status.FAILED
        codewords, status = with_status(signs(llrs), found ^ self.offset, failed)
        return codewords, np.where(inner_status >= Status.AMBIGUOUS, inner_status, status)


def llrs_without_offset(code: LinearStructure, llrs: Array) -> Array:
    """Rows of LLRs as they are for `code.without_offset`. Doing it twice restores them."""
    return llrs if code.offset is None else np.where(code.offset.word, -llrs, llrs)


def with_offset(plan: DecoderPlan, code: LinearStructure) -> DecoderPlan:
    """The plan for a code, from one for `code.without_offset`."""
    if code.offset is None:
        return plan
    if isinstance(plan, SYNDROME_PLANS):
        return dataclasses.replace(plan, maps=code.maps)
    if plan.takes == Signal.LLRS:
        return SoftOffsetPlan(code.maps, plan.can_fail, plan, code.offset.word)
    return OffsetPlan(code.maps, plan.can_fail, plan, code.offset.word)

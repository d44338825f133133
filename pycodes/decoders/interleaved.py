"""Decoding of interleaved codes, part by part."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._backend.layout import (
    Array,
    Bits,
    Slots,
    Status,
    to_bits,
    to_slots,
)
from .._backend.llrs import LLRs
from .._backend.plans import DecoderPlan, RunsInnerPlan, Signal
from .._backend.python.maps import join, split
from .._support.checks import require_bool
from .._support.errors import InputError
from ..structure import CodeLike, LinearStructure
from ..words.bits import bits_to_text, bits_to_texts
from .builtin import BuiltInDecoder, BuiltInEngine, built_in_engine_of
from .engine import Description, Engine
from .family import FamilyEngine, family_of, root_of
from .lifted import lifted_llrs, lifted_plan
from .offset import llrs_without_offset, with_offset


class Interleaving(NamedTuple):
    inner_decoder: Callable[[], BuiltInDecoder]
    """It is called only when needed, since the inner code may be too large for any decoder."""
    inner_soft_decoder: Callable[[], BuiltInDecoder]
    depth: int


def interleaved_form(code: CodeLike) -> LinearStructure | None:
    """The code's root, as an interleaved code or a permutation of one, if it has that form."""
    root = root_of(code)
    if root is None or isinstance(root.family, Interleaving):
        return root
    return None if root.as_interleaved is None else root.as_interleaved()


class InterleavedDecoder(BuiltInDecoder):
    """Gives each part to the inner code's own decoder, or with `soft` to its soft decoder.

    If one part fails, the word has FAILED, but the other parts keep their corrections.
    """

    def __init__(self, code: CodeLike, soft: bool = False) -> None:
        if require_bool("soft", soft):
            self._use(SoftInterleavedEngine(code), soft=True)
        else:
            self._use(InterleavedEngine(code))


class InterleavedEngine(FamilyEngine):
    def __init__(self, code: CodeLike) -> None:
        family = family_of(code, Interleaving, "InterleavedDecoder needs an interleaved code")
        self._inner, self._depth = built_in_engine_of(family.inner_decoder()), family.depth
        super().__init__(code, self._inner.radius)
        if not self.origin.only_moves_bits:
            raise InputError(f"InterleavedDecoder needs whole parts, which {code!r} does not have")

    @property
    def description(self) -> Description:
        return self._inner.description._replace(key="InterleavedDecoder")

    def root_plan(self) -> DecoderPlan:
        return self._over(self._inner.kernel_plan)

    def _over(self, inner: DecoderPlan) -> DecoderPlan:
        return InterleavedPlan(self.root.maps, inner.can_fail, inner, self._depth)

    def build_erasures_plan(self) -> DecoderPlan:
        if self.is_derived:
            return super().build_erasures_plan()
        return with_offset(self._over(self._inner.erasures_plan), self._with_offset)

    def root_parts(self) -> Array:
        inner = self._inner.parts()
        if inner is None:
            inner = np.zeros(self._inner.code.n, np.int64)
        parts: Array = inner[:, None] * self._depth + np.arange(self._depth)
        return parts.reshape(-1)

    def identical_parts(self) -> tuple[Engine, int] | None:
        return None if self.is_derived else (self._inner, self._depth)

    def for_derived(self, code: CodeLike) -> BuiltInDecoder | None:
        # Part by part, a word would fail if its nearest codeword had a one where none may be.
        is_whole = code.n == self.code.n
        return InterleavedDecoder(code) if is_whole or self.radius is not None else None

    def guaranteed(self) -> int:
        return self._inner.guaranteed()

    def working(self, received: Bits, errors: Bits, status: Status) -> dict[str, Any]:
        parts = self.lengthened(received).reshape(-1, self._depth).T
        return _part_notes(parts, *self._inner.correct(to_slots(parts)))


class SoftInterleavedEngine(BuiltInEngine):
    def __init__(self, code: CodeLike) -> None:
        if (form := interleaved_form(code)) is None:
            raise InputError(f"InterleavedDecoder needs an interleaved code, not {code!r}")
        super().__init__(code, None)
        self._form, family = form, form.origin().root.family
        assert isinstance(family, Interleaving)
        self._inner, self._depth = built_in_engine_of(family.inner_soft_decoder()), family.depth
        self._linear = self.structure.as_linear("this decoder")

    @property
    def description(self) -> Description:
        inner = self._inner.description
        return Description("InterleavedDecoder", {"each": self._inner.name()}, inner.takes)

    def _over(self, inner: DecoderPlan) -> DecoderPlan:
        plan = InterleavedPlan(self._form.origin().root.maps, inner.can_fail, inner, self._depth)
        return lifted_plan(self._linear, lifted_plan(self._form, plan))

    def build_plan(self) -> DecoderPlan:
        return self._over(self._inner.kernel_plan)

    def build_erasures_plan(self) -> DecoderPlan:
        return self._over(self._inner.erasures_plan)

    def identical_parts(self) -> tuple[Engine, int] | None:
        return None if self._linear.without_offset.derivation else (self._inner, self._depth)

    def guaranteed(self) -> int:
        return 0 if self._linear.without_offset.derivation else self._inner.guaranteed()

    def soft_working(self, llrs: LLRs, errors: Bits, status: Status) -> dict[str, Any]:
        llrs = llrs_without_offset(self._linear, llrs)
        of_root = lifted_llrs(self._linear.origin(), llrs[None])
        parts = lifted_llrs(self._form.origin(), of_root).reshape(-1, self._depth).T
        answers = self._inner.kernel_plan.correct_llrs(np.ascontiguousarray(parts))
        return _part_notes((parts < 0).astype(np.uint8), *answers)


def _part_notes(parts: Bits, codewords: Slots, status: Array) -> dict[str, Any]:
    after = bits_to_texts(to_bits(codewords, parts.shape[1]))
    notes = (
        (f"part {i}", f"{bits_to_text(part)} -> {after[i]} {Status(status[i]).name}")
        for i, part in enumerate(parts)
    )
    return {"notes": tuple(notes)}


@dataclass(frozen=True, eq=False)
class InterleavedPlan(RunsInnerPlan, DecoderPlan):
    kernel = "interleaved"

    inner: DecoderPlan
    depth: int

    @property
    def takes(self) -> Signal:
        return self.inner.takes

    @property
    def is_soft(self) -> bool:
        return self.takes == Signal.LLRS

    @property
    def tile_words(self) -> int:
        return -(-self.inner.tile_words // self.depth)

    @property
    def correcting_cost(self) -> float:
        return self.depth * self.inner.cost + 2 * self.n

    def _joined(self, parts: Slots, status: Array) -> tuple[Slots, Array]:
        worst = status.reshape(-1, self.depth).max(axis=1)
        return join(parts, self.inner.n, self.depth, True), worst

    def correct(self, words: Slots) -> tuple[Slots, Array]:
        return self._joined(*self.inner.correct(split(words, self.inner.n, self.depth, True)))

    def correct_llrs(self, llrs: LLRs) -> tuple[Slots, Array]:
        parts = llrs.reshape(len(llrs), self.inner.n, self.depth).transpose(0, 2, 1)
        return self._joined(*self.inner.correct_llrs(parts.reshape(-1, self.inner.n)))

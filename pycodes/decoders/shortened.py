"""Decoding of a shortened or permuted code by the decoder of the code that it comes from."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._backend.layout import (
    Array,
    Slots,
    Status,
    nonzero_rows,
    to_bits,
    to_slots,
)
from .._backend.maps import Map
from .._backend.plans import CodeMaps, DecoderPlan
from .._backend.python.maps import apply
from ..gf2._maps import (
    insertion_map,
    selection_map,
)
from ..structure import Derivation


@dataclass(frozen=True, eq=False)
class ShortenedPlan(DecoderPlan):
    """`lengthen` puts the zeros back; `kept` and `removed` pick the two pieces of a long word.

    A word, or a part of an interleaved one, fails if it is given a one at a removed position.
    """

    kernel = "shortened"

    inner: DecoderPlan
    lengthen: Map
    kept: Map
    removed: Map
    kept_parts: Array | None
    removed_parts: Array | None
    """If the longer code is interleaved, these give the part of each kept or removed position."""

    @property
    def mostly_scalar(self) -> bool:
        return self.inner.mostly_scalar

    @property
    def correcting_cost(self) -> float:
        return self.inner.cost + self.lengthen.cost + self.kept.cost + self.removed.cost

    def correct(self, words: Slots) -> tuple[Slots, Array]:
        long_words, status = self.inner.correct(apply(self.lengthen, words))
        removed, errors = apply(self.removed, long_words), apply(self.kept, long_words) ^ words
        failed = nonzero_rows(removed)
        if self.removed_parts is None:
            errors[failed] = 0
        else:
            rows, places = np.nonzero(to_bits(removed, len(self.removed_parts)))
            failed_parts = np.zeros((len(words), self.inner.n), bool)
            failed_parts[rows, self.removed_parts[places]] = True
            errors &= to_slots(~failed_parts[:, self.kept_parts])
        status[failed] = Status.FAILED
        return words ^ errors, status


def shortened_plan(
    maps: CodeMaps, origin: Derivation, inner: DecoderPlan, parts: Array | None
) -> ShortenedPlan:
    """`parts` are those of the longer code, if it is decoded in parts."""
    n, kept, removed = origin.root.n, origin.sources, origin.zeros
    return ShortenedPlan(
        maps,
        can_fail=inner.can_fail or len(removed) > 0,
        inner=inner,
        lengthen=insertion_map(n, kept),
        kept=selection_map(n, kept),
        removed=selection_map(n, removed),
        kept_parts=None if parts is None else parts[kept].astype(np.uint32),
        removed_parts=None if parts is None else parts[removed].astype(np.uint32),
    )

"""Bounded-distance decoding of a punctured or extended code by the decoder of its root."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._backend.layout import (
    Array,
    Slots,
    as_integers,
    nonzero_rows,
    row_weights,
    to_slots,
)
from .._backend.maps import CopiedRuns, Map
from .._backend.plans import CodeMaps, DecoderPlan, with_status
from .._backend.python.maps import apply
from ..gf2._maps import (
    as_matrix_if_short,
    matrix_map,
    runs_between,
)
from ..gf2._matrices import transposed
from ..structure import Derivation

LONGEST_FLAT_WORD = 512


@dataclass(frozen=True, eq=False)
class DerivedPlan(DecoderPlan):
    """It decodes the root's word with zeros at the punctured positions, and then with ones.

    One of the two has at most half of those e positions wrong, so a root that corrects t errors
    finds any codeword within t - e // 2. An answer is taken only if it is a codeword of this code
    within `radius`, and there is at most one such.
    """

    kernel = "derived"

    inner: DecoderPlan
    lengthen: Map
    erased: Slots | None
    """A word of the root with ones at the punctured positions, if there are any."""
    project: Map
    """It takes a codeword of the root to this code's word."""
    radius: int

    @property
    def mostly_scalar(self) -> bool:
        return self.inner.mostly_scalar

    @property
    def correcting_cost(self) -> float:
        each = self.inner.cost + self.project.cost + self.maps.checker.cost + 4
        return self.lengthen.cost + (each if self.erased is None else 2 * each)

    def correct(self, words: Slots) -> tuple[Slots, Array]:
        trials = [apply(self.lengthen, words)]
        if self.erased is not None:
            trials.append(trials[0] ^ self.erased)
        codewords, failed = words.copy(), np.ones(len(words), bool)
        for trial in trials:
            found = apply(self.project, self.inner.correct(trial)[0])
            is_near = row_weights(as_integers(found ^ words)) <= self.radius
            fits = is_near & ~nonzero_rows(apply(self.maps.checker, found))
            codewords[fits], failed[fits] = found[fits], False
        return with_status(words, codewords, failed)


def projection(origin: Derivation) -> CopiedRuns:
    """The map that takes a codeword of the root to the derived code's word."""
    sources = origin.sources
    copied, added = np.flatnonzero(sources >= 0), np.flatnonzero(sources < 0)
    return CopiedRuns(
        origin.root.n,
        len(sources),
        runs_between(sources[copied], copied),
        matrix_map(transposed(origin.added)) if len(added) else None,
        runs_between(np.arange(len(added)), added),
    )


def derived_plan(
    maps: CodeMaps, origin: Derivation, inner: DecoderPlan, radius: int
) -> DerivedPlan:
    length, sources = origin.root.n, origin.sources
    copied = np.flatnonzero(sources >= 0)
    lengthen = CopiedRuns(len(sources), length, runs_between(copied, sources[copied]))
    erased = np.zeros((1, length), np.uint8)
    erased[0, origin.erased] = 1
    # A few long runs are copied faster than a matrix is applied.
    longest = LONGEST_FLAT_WORD if len(lengthen.runs) > 8 else 64
    return DerivedPlan(
        maps,
        can_fail=True,
        inner=inner,
        lengthen=as_matrix_if_short(lengthen, longest),
        erased=to_slots(erased) if erased.any() else None,
        project=as_matrix_if_short(projection(origin), longest),
        radius=radius,
    )

"""The search over information sets, as the kernels run it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..._backend.layout import (
    Array,
    Bits,
    Limbs,
    Slots,
    row_weights,
    slots_to_limbs,
    to_bits,
    to_limbs,
    to_slots,
)
from ..._backend.maps import Map, Matrix
from ..._backend.plans import DecoderPlan, with_status
from ..._backend.python.maps import apply
from ...analysis.information_sets import InformationSet
from ...gf2._maps import apply_map, constant_of, unit_words
from ...structure import LinearStructure
from ...words.combinations import positions_of_weight
from .schedule import Stage, stage_work

MOST_PAIR_LIMBS = 1 << 19
"""The sums of all pairs of rows are listed if those of all the sets fit in this many limbs."""

COMPARISONS_AT_ONCE = 1 << 18


def _syndrome_map(code: LinearStructure, first: InformationSet) -> Map:
    """It gives the ones of the error pattern that has none on this information set."""
    n, checks = code.n, code.n - code.k
    rows = np.zeros((n, first.checks.shape[1]), np.uint64)
    rows[first.positions] = first.checks
    rows[first.check_positions] = slots_to_limbs(unit_words(checks, np.arange(checks)))
    offset = apply_map(Matrix(n, checks, rows), constant_of(code.maps.encoder))
    return Matrix(n, checks, rows, slots_to_limbs(offset))


def information_set_plan(
    code: LinearStructure,
    sets: Sequence[InformationSet],
    stages: Sequence[Stage],
    radius: int,
    unique_radius: int,
) -> InformationSetPlan:
    orders = np.array([np.append(found.positions, found.check_positions) for found in sets])
    rows, pairs = np.array([found.checks for found in sets]), None
    has_pairs = any(stage.weight >= 2 for stage in stages)
    if has_pairs and len(sets) * math.comb(code.k, 2) * rows.shape[2] <= MOST_PAIR_LIMBS:
        first, second = np.triu_indices(code.k, 1)
        pairs = rows[:, first] ^ rows[:, second]
    return InformationSetPlan(
        code.maps,
        can_fail=radius < code.n - code.k,
        start=_syndrome_map(code, sets[0]),
        orders=orders.astype(np.uint32),
        places=np.argsort(orders, axis=1).astype(np.uint32),
        rows=rows,
        pairs=pairs,
        stages=np.array(stages, np.uint32),
        radius=radius,
        unique_radius=unique_radius,
    )


@dataclass(frozen=True, eq=False)
class InformationSetPlan(DecoderPlan):
    """It keeps the lightest pattern that it has seen, and among equals the smallest as a string.

    It stops after a stage whose bound is above that weight or above the radius, since then it has
    seen every pattern that matters. It also stops at a pattern within `unique_radius`, which no
    other can match. So the answer does not depend on the order of the patterns within a stage.
    """

    kernel = "information_set"
    mostly_scalar = True

    start: Map
    orders: Array
    """For each set: its k positions, and then the other positions."""
    places: Array
    """For each set: where each position stands in its order."""
    rows: Limbs
    """For each set, and each of its positions: the other ones of the codeword with a one there."""
    pairs: Limbs | None
    """For each set: the sums of two rows, ordered by the first and then by the second."""
    stages: Array
    radius: int
    unique_radius: int

    @property
    def stage_count(self) -> int:
        return len(self.stages)

    @property
    def correcting_cost(self) -> float:
        return sum(stage_work(self.n, self.k, weight) for weight in self.stages[:, 1].tolist()) / 2

    def correct(self, words: Slots) -> tuple[Slots, Array]:
        best = np.zeros((len(words), self.n), np.uint8)
        best[:, self.orders[0, self.k :]] = to_bits(apply(self.start, words), self.n - self.k)
        weights, tied = best.sum(axis=1, dtype=np.int64), np.zeros(len(words), bool)
        active = np.flatnonzero(weights > self.unique_radius)
        for index, weight, bound in self.stages.tolist():
            if not len(active):
                break
            self._run_stage(index, weight, active, best, weights, tied)
            left = weights[active]
            active = active[(np.minimum(left, self.radius) >= bound) & (left > self.unique_radius)]
        return with_status(words, words ^ to_slots(best), weights > self.radius, tied)

    def _run_stage(
        self, index: int, weight: int, active: Array, best: Bits, weights: Array, tied: Array
    ) -> None:
        rows, checks = self.rows[index], self.n - self.k
        positions, others = self.orders[index, : self.k], self.orders[index, self.k :]
        # The best pattern so far has the word's syndrome. Adding a codeword clears it on the set.
        cleared = apply(Matrix(self.k, checks, rows), to_slots(best[active][:, positions]))
        syndromes = slots_to_limbs(cleared) ^ to_limbs(best[active][:, others])
        if checks <= 32:
            rows, syndromes = rows.astype(np.uint32), syndromes.astype(np.uint32)
        for ones in positions_of_weight(self.k, weight):
            sums = np.zeros((len(ones), rows.shape[1]), rows.dtype)
            for column in ones.T:
                sums ^= rows.take(column, axis=0)
            step = max(1, COMPARISONS_AT_ONCE // sums.size)
            for first in range(0, len(active), step):
                some, rests = (
                    active[first : first + step],
                    syndromes[first : first + step, None] ^ sums,
                )
                counts = np.bitwise_count(rests[..., 0]) if checks <= 64 else row_weights(rests)
                least = weight + counts.min(axis=1).astype(np.int64)
                for i in np.flatnonzero(least <= np.minimum(weights[some], self.radius)):
                    for choice in np.flatnonzero(counts[i] == int(least[i]) - weight):
                        pattern, word = np.zeros(self.n, np.uint8), some[i]
                        pattern[positions[ones[choice]]] = 1
                        pattern[others] = to_bits(rests[i, choice][None], checks)[0]
                        if least[i] < weights[word]:
                            best[word], weights[word], tied[word] = pattern, least[i], False
                        elif (new := pattern.tobytes()) != (old := best[word].tobytes()):
                            tied[word] = True
                            best[word] = pattern if new < old else best[word]

"""The ways to hold a table of error patterns, from the fastest to the smallest."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..._backend.cosets import FIRST_MASK, TIED, UNSET
from ..._backend.layout import (
    Array,
    Slots,
    Status,
    as_integers,
    nonzero_rows,
    slot_for,
)
from ..._backend.plans import CodeMaps, DecoderPlan, with_status
from ..._backend.python.maps import apply
from ...analysis.cosets import (
    CosetTable,
)
from ...gf2._maps import (
    apply_map,
    constant_of,
)

LARGEST_LEADER_TABLE = 1 << 25
"""Past this many bytes, leaders are followed through the table of cosets, a bit at a time."""

LONG_WORD_SHARE = 256
"""Words past 64 bits get a table this many times smaller, since their leaders are mostly zeros."""


@dataclass(frozen=True, eq=False)
class DetectPlan(DecoderPlan):
    """The plan that fails on every word but a codeword."""

    kernel = "detect"

    def correct(self, words: Slots) -> tuple[Slots, Array]:
        return with_status(words, words, failed=nonzero_rows(apply(self.maps.checker, words)))


@dataclass(frozen=True, eq=False)
class LeaderTablePlan(DecoderPlan):
    """A table of each syndrome's leader (zero if it fails), status, and leader's message."""

    kernel = "leader_table"

    leaders: Slots
    status: Array
    fixes: Slots

    @property
    def correcting_cost(self) -> float:
        return 2 + self.n / 16 + min(40, self.leaders.nbytes >> 19)

    def correct(self, words: Slots) -> tuple[Slots, Array]:
        syndromes = as_integers(apply(self.maps.checker, words))[:, 0]
        return words ^ self.leaders.take(syndromes, axis=0), self.status.take(syndromes)


@dataclass(frozen=True, eq=False)
class CosetTablePlan(DecoderPlan):
    """The entries of a `CosetTable`, and the columns of H with which to follow them."""

    kernel = "coset_table"
    mostly_scalar = True

    cosets: Array
    columns: Array

    @property
    def correcting_cost(self) -> float:
        return 20 + self.n / 16 + min(600, self.cosets.nbytes >> 16)

    def correct(self, words: Slots) -> tuple[Slots, Array]:
        syndromes = as_integers(apply(self.maps.checker, words))[:, 0].astype(np.uint32)
        entries = self.cosets[syndromes]
        failed = entries == UNSET
        syndromes[failed] = 0
        codewords = words.copy()
        while len(rows := np.flatnonzero(syndromes)):
            first = self.cosets[syndromes[rows]] & FIRST_MASK
            codewords[rows, first >> 3] ^= (1 << (first & 7)).astype(np.uint8)
            syndromes[rows] ^= self.columns[first]
        return with_status(words, codewords, failed, tied=entries & TIED != 0)


def table_plan(
    maps: CodeMaps, table: CosetTable, radius: int | None = None, leaders: Slots | None = None
) -> DecoderPlan:
    """`leaders` are the user's, by syndrome, and go with a complete table that `radius` cuts."""
    n, can_fail = table.n, not table.complete
    largest = LARGEST_LEADER_TABLE if n <= 64 else LARGEST_LEADER_TABLE // LONG_WORD_SHARE
    if leaders is None and len(table.entries) * slot_for(n) > largest:
        return CosetTablePlan(maps, can_fail, table.entries, table.columns)
    leaders = table.leaders() if leaders is None else leaders
    status = np.where(table.tied(slice(None)), Status.AMBIGUOUS, Status.CORRECTED).astype(np.uint8)
    status[0] = Status.CLEAN
    failed = table.entries == UNSET if radius is None else table.weights(slice(None)) > radius
    status[failed], leaders[failed] = Status.FAILED, 0
    fixes = apply_map(maps.reader, leaders) ^ constant_of(maps.reader)
    return LeaderTablePlan(maps, bool(failed.any()), leaders, status, fixes)

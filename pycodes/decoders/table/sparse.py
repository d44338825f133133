"""A table that holds only the chosen error patterns, so that n - k can be any size.

A pattern's key is its syndrome. A syndrome of more than 64 bits is first reduced to 64 by a linear
hash, which is chosen so that no two syndromes of the table collide. A received word may still hash
to the key of another syndrome, so then each corrected word is checked as well.
"""

from __future__ import annotations

import hashlib
import itertools
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..._backend.layout import (
    Array,
    Limbs,
    Slots,
    Status,
    as_integers,
    nonzero_rows,
    slot_for,
    slots_to_limbs,
    to_bits,
)
from ..._backend.maps import Map, Matrix
from ..._backend.plans import DecoderPlan, with_status
from ..._backend.python.maps import apply
from ..._support.checks import WORK_LIMIT, check_limit, check_memory, short_repr
from ..._support.errors import InputError
from ...gf2._maps import apply_map, constant_of, rows_of
from ...structure import LinearStructure
from ...words.bits import bits_to_text
from ...words.combinations import positions_to_slots

SPREAD = np.uint64(0x9E3779B97F4A7C15)
"""Multiplying by this odd number permutes the keys, and spreads them evenly over the buckets."""

BYTES_PER_PATTERN = 48
"""What building takes for each pattern, apart from its positions."""

CACHED_BUCKETS = 1 << 15
"""A small table gets up to this many buckets, so that few of them hold two keys."""


def check_sparse_size(
    code: LinearStructure, count: int, weight: int, limit: int, instead: str
) -> None:
    job = f"A table of error patterns for n = {code.n}"
    check_limit(job, count, limit, "patterns", instead)
    check_limit(job, count, 1 << 31, "patterns", instead, keyword=None)
    check_limit(job, int(code.n * code.maps.checker.cost), WORK_LIMIT, "steps", keyword=None)
    check_memory(job, count * (BYTES_PER_PATTERN + 8 * weight) + code.n * slot_for(code.n - code.k))


def padded_positions(batches: Iterable[Array], count: int, weight: int, n: int) -> Array:
    """One array from batches of positions. The position n pads a lighter pattern."""
    ones, filled = np.full((count, max(1, weight)), n, np.uint32), 0
    for batch in batches:
        ones[filled : filled + len(batch), : batch.shape[1]] = batch
        filled += len(batch)
    return ones[:filled]


def _sums(columns: Limbs, ones: Array) -> Limbs:
    padded = np.concatenate([columns, np.zeros_like(columns[:1])])
    total: Limbs = padded.take(ones[:, 0], axis=0)
    for positions in ones.T[1:]:
        total ^= padded.take(positions, axis=0)
    return total


def _hasher(checker: Map, columns: Slots, attempt: int) -> Matrix:
    data = hashlib.shake_256(f"pycodes syndrome hash {attempt}".encode()).digest(
        8 * checker.out_bits
    )
    mixer = Matrix(checker.out_bits, 64, np.frombuffer(data, np.uint64).reshape(-1, 1))
    rows, constant = (slots_to_limbs(apply_map(mixer, s)) for s in (columns, constant_of(checker)))
    return Matrix(checker.in_bits, 64, rows, constant)


class PatternTable:
    """Patterns by their syndromes. Of those that share one, the first that is listed leads.

    `ones` holds the positions of each pattern, padded with n, and starts with the zero pattern.
    """

    def __init__(self, code: LinearStructure, ones: Array) -> None:
        self._code, checker = code, code.maps.checker
        columns = rows_of(checker)
        self._columns = slots_to_limbs(columns)
        for attempt in itertools.count():
            self._hasher = checker if checker.out_bits <= 64 else _hasher(checker, columns, attempt)
            self._key_columns = slots_to_limbs(rows_of(self._hasher))
            keys = _sums(self._key_columns, ones)[:, 0] * SPREAD
            order = np.argsort(keys)
            keys = keys[order]
            starts = np.flatnonzero(np.append(True, keys[1:] != keys[:-1]))
            first = np.minimum.reduceat(order, starts)
            leads = np.repeat(first, np.diff(starts, append=len(keys)))
            others, leads = order[leads != order], leads[leads != order]
            if self._hasher is checker or self._same_syndromes(ones[others], ones[leads]):
                break
        weights = np.count_nonzero(ones < code.n, axis=1)
        tied = np.zeros(len(ones), bool)
        tied[leads[weights[others] == weights[leads]]] = True
        self._keys, self._ones, self._weights = keys[starts], ones[first], weights[first]
        self._status = np.where(tied[first], Status.AMBIGUOUS, Status.CORRECTED).astype(np.uint8)
        self.counts: list[int] = np.bincount(self._weights).tolist()
        """How many leaders have each weight."""
        self.clash: tuple[str, str] | None = None
        """Two patterns that share a syndrome, if any do."""
        if len(others):
            earliest = np.argmin(others)
            self.clash = self._text(ones[leads[earliest]]), self._text(ones[others[earliest]])

    def _same_syndromes(self, first: Array, second: Array) -> bool:
        step = max(1, (1 << 20) // self._columns.shape[1])
        both = (
            np.hstack([first[i : i + step], second[i : i + step]])
            for i in range(0, len(first), step)
        )
        return not any(_sums(self._columns, ones).any() for ones in both)

    def _text(self, ones: Array) -> str:
        n = self._code.n
        if n > 128:
            return f"the pattern with ones at {short_repr(ones[ones < n].tolist())}"
        return bits_to_text(to_bits(positions_to_slots(ones[None], n), n))

    def prefer(self, ones: Array) -> None:
        """Let these patterns lead their cosets. One whose coset is not in the table is ignored."""
        n, keys = self._code.n, _sums(self._key_columns, ones)[:, 0] * SPREAD
        places, seen = (
            np.minimum(np.searchsorted(self._keys, keys), len(self._keys) - 1),
            dict[int, int](),
        )
        for i, (place, pattern) in enumerate(zip(places.tolist(), ones, strict=True)):
            if not self._same_syndromes(pattern[None], self._ones[place][None]):
                continue
            if (earlier := seen.setdefault(place, i)) != i:
                raise InputError(
                    f"leaders[{earlier}] and leaders[{i}] are in the same coset: "
                    f"{self._text(ones[earlier])} and {self._text(pattern)}"
                )
            if (weight := np.count_nonzero(pattern < n)) > self._weights[place]:
                raise InputError(
                    f"leaders[{i}] is {self._text(pattern)}, but its coset holds the lighter "
                    f"{self._text(self._ones[place])}"
                )
            self._ones[place, :weight] = pattern[:weight]

    def plan(self) -> DecoderPlan:
        code, count = self._code, len(self._keys)
        bits = max(count, min(8 * count, CACHED_BUCKETS)).bit_length()
        in_bucket = np.bincount((self._keys >> 64 - bits).astype(np.int64), minlength=1 << bits)
        # Short words are stored whole, which saves a loop over their ones.
        is_short = slot_for(code.n) <= max(16, self._ones[0].nbytes)
        return PatternTablePlan(
            code.maps,
            can_fail=count < 1 << code.n - code.k,
            hasher=self._hasher,
            keys=self._keys,
            starts=np.append(0, np.cumsum(in_bucket)).astype(np.uint32),
            bucket_bits=bits,
            status=self._status,
            patterns=positions_to_slots(self._ones, code.n) if is_short else None,
            ones=None if is_short else self._ones,
        )


@dataclass(frozen=True, eq=False)
class PatternTablePlan(DecoderPlan):
    kernel = "pattern_table"
    mostly_scalar = True

    hasher: Map
    keys: Array
    """The key of each pattern times SPREAD, in rising order."""
    starts: Array
    bucket_bits: int
    """The keys whose top `bucket_bits` bits are b begin at starts[b]."""
    status: Array
    patterns: Slots | None
    ones: Array | None
    """The patterns are held either as packed words, or as positions that are padded with n."""

    @property
    def width(self) -> int:
        return 0 if self.ones is None else int(self.ones.shape[1])

    @property
    def correcting_cost(self) -> float:
        return self.hasher.cost + 8 + self.n / 16 + min(200, self.keys.nbytes >> 16)

    def correct(self, words: Slots) -> tuple[Slots, Array]:
        keys = as_integers(apply(self.hasher, words))[:, 0].astype(np.uint64) * SPREAD
        places = np.minimum(np.searchsorted(self.keys, keys), len(self.keys) - 1)
        if self.ones is not None:
            codewords = words ^ positions_to_slots(self.ones[places], self.n)
        else:
            assert self.patterns is not None
            codewords = words ^ self.patterns[places]
        failed = self.keys[places] != keys
        if self.n - self.k > 64:
            failed |= nonzero_rows(apply(self.maps.checker, codewords))
        return with_status(words, codewords, failed, self.status[places] == Status.AMBIGUOUS)

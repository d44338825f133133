"""Repetition codes."""

from __future__ import annotations

import dataclasses

import numpy as np

from .._backend.layout import Bits
from .._backend.maps import CopiedRuns, Map, Run
from .._backend.plans import CodeMaps
from .._support.checks import (
    check_limit,
    check_listing_size,
    require_choice,
    require_code_length,
    require_int,
)
from .._support.objects import call_text
from ..analysis.distance import DistanceBounds
from ..analysis.light_words import check_low_weights_work
from ..analysis.weights import (
    check_distribution_size,
    first_binomials,
    krawtchouk,
    series_work,
    transform_work,
)
from ..decoders.builtin import BuiltInDecoder
from ..decoders.majority import MajorityDecoder
from ..gf2._maps import as_matrix_if_short, matrix_map, runs_between, selection_map
from ..structure import LinearStructure, Repetition
from ..words.operations import from_int, string_order
from .construction import copying_checker
from .linear import LinearCode, linear_structure_of


def _repeating(k: int, times: int, block: bool) -> Map:
    if block and k >= 16:
        return as_matrix_if_short(
            CopiedRuns(k, k * times, tuple(Run(0, i * k, k) for i in range(times)))
        )
    sources = np.tile(np.arange(k), times) if block else np.repeat(np.arange(k), times)
    if k <= 64:
        return matrix_map((sources == np.arange(k)[:, None]).view(np.uint8))
    return CopiedRuns(k, k * times, runs_between(sources, np.arange(k * times)))


class RepetitionCode(LinearCode):
    """A message of k bits, sent several times.

    Parameters
    ----------
    times : int, default 3
        How many copies are sent.
    k : int, default 1
        The length of a message in bits.
    layout : {"block", "bit"}, default "block"
        Whether the message is repeated whole, or bit by bit.

    Attributes
    ----------
    times : int
        The number of copies.
    layout : str
        The layout that was given.

    References
    ----------
    .. [1] komm, RepetitionCode, in src/komm/_error_control_block of
       https://github.com/rwnobrega/komm

    Examples
    --------
    >>> pc.RepetitionCode(3, k=2).encode("10"), pc.RepetitionCode(3, k=2, layout="bit").encode("10")
    ('101010', '111000')
    """

    times: int
    layout: str

    def __init__(self, times: int = 3, k: int = 1, layout: str = "block") -> None:
        times, k = require_int("times", times, 1), require_int("k", k, 1)
        block = require_choice("layout", layout, ("block", "bit")) == "block"
        n = require_code_length(times * k)
        self._define(times=times, k=k, layout=layout)
        self._publish(times=times, layout=layout)
        self._repetition = Repetition(times, block)
        first_copy = np.arange(k) * (1 if block else times)
        checker = copying_checker(n, first_copy, _repeating(k, times - 1, block))
        maps = CodeMaps(_repeating(k, times, block), checker, selection_map(n, first_copy))
        self._use(
            LinearStructure(maps, first_copy),
            family=self._repetition,
            as_interleaved=self._as_interleaved if k > 1 else None,
        )

    def _as_interleaved(self) -> LinearStructure:
        blocks = linear_structure_of(RepetitionCode(self.times).interleave(self.k))
        if self._repetition.block_layout:
            return blocks
        order = np.arange(self.n).reshape(self.times, self.k).T.ravel()
        return dataclasses.replace(self._structure, derivation=blocks.origin().keeping(order))

    def covering_radius(self, *, limit: int | None = None) -> int:
        return self.k * (self.times // 2)

    def _choose_decoder(self) -> BuiltInDecoder:
        return MajorityDecoder(self)

    def _known_distance(self) -> DistanceBounds:
        return DistanceBounds(self.times, self.times)

    def _count_weights(self, workers: int, limit: int) -> list[int]:
        check_limit(
            f"The weight distribution of {self!r}", transform_work(self.k, 1), limit, "steps"
        )
        check_distribution_size(self.k + 1, self.k)
        counts = [0] * (self.n + 1)
        counts[:: self.times] = krawtchouk(self.k, 0)
        return counts

    def _count_low_weights(self, w: int, limit: int) -> list[int]:
        terms, counts = w // self.times + 1, [0] * (w + 1)
        check_low_weights_work(self.n, self.k, w, series_work(self.k, terms), limit)
        counts[:: self.times] = first_binomials(self.k, terms)
        return counts

    def _nearest(self, word: Bits, limit: int) -> Bits:
        lead = 2 * self._repetition.copies(word).sum(axis=1, dtype=np.int64) - self.times
        tied = np.flatnonzero(lead == 0)
        check_listing_size("Listing the nearest codewords", 1 << len(tied), self.n, limit)
        messages = np.tile(lead > 0, (1 << len(tied), 1))
        messages[:, tied] = from_int(np.arange(len(messages)), len(tied))
        codewords: Bits = self.encode(messages)
        return codewords[string_order(codewords ^ word)]

    def __repr__(self) -> str:
        return call_text("RepetitionCode", self.times, k=(self.k, 1), layout=(self.layout, "block"))

"""Codes that have a constant word added to every codeword of another.

The offset is always the last step: any other construction is applied to the parent, and the offset
is carried over to the result.
"""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np

from .._backend.layout import Bits, to_slots
from .._backend.plans import CodeMaps
from .._support.objects import arguments_of, lazy
from ..analysis.cosets import TABLE_LIMIT
from ..analysis.distance import DistanceBounds
from ..decoders.builtin import BuiltInDecoder
from ..gf2._constants import plus_constant
from ..gf2._maps import apply_map, constant_of
from ..gf2._matrices import read_only
from ..structure import LinearStructure, Offset
from ..words.forms import parse_one
from ..words.operations import from_int, to_int
from .base import own_decoder_of, own_soft_decoder_of
from .linear import LinearCode, distance_so_far, known_distance, linear_structure_of

LONGEST_PRINTED_OFFSET = 256


def _checked_word(word: Any, n: int) -> Bits:
    if isinstance(word, int | np.integer) and not isinstance(word, bool):
        word = from_int(word, n)
    return parse_one(word, "word", n).bits().reshape(n)


def split_offset(code: LinearCode) -> tuple[LinearCode, Bits]:
    """The code without any offset, and the offset."""
    offset = linear_structure_of(code).offset
    if offset is None:
        return code, np.zeros(code.n, np.uint8)
    assert isinstance(offset.parent, LinearCode)
    return offset.parent, offset.word


def with_offset(code: LinearCode, word: Any) -> LinearCode:
    parent, earlier = split_offset(code)
    total = _checked_word(word, code.n) ^ earlier
    return OffsetCode(parent, total) if total.any() else parent


def offset_structure(parent: LinearCode, word: Bits) -> LinearStructure:
    old, shift = linear_structure_of(parent), to_slots(word[None])
    encoder, checker, reader = old.maps
    maps = CodeMaps(
        plus_constant(encoder, shift),
        plus_constant(checker, apply_map(checker, shift) ^ constant_of(checker)),
        plus_constant(reader, apply_map(reader, shift) ^ constant_of(reader)),
    )
    positions = old.message_positions
    return dataclasses.replace(
        old,
        maps=maps,
        message_positions=None if positions is None or word[positions].any() else positions,
        affine=bool(constant_of(maps.encoder).any()),
        cyclic=False,
        family=None,
        polynomial=None,
        as_interleaved=None,
        derivation=old.origin(),
        offset=Offset(read_only(word), parent),
    )


def _moved(decoder: BuiltInDecoder, code: LinearCode) -> BuiltInDecoder:
    """A decoder of the same class and settings for another code."""
    arguments = {
        name: _moved(value, code) if isinstance(value, BuiltInDecoder) else value
        for name, value in arguments_of(decoder).items()
    }
    if "code" in arguments:
        arguments["code"] = code
    kind: Any = type(decoder)
    moved: BuiltInDecoder = kind(**arguments)
    return moved


class OffsetCode(LinearCode):
    def __init__(self, parent: LinearCode, word: Any) -> None:
        self._parent, earlier = split_offset(parent)
        self._word = _checked_word(word, parent.n) ^ earlier
        self._define(parent=self._parent, word=self._word[None])
        self._use(offset_structure(self._parent, self._word))

    def distance_bounds(self, seconds: float = 1.0) -> DistanceBounds:
        return self._parent.distance_bounds(seconds)

    def coset_leader_weights(self, *, limit: int = TABLE_LIMIT) -> list[int]:
        return self._parent.coset_leader_weights(limit=limit)

    def covering_radius(self, *, limit: int | None = None) -> int:
        return self._parent.covering_radius(limit=limit)

    def _minimum_distance(self, limit: int) -> int:
        return self._parent.minimum_distance(limit=limit)

    def _known_distance(self) -> DistanceBounds:
        return known_distance(self._parent)

    def _starting_distance(self) -> DistanceBounds:
        return distance_so_far(self._parent)

    def _nearest(self, word: Bits, limit: int) -> Bits:
        return self._parent.nearest(word ^ self._word, limit=limit) ^ self._word

    def _choose_decoder(self) -> BuiltInDecoder:
        return _moved(own_decoder_of(self._parent), self)

    @lazy
    def _own_soft_decoder(self) -> BuiltInDecoder:
        return _moved(own_soft_decoder_of(self._parent), self)

    def __repr__(self) -> str:
        number = int(to_int(self._word))
        if number.bit_length() > LONGEST_PRINTED_OFFSET:
            return f"<{repr(self._parent).strip('<>')}, with an offset>"
        return f"{self._parent!r}.offset(0x{number:X})"

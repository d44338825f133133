"""Chooses the soft decoder of a code."""

from __future__ import annotations

import contextlib

from .._support.errors import InputError, LimitError
from ..structure import CodeLike, is_sparse, structure_of
from .bch.decoder import BCHDecoder
from .bp.decoder import BPDecoder
from .builtin import BuiltInDecoder, built_in_engine_of
from .chase.decoder import ChaseDecoder
from .family import root_of
from .interleaved import InterleavedDecoder, interleaved_form
from .ml.choice import ml_cost
from .ml.decoder import MLDecoder
from .osd.decoder import OSDDecoder
from .reed import ReedMuller
from .sc.decoder import SCDecoder
from .sc.plans import PolarInputs

CHEAP_NANOSECONDS, CHEAP_NANOSECONDS_A_BIT = 20_000, 20
"""ML decoding is cheap if it takes about as long as ordered statistics would, or less."""

LONG_CODE = 300
"""Past this length, a decoder that uses the code's structure beats ordered statistics."""


def _is_ml_cheap(code: CodeLike) -> bool:
    cost = ml_cost(code)
    return cost is not None and cost <= CHEAP_NANOSECONDS + CHEAP_NANOSECONDS_A_BIT * code.n


def _for_long_code(code: CodeLike, family: object) -> BuiltInDecoder | None:
    if code.n <= LONG_CODE:
        return None
    if is_sparse(structure_of(code)):
        return BPDecoder(code)
    with contextlib.suppress(InputError):
        if isinstance(family, ReedMuller):
            return SCDecoder(code, list_size=8)
        if built_in_engine_of(hard := BCHDecoder(code)).suits_the_code():
            return ChaseDecoder(hard)
    return None


def _ordered_statistics(code: CodeLike) -> BuiltInDecoder:
    """A code that is too large for elimination still has its hard decoder."""
    try:
        return OSDDecoder(code)
    except LimitError:
        return ChaseDecoder(code)


def best_soft_decoder(code: CodeLike) -> BuiltInDecoder:
    """The first that applies. It depends on the code alone, and never on the machine."""
    root = root_of(code)
    if root is None:
        return MLDecoder(code)
    is_interleaved = interleaved_form(code) is not None
    if is_interleaved and root is structure_of(code):
        return InterleavedDecoder(code, soft=True)
    if _is_ml_cheap(code):
        return MLDecoder(code)
    if is_interleaved:
        return InterleavedDecoder(code, soft=True)
    if isinstance(root.family, PolarInputs):
        with contextlib.suppress(InputError):  # Heavy puncturing can defeat it.
            return SCDecoder(code)
    return _for_long_code(code, root.family) or _ordered_statistics(code)

"""How words lie in memory. csrc/pycodes.h states the same rules for the C core."""

from __future__ import annotations

import functools
from enum import IntEnum
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Bits: TypeAlias = NDArray[np.uint8]
"""One byte, 0 or 1, for each bit."""
Slots: TypeAlias = NDArray[np.uint8]
"""Packed words as rows of bytes: shape (count, slot_for(bits))."""
Limbs: TypeAlias = NDArray[np.uint64]
"""Packed words as rows of 64-bit limbs, however short they are."""


class Status(IntEnum):
    """What a decoder did with a word.

    Attributes
    ----------
    CLEAN
        The word was a codeword.
    CORRECTED
        Some bits were changed.
    AMBIGUOUS
        Several codewords were nearest, and the tie rule picked one.
    FAILED
        The decoder gave up, and left the word as received. Of an interleaved word, it left just the
        parts that failed.

    Examples
    --------
    >>> pc.RepetitionCode(4).correct("0110").status
    <Status.AMBIGUOUS: 2>
    """

    CLEAN = 0
    CORRECTED = 1
    AMBIGUOUS = 2
    FAILED = 3


class Form(IntEnum):
    PACKED = 0
    BITS8 = 1
    BITS64 = 2
    BYTES_LITTLE = 3
    BYTES_BIG = 4
    LLRS = 5
    """int16 LLRs, which only a decoder reads. All of them are there."""


class Batch(NamedTuple):
    """Words in a flat, contiguous, aligned array.

    Packed words are seen as bytes, and are all there. In the other forms words lie end to end,
    and the array may stop short: bits past its end read as zero, and are not written.
    """

    form: Form
    data: Array


class BadValue(Exception):
    """A kernel met a bit that is not 0 or 1, or a set padding bit. The caller finds which."""


def limbs_for(bits: int) -> int:
    return max(1, (bits + 63) // 64)


@functools.lru_cache(maxsize=256)
def slot_for(bits: int) -> int:
    """The bytes that a packed word takes."""
    return 1 if bits <= 8 else 2 if bits <= 16 else 4 if bits <= 32 else 8 * limbs_for(bits)


def new_slots(count: int, bits: int) -> Slots:
    return np.empty((count, slot_for(bits)), np.uint8)


def packed(slots: Array) -> Batch:
    """A batch over a contiguous array of packed words."""
    return Batch(Form.PACKED, slots.reshape(-1).view(np.uint8))


def pack_rows(bits: Array, row_bytes: int) -> Slots:
    count, width = bits.shape
    if row_bytes > 8:
        rows = np.zeros((count, row_bytes), np.uint8)
        rows[:, : (width + 7) // 8] = np.packbits(bits, axis=1, bitorder="little")
        return rows
    # packbits is slow along short rows, so they are padded and packed as one.
    padded = np.zeros((count, 8 * row_bytes), np.uint8)
    padded[:, :width] = bits
    return np.packbits(padded, bitorder="little").reshape(count, row_bytes)


def to_slots(bits: Array) -> Slots:
    return pack_rows(bits, slot_for(bits.shape[1]))


def to_limbs(bits: Array) -> Limbs:
    return pack_rows(bits, 8 * limbs_for(bits.shape[1])).view(np.uint64)


def to_bits(rows: Array, width: int) -> Bits:
    """Unpack rows of slots or limbs."""
    as_bytes = np.ascontiguousarray(rows).view(np.uint8)
    bits = np.unpackbits(as_bytes, bitorder="little")
    return bits.reshape(len(rows), 8 * as_bytes.shape[1])[:, :width]


def as_integers(slots: Slots) -> Array:
    """A view with the widest items that fit: one column, or one for each limb."""
    return slots.view(f"u{min(slots.shape[1], 8)}")


def slots_to_limbs(slots: Slots) -> Limbs:
    return as_integers(slots).astype(np.uint64, copy=False)


def limbs_to_slots(limbs: Limbs, bits: int) -> Slots:
    narrow = limbs.astype(f"u{min(slot_for(bits), 8)}", order="C", copy=False)
    return narrow.view(np.uint8)


def integers_to_slots(values: Array, bits: int) -> Slots:
    """Words of up to 64 bits, from their values."""
    return limbs_to_slots(values.reshape(-1, 1), bits)


def row_weights(rows: Array) -> NDArray[np.int32]:
    """The weight of each row of slots or limbs."""
    counts = np.bitwise_count(rows)
    if counts.shape[-1] == 1:  # A sum along so short an axis is slow.
        return np.asarray(counts[..., 0], np.int32)
    return np.asarray(counts.sum(axis=-1, dtype=np.int32))


def all_sums(rows: Array) -> Array:
    """Entry i is the sum of the rows that the bits of i pick. Rows run along the first axis."""
    sums = np.zeros((1 << len(rows), *rows.shape[1:]), rows.dtype)
    for i, row in enumerate(rows):
        np.bitwise_xor(sums[: 1 << i], row, out=sums[1 << i : 2 << i])
    return sums


def first_padded(slots: Slots, bits: int) -> int | None:
    """The index of the first word with a padding bit set, if there is one."""
    last = as_integers(slots)[:, -1]
    largest = (1 << (bits if bits <= 64 else (bits - 1) % 64 + 1)) - 1
    return int(np.argmax(last > largest)) if last.max(initial=0) > largest else None


def nonzero_rows(slots: Slots) -> Array:
    """Whether each packed word has any one."""
    combined = np.bitwise_or.reduce(as_integers(slots), axis=1)
    return np.asarray(combined != 0)

"""Sums, weights, distances and spheres of words, and words as text or numbers."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .._backend import kernels
from .._backend.layout import (
    Array,
    BadValue,
    Bits,
    Slots,
    as_integers,
    first_padded,
    integers_to_slots,
    new_slots,
    slot_for,
    to_bits,
    to_slots,
)
from .._checks import LISTING_LIMIT, choice, limited, whole, within_limit
from .._errors import InputError
from .bits import bits_to_text, bits_to_texts, place
from .forms import BitWords, PackedWords, TextWords, Words, WordsLike, parse_one, parse_whole
from .packed import MAX_WORD_BITS, Packed


def _same_length(a: Words, b: Words) -> None:
    if a.width != b.width:
        raise InputError(f"{a.name} has words of {a.width} bits, but {b.name} of {b.width}")


def _common_shape(a: Words, b: Words) -> tuple[int, ...]:
    _same_length(a, b)
    if a.shape == b.shape:
        return a.shape
    try:
        return np.broadcast_shapes(a.shape, b.shape)
    except ValueError:
        raise InputError(
            f"a and b do not broadcast: they hold words in shapes {a.shape} and {b.shape}"
        ) from None


def _spread(words: Words, shape: tuple[int, ...]) -> Slots:
    slots = words.unchecked_slots()
    if words.shape == shape:
        return slots
    wide = np.broadcast_to(slots.reshape(*words.shape, slots.shape[1]), (*shape, slots.shape[1]))
    return wide.copy().reshape(-1, slots.shape[1])


def _template(words: Words, shape: tuple[int, ...]) -> Words:
    """Words of the same form in another shape, whose outputs serve for a broadcast result."""
    if words.shape == shape:
        return words
    if isinstance(words, PackedWords):
        return PackedWords(words.name, Packed._empty(shape, words.width))
    bits = np.empty((*shape, words.width), np.uint8)
    if isinstance(words, TextWords) and len(shape) == 1:
        return TextWords(words.name, bits, shape, listed=True)
    return BitWords(words.name, bits, words.width, shape)


def xor(a: WordsLike, b: WordsLike, *, out: Any = None) -> Any:
    """The sum mod 2, in the form of `a`. Batches broadcast as in NumPy.

    >>> pc.xor("1100", ["1010", "1111"])
    ['0110', '0011']
    """
    left, right = parse_whole(a, "a"), parse_whole(b, "b")
    shape = _common_shape(left, right)
    template = _template(left, shape)
    first, second = _spread(left, shape), _spread(right, shape)
    output = (
        template.output(left.width, out, in_place=True)
        if isinstance(template, PackedWords)
        else None
    )
    sums = output.batch.data.reshape(first.shape) if output else new_slots(len(first), left.width)
    if np.may_share_memory(sums, first) or np.may_share_memory(sums, second):
        left.check_values()  # an error half way would leave an input half overwritten
        right.check_values()
    first, second = (x.copy() if _overlaps_askew(x, sums) else x for x in (first, second))
    _on_both(left, right, kernels().xor, left.width, first, second, sums)
    return output.finish() if output else template.like(sums, left.width, out)


def _on_both(a: Words, b: Words, kernel: Callable[..., None], *arguments: Any) -> None:
    try:
        kernel(*arguments)
    except BadValue:
        a.check_values()
        b.check_values()
        raise InputError(f"{a.name} or {b.name} changed while it was being read") from None


def _overlaps_askew(a: Array, b: Array) -> bool:
    return np.may_share_memory(a, b) and a.ctypes.data != b.ctypes.data


def _distances(left: Words, right: Words, shape: tuple[int, ...], out: Any) -> Any:
    a, b = _spread(left, shape), right.slots() if right.count == 1 else _spread(right, shape)
    if out is not None and not (
        isinstance(out, np.ndarray)
        and (out.dtype, out.shape) == (np.int32, shape)
        and out.flags.writeable
    ):
        raise InputError(f"out must be a writable int32 array of shape {shape}")
    direct = (
        out is not None
        and out.flags.carray
        and not (np.may_share_memory(out, a) or np.may_share_memory(out, b))
    )
    distances: Any = out if direct else np.empty(shape, np.int32)
    _on_both(left, right, kernels().distance, left.width, a, b, distances.reshape(-1))
    if out is None:
        return distances if shape else distances.item()
    if not direct:
        out[...] = distances
    return out


def weight(a: WordsLike, *, out: Any = None) -> Any:
    """How many ones each word has: an int, or for a batch an int32 array.

    >>> pc.weight("0111011")
    5
    """
    words = parse_whole(a, "a")
    zero = Packed._empty((), words.width)
    zero.array[...] = 0
    return _distances(words, PackedWords("zero", zero), words.shape, out)


def distance(a: WordsLike, b: WordsLike, *, out: Any = None) -> Any:
    """The Hamming distance: an int, or for batches, which broadcast, an int32 array.

    >>> pc.distance("1011", "0010")
    2
    """
    left, right = parse_whole(a, "a"), parse_whole(b, "b")
    shape = _common_shape(left, right)
    if left.count == 1:
        left, right = right, left
    return _distances(left, right, shape, out)


def distance_matrix(
    rows: WordsLike, columns: WordsLike | None = None, *, limit: int = LISTING_LIMIT
) -> Array:
    """The distance from each word of `rows` to each of `columns`, or else of `rows` again.

    >>> pc.distance_matrix(["000", "011"], ["000", "111"]).tolist()
    [[0, 3], [2, 1]]
    """
    down = parse_whole(rows, "rows")
    across = down if columns is None else parse_whole(columns, "columns")
    _same_length(down, across)
    within_limit("This distance matrix", down.count * across.count, limit, "entries")
    few, many = (down, across) if down.count <= across.count else (across, down)
    matrix, others = np.empty((few.count, many.count), np.int32), many.slots()
    for word, line in zip(few.slots(), matrix, strict=True):
        kernels().distance(down.width, others, word[None], line)
    return matrix if few is down else matrix.T


def sphere_size(n: int, radius: int) -> int:
    """How many words of n bits lie within `radius` of any one.

    >>> pc.sphere_size(23, 3)
    2048
    """
    n, radius = whole("n", n), whole("radius", radius)
    if radius >= n:
        return 1 << n
    total = term = 1
    for errors in range(radius):
        term = term * (n - errors) // (errors + 1)
        total += term
    return total


def string_order(bits: Bits) -> Array:
    """The indices that sort words as strings."""
    return np.lexsort(np.packbits(bits, axis=1).T[::-1]) if bits.size else np.arange(len(bits))


def sphere(center: WordsLike, radius: int, *, limit: int = LISTING_LIMIT) -> Any:
    """Every word within `radius` of `center`, sorted as strings.

    >>> pc.sphere("110", 1)
    ['010', '100', '110', '111']
    """
    word = parse_one(center, "center")
    n, radius = word.width, min(whole("radius", radius), word.width)
    size = sphere_size(n, min(radius, 256))  # enough to be past any limit, and quick to find
    within_limit("Listing this sphere", size * n, limit, "bits", "pc.sphere_size counts it.")
    shells = []
    for errors in range(radius + 1):
        count = math.comb(n, errors)
        flips = itertools.chain.from_iterable(itertools.combinations(range(n), errors))
        shell = np.repeat(word.bits(), count, axis=0)
        shell[np.repeat(np.arange(count), errors), np.fromiter(flips, np.int64)] ^= 1
        shells.append(shell)
    bits = np.concatenate(shells)
    return word.listing(bits[string_order(bits)])


def to_text(words: WordsLike) -> Any:
    """A word as a string, or a batch as a list of strings, nested as its axes are.

    >>> pc.to_text([[0, 1, 1], [1, 0, 0]])
    ['011', '100']
    """
    parsed = parse_whole(words, "words")
    if not parsed.shape:
        return bits_to_text(parsed.bits())
    return np.array(bits_to_texts(parsed.bits()), dtype=object).reshape(parsed.shape).tolist()


def _lowest_first(bits: Array, bitorder: str) -> Array:
    big = choice("bitorder", bitorder, ("big", "little")) == "big"
    return bits[:, ::-1] if big else bits


def to_int(words: WordsLike, bitorder: str = "big") -> Any:
    """Words as numbers. With "big", position 0 is the top bit.

    One word gives an int. A batch gives uint64, or past 64 bits an array of Python ints.

    >>> pc.to_int("1101"), pc.to_int("1101", bitorder="little")
    (13, 11)
    """
    parsed = parse_whole(words, "words")
    slots = to_slots(_lowest_first(parsed.bits(), bitorder))
    if parsed.width <= 64:
        return parsed.each(as_integers(slots).astype(np.uint64))
    numbers = [int.from_bytes(row.tobytes(), "little") for row in slots]
    return parsed.each(np.array(numbers, dtype=object))


def from_int(values: Any, n: int, bitorder: str = "big") -> Bits:
    """Numbers as uint8 bits, with a last axis of n. With "big", position 0 is the top bit.

    >>> pc.from_int([13, 2], 4).tolist()
    [[1, 1, 0, 1], [0, 0, 1, 0]]
    """
    n = limited("n", n, 0, MAX_WORD_BITS)
    numbers = values if isinstance(values, np.ndarray) else np.array(values, dtype=object)
    if numbers.dtype.kind in "iu" and n <= 64 and numbers.min(initial=0) >= 0:
        wide = integers_to_slots(numbers, 64)
        slots = wide if first_padded(wide, n) is None else _fitted(numbers, n)
    else:
        slots = _fitted(numbers, n)
    return _lowest_first(to_bits(slots, n), bitorder).copy().reshape(*numbers.shape, n)


def _fitted(numbers: Array, n: int) -> Slots:
    rows = []
    for index, item in np.ndenumerate(numbers):
        number = whole(place("values", index), item)
        if number >> n:
            raise InputError(
                f"{place('values', index)} needs {number.bit_length()} bits, but n is {n}"
            )
        rows.append(number.to_bytes(slot_for(n), "little"))
    return np.frombuffer(b"".join(rows), np.uint8).reshape(len(rows), slot_for(n))

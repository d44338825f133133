"""The C core's kernels. This package is the only user of cffi."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from .._core import ffi, lib
from ..layout import Array, Batch, Form, Limbs, Slots, limbs_for, new_slots
from ..maps import Map
from ..plans import ChannelPlan, DecoderPlan, SoftDecoderPlan
from ..protocol import TALLY_FIELDS, Outputs, RowSums, ShortCall
from .buffers import batch_pointer, checked, pointer, slots_pointer
from .structs import struct_for
from .widths import NARROWER, Tables

CALL_NANOSECONDS = 4e7
"""Python handles Ctrl-C only between calls, so each gets about this much work."""

FIRST_ROOM = 1 << 12
"""A search that finds more light sums than this is run again, with room for them all."""

_LIMBS, _STREAM = ffi.typeof("uint64_t[]"), ffi.typeof("pcx_stream *")
_lend = functools.partial(ffi.from_buffer, ffi.typeof("uint8_t[]"))


def _slices(count: int, cost: float, multiple: int = 8) -> Iterable[tuple[int, int]]:
    """(first, count) for each call."""
    if count * cost <= CALL_NANOSECONDS:
        return ((0, count),) if count else ()
    step = max(1, int(CALL_NANOSECONDS / cost) // multiple) * multiple
    return ((first, min(step, count - first)) for first in range(0, count, step))


def _moving_cost(bits: int) -> float:
    return 1 + bits / 8


def _limbs(array: Limbs, items: int = 0, *, writable: bool = False) -> Any:
    return pointer("uint64_t[]", array, items, writable=writable)


def _sums_arguments(sums: RowSums, base: Limbs, first: int, choose: int) -> tuple[Any, ...]:
    """The arguments that say which sums of rows to try. They are valid while the arrays live."""
    height, limbs = sums.rows.shape
    if not sums.size <= choose <= height - first:
        raise TypeError(f"the C core cannot choose {choose} of {height - first} rows")
    starts = pointer("int64_t[]", sums.starts, height + 1)
    listed = _limbs(sums.sums, int(sums.starts[height]) * limbs)
    fields = _limbs(sums.rows), listed, starts, height, sums.size, limbs
    return ffi.new("pcx_row_sums *", fields), _limbs(base, limbs), first, choose


class NativeNoiseSource:
    def __init__(self, tables: Tables, channel: ChannelPlan, seed: bytes) -> None:
        self._tables = tables
        self._channel = channel  # The state points into the plan's tables.
        struct = struct_for(channel)
        kind = struct.kind
        if len(seed) < (needed := checked(lib.pcx_seed_size(kind))):
            raise TypeError(f"the C core needs a seed of {needed} bytes, not {len(seed)}")
        self._memory = ffi.new(_LIMBS, limbs_for(8 * lib.pcx_stream_size(kind)))
        self._state = ffi.cast(_STREAM, self._memory)
        checked(lib.pcx_stream_start(tables.narrow, self._state, struct, seed))

    def _check_width(self, bits: int) -> None:
        if bits < self._channel.shortest_word():
            raise TypeError(f"the C core cannot send words of {bits} bits through this channel")

    def draw(self, bits: int, count: int) -> Slots:
        words = new_slots(count, bits)
        out = slots_pointer(words, bits, count, writable=True)
        lib.pcx_draw(self._tables.narrow, self._state, bits, out, count)
        return words

    def transmit(self, bits: int, source: Batch, target: Batch, count: int) -> None:
        self._check_width(bits)
        sent = batch_pointer(source, bits, count)
        received = batch_pointer(target, bits, count, writable=True)
        cost = self._channel.cost(bits) + _moving_cost(bits)
        table = self._tables.for_job(count * cost, self._channel)
        for span in _slices(count, cost):
            checked(lib.pcx_transmit(table, self._state, bits, sent, received, *span))

    def emit(self, bits: int, source: Batch, target: Array, count: int) -> None:
        sent, as_levels = batch_pointer(source, bits, count), target.dtype == np.int32
        levels = pointer("int32_t[]", target if as_levels else None, 0, writable=True)
        llrs = pointer("float[]", None if as_levels else target, 0, writable=True)
        cost = self._channel.cost(bits)
        table = self._tables.for_job(count * cost)
        arguments = table, self._state, bits, sent, levels, llrs, target.size
        for span in _slices(count, cost):
            checked(lib.pcx_emit(*arguments, *span))

    def simulate(
        self, decoder: DecoderPlan, first: int, count: int, group: int, tallies: Array
    ) -> None:
        self._check_width(decoder.n)
        items = -(-(first + count) // group) * len(TALLY_FIELDS)
        out = pointer("pcx_tally[]", tallies, items, writable=True)
        table, struct = self._tables.for_job(count * decoder.cost, decoder), struct_for(decoder)
        checked(lib.pcx_simulate(table, struct, self._state, first, count, group, out))


class NativeKernels:
    slowness = 1

    def __init__(self, name: str, tables: Tables) -> None:
        self.name = name
        self._tables = tables

    def short_call(self, plan: Map | DecoderPlan | ChannelPlan) -> ShortCall:
        if isinstance(plan, Map):
            function = lib.pcx_short_apply
        else:
            function = (
                lib.pcx_short_decode if isinstance(plan, DecoderPlan) else lib.pcx_short_transmit
            )
        table = self._tables.for_job(plan.cost if isinstance(plan, DecoderPlan) else 0, plan)
        return ShortCall(functools.partial(function, table, struct_for(plan)), _lend)

    def convert(self, bits: int, source: Batch, target: Batch, count: int) -> None:
        words = batch_pointer(source, bits, count)
        out = batch_pointer(target, bits, count, writable=True)
        table = self._tables.for_job(count * _moving_cost(bits))
        for span in _slices(count, _moving_cost(bits)):
            checked(lib.pcx_convert(table, bits, words, out, *span))

    def xor(self, bits: int, a: Slots, b: Slots, out: Slots) -> None:
        for first, size in _slices(len(out), _moving_cost(bits)):
            left, right = (slots_pointer(words[first:], bits, size) for words in (a, b))
            sums = slots_pointer(out[first:], bits, size, writable=True)
            # This only waits for memory.
            checked(lib.pcx_xor(self._tables.narrow, bits, left, right, sums, size))

    def distance(self, bits: int, a: Slots, b: Slots, out: Array) -> None:
        for first, size in _slices(len(a), _moving_cost(bits)):
            span = slice(first, first + size)
            others = b if len(b) == 1 else b[span]
            other_count = 1 if len(b) == 1 else size
            left = slots_pointer(a[span], bits, size)
            right = slots_pointer(others, bits, other_count)
            distances = pointer("int32_t[]", out[span], size, writable=True)
            table = self._tables.for_job(size * _moving_cost(bits))
            checked(lib.pcx_distance(table, bits, left, right, other_count, distances, size))

    def apply(self, map: Map, source: Batch, target: Batch, count: int) -> None:
        words = batch_pointer(source, map.in_bits, count)
        images = batch_pointer(target, map.out_bits, count, writable=True)
        cost = map.cost + _moving_cost(map.in_bits + map.out_bits)
        table = self._tables.for_job(count * cost, map)
        for span in _slices(count, cost):
            checked(lib.pcx_apply(table, struct_for(map), words, images, *span))

    def decode(self, decoder: DecoderPlan, source: Batch, outputs: Outputs, count: int) -> int:
        cost = decoder.cost + _moving_cost(decoder.n)
        arguments = (
            self._tables.for_job(count * cost, decoder),
            struct_for(decoder),
            batch_pointer(source, decoder.n, count),
            batch_pointer(outputs.messages, decoder.k, count, writable=True),
            batch_pointer(outputs.codewords, decoder.n, count, writable=True),
            pointer("uint8_t[]", outputs.status, count, writable=True),
            pointer("int32_t[]", outputs.errors, count, writable=True),
        )
        if count * cost <= CALL_NANOSECONDS:
            return checked(lib.pcx_decode(*arguments, 0, count))
        batches = source, outputs.messages, outputs.codewords
        in_bytes = any(
            batch and batch.form in (Form.BYTES_BIG, Form.BYTES_LITTLE) for batch in batches
        )
        spans = _slices(count, cost, 8 if in_bytes else 1)
        return sum(checked(lib.pcx_decode(*arguments, *span)) for span in spans)

    def posterior(self, decoder: SoftDecoderPlan, llrs: Array) -> Array:
        run, result = getattr(lib, f"pcx_{decoder.kernel}_posterior"), np.empty_like(llrs)
        given = pointer("int16_t[]", llrs, len(llrs) * decoder.n)
        out = pointer("int16_t[]", result, len(llrs) * decoder.n, writable=True)
        for span in _slices(len(llrs), decoder.cost, multiple=1):
            checked(run(self._tables.wide, struct_for(decoder), given, out, *span))
        return result

    def grow_cosets(self, cosets: Array, columns: Array, weight: int, pull: bool) -> None:
        if cosets.size & (cosets.size - 1) or columns.max(initial=0) >= cosets.size:
            raise TypeError("the C core needs a table with an entry for every syndrome")
        table = pointer("uint32_t[]", cosets, 1, writable=True)
        n, of_h = len(columns), pointer("uint32_t[]", columns, len(columns))
        for first, size in _slices(cosets.size, 4 * n, multiple=1):
            lib.pcx_grow_cosets(table, of_h, n, weight, pull, first, first + size)

    def nearest(self, codewords: Limbs, words: Limbs) -> tuple[Array, Array, Array]:
        count, limbs = words.shape
        index, distance, tied = (np.empty(count, dtype) for dtype in (np.int64, np.int32, np.uint8))
        listed = _limbs(codewords, max(1, len(codewords)) * limbs)
        for first, size in _slices(count, 20 + codewords.size, multiple=1):
            lib.pcx_nearest(
                self._tables.wide,
                listed,
                len(codewords),
                limbs,
                _limbs(words[first:], size * limbs),
                size,
                pointer("int64_t[]", index[first:], size, writable=True),
                pointer("int32_t[]", distance[first:], size, writable=True),
                pointer("uint8_t[]", tied[first:], size, writable=True),
            )
        return index, distance, tied.view(bool)

    def open_noise(self, channel: ChannelPlan, seed: bytes) -> NativeNoiseSource:
        return NativeNoiseSource(self._tables, channel, seed)

    def eliminate(self, rows: Limbs, columns: int) -> Array:
        height, limbs = rows.shape
        matrix = _limbs(rows, height * -(-columns // 64), writable=True)
        pivots = np.empty(min(height, columns), np.int64)
        found = pointer("int64_t[]", pivots, pivots.size, writable=True)
        rank = 0
        for first, size in _slices(columns, 1 + height * (4 + limbs / 2), multiple=1):
            span = first, first + size
            rank = lib.pcx_eliminate(self._tables.wide, matrix, height, limbs, *span, rank, found)
        return pivots[:rank]

    def count_weights(self, base: Limbs, rows: Limbs) -> Array:
        height, limbs = rows.shape
        histogram = np.zeros(64 * limbs + 1, np.uint64)
        counts = _limbs(histogram, writable=True)
        start = _limbs(base, limbs)
        checked(
            lib.pcx_count_weights(
                self._tables.wide, start, _limbs(rows, limbs), height, limbs, counts
            )
        )
        return histogram

    def lightest(self, sums: RowSums, base: Limbs, first: int, choose: int) -> int:
        arguments = _sums_arguments(sums, base, first, choose)
        return checked(lib.pcx_lightest(self._tables.wide, *arguments))

    def light_sums(self, sums: RowSums, base: Limbs, first: int, choose: int, most: int) -> Array:
        arguments, room = _sums_arguments(sums, base, first, choose), FIRST_ROOM
        while True:
            ranks = np.empty(room, np.int64)
            out = pointer("int64_t[]", ranks, room, writable=True)
            count = checked(lib.pcx_light_sums(self._tables.wide, *arguments, most, out, room))
            if count <= room:
                return ranks[:count]
            room = count


def available(names: Iterable[str]) -> Iterator[tuple[str, NativeKernels]]:
    for name in names:
        if table := lib.pcx_backend(name.encode()):
            narrow = lib.pcx_backend(NARROWER.get(name, name).encode())
            yield name, NativeKernels(name, Tables(table, narrow))

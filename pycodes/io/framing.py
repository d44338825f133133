"""Byte streams of any length through a code, in constant memory.

The data are followed by a trailer, and the whole is encoded as by `encode_bytes`. So the code
protects the trailer, and after it come only the zeros that pad the last block. docs/files.md
describes both versions of the trailer.
"""

from __future__ import annotations

import hashlib
import struct
from collections.abc import Callable, Iterator
from typing import IO

import numpy as np

from .._backend.layout import Array
from .._backend.protocol import Outputs
from .._support.errors import InputError, warn
from ..codes.base import Code
from ..decoders.base import Decoder, engine_of
from ..decoders.batches import run
from ..words.streams import aligned_bits, capacity, encoded_size, received_stream

TRAILER = struct.Struct("<Q8s4s")
"""The length of the data, the first bytes of their SHA-256, and END_MARK."""

END_MARK = b"SUM\x02"
"""Its last byte is the format's version. The other three differ from those of version 1, so that
one miscorrection cannot pass a stream off as a version that has no checksum."""

VERSION_1_MARK = b"END\x01"

PIECE_BYTES = 1 << 18


class BrokenFrame(InputError):
    """The stream is not one whole stream of this code."""


class WrongChecksum(InputError):
    """The stream is whole, but what was decoded is not what was encoded."""


def pieces(file: IO[bytes], unit: int) -> Iterator[bytes]:
    """Each a multiple of `unit` bytes, except the last, which is shorter than the others or
    empty."""
    size = max(1, PIECE_BYTES // unit) * unit
    while True:
        piece = file.read(size)
        yield piece
        if len(piece) < size:
            return


class _Summary:
    """The length and the checksum of the data so far."""

    def __init__(self) -> None:
        self.length, self._hash = 0, hashlib.sha256()

    def add(self, data: bytes) -> bytes:
        self.length += len(data)
        self._hash.update(data)
        return data

    @property
    def checksum(self) -> bytes:
        return self._hash.digest()[:8]


def encoded_pieces(
    code: Code, file: IO[bytes], bitorder: str, marked: bool, align: bool = False
) -> Iterator[bytes]:
    code.encode_bytes(b"", bitorder=bitorder)  # This refuses k = 0 before any reading.
    # A piece is a multiple of k bytes, which are eight whole messages. Its size is set from n, so
    # that the output is bounded too.
    size, summary = max(1, PIECE_BYTES // code.n) * code.k, _Summary()
    while True:
        piece = file.read(size)
        is_last = len(piece) < size
        if marked:
            summary.add(piece)
        if marked and is_last:
            piece += TRAILER.pack(summary.length, summary.checksum, END_MARK)
        yield code.encode_bytes(piece, bitorder=bitorder, align=align)
        if is_last:
            return


def _messages(
    decoder: Decoder, file: IO[bytes], bitorder: str, report: Callable[[Array], None], align: bool
) -> Iterator[bytes]:
    """Yields the message of every whole block, and only then complains of a partial one."""
    n, k = decoder.code.n, decoder.code.k
    received_stream(b"", n, k, None, bitorder)  # This refuses k = 0 before any reading.
    step = aligned_bits(n, align)
    for piece in pieces(file, step):
        usable = encoded_size(capacity(len(piece), step, k), step, k)
        words = received_stream(piece[:usable], n, k, None, bitorder, align)
        messages, status = words.output(k), np.empty(words.count, np.uint8)
        run(engine_of(decoder), words, Outputs(messages.batch, status=status))
        report(status)
        yield messages.finish()
        if usable < len(piece):
            raise _broken(f"the stream ends part way through a block of the ({n},{k}) code")


def _broken(problem: str) -> BrokenFrame:
    return BrokenFrame(
        f"{problem}. It may be cut short or damaged, or made with another code or a later version. "
        "All that was decoded has been written, padding included"
    )


def _trailer_start(tail: bytes, length_before: int) -> int | None:
    """Where the trailer begins. If its mark is damaged, the length in it still gives it away."""
    unpadded = tail.rstrip(b"\0")
    if unpadded.endswith(END_MARK) and len(unpadded) >= TRAILER.size:
        return len(unpadded) - TRAILER.size
    for start in range(len(tail) - TRAILER.size, -1, -1):
        if 0 < length_before + start == TRAILER.unpack_from(tail, start)[0]:
            return start
    return None


def _checked_end(tail: bytes, summary: _Summary) -> Iterator[bytes]:
    """Yields the last of the data, and then raises if the trailer does not vouch for them."""
    if (unpadded := tail.rstrip(b"\0")).endswith(VERSION_1_MARK):
        yield unpadded.removesuffix(VERSION_1_MARK)
        warn(
            "this stream is in format version 1, which has no checksum, so damage that the code "
            "did not notice would go unreported",
        )
        return
    if (start := _trailer_start(tail, summary.length)) is None:
        yield tail
        raise _broken("the end mark is missing")
    yield summary.add(tail[:start])
    length, checksum, _ = TRAILER.unpack_from(tail, start)
    if checksum == summary.checksum:
        return
    if length != summary.length:
        cause = "blocks were lost" if length > summary.length else "streams were joined"
        raise BrokenFrame(
            f"the stream's end says that it holds {length:,} bytes, but {summary.length:,} were "
            f"decoded; it may be that {cause}, or that it was made with another code. All that was "
            "decoded has been written"
        )
    raise WrongChecksum(
        "the checksum does not match: some block had more errors than the code can correct, or "
        "blocks are out of order. All that was decoded has been written"
    )


def decoded_pieces(
    decoder: Decoder,
    file: IO[bytes],
    bitorder: str,
    marked: bool,
    report: Callable[[Array], None],
    align: bool = False,
) -> Iterator[bytes]:
    """Yields all the data that it can, and only then raises BrokenFrame or WrongChecksum.

    `report` gets the status of the blocks, a piece at a time.
    """
    messages = _messages(decoder, file, bitorder, report, align)
    if not marked:
        yield from messages
        return
    # The trailer and its padding are held back until it is known where they begin.
    reserve, tail, summary = TRAILER.size + decoder.code.k // 8 + 2, b"", _Summary()
    try:
        for piece in messages:
            tail += piece
            yield summary.add(tail[:-reserve])
            tail = tail[-reserve:]
    except BrokenFrame:
        yield tail
        raise
    yield from _checked_end(tail, summary)

"""Byte streams of any length through a code, in constant memory.

The data are followed by END_MARK, and the whole is encoded as by `encode_bytes`. So the code
protects the mark, and after it come only the zeros that pad the last block.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import IO

import numpy as np

from .._backend.layout import Array
from .._backend.protocol import Outputs
from .._errors import InputError
from ..codes.base import Code
from ..decoders.base import Decoder
from ..words.streams import capacity, encoded_size, received_stream

END_MARK = b"END\x01"
"""Its last byte is the format's version."""

PIECE_BYTES = 1 << 18


def pieces(file: IO[bytes], unit: int) -> Iterator[bytes]:
    """Each a multiple of `unit` bytes, except the last, which is shorter than the others or
    empty."""
    size = max(1, PIECE_BYTES // unit) * unit
    while True:
        piece = file.read(size)
        yield piece
        if len(piece) < size:
            return


def encoded_pieces(code: Code, file: IO[bytes], bitorder: str, marked: bool) -> Iterator[bytes]:
    code.encode_bytes(b"", bitorder=bitorder)  # refuses k = 0 before any reading
    # k bytes are eight whole messages. Pieces of n bytes' worth bound the size of the output too.
    size = max(1, PIECE_BYTES // code.n) * code.k
    while len(piece := file.read(size)) == size:
        yield code.encode_bytes(piece, bitorder=bitorder)
    yield code.encode_bytes(piece + END_MARK * marked, bitorder=bitorder)


class Unframed(InputError):
    """The stream did not end as `encoded_pieces` ends one."""


def decoded_pieces(
    decoder: Decoder, file: IO[bytes], bitorder: str, marked: bool, count: Callable[[Array], None]
) -> Iterator[bytes]:
    """Yields all the data that it can, and only then raises Unframed if the end is wrong."""
    n, k = decoder.code.n, decoder.code.k
    reserve, held, problem = len(END_MARK) + k // 8 + 2, b"", None
    for piece in pieces(file, n):
        try:
            words = received_stream(piece, n, k, None, bitorder)
        except InputError:
            if k == 0:
                raise
            problem = f"the stream ends part way through a block of the ({n},{k}) code"
            usable = encoded_size(capacity(len(piece), n, k), n, k)
            words = received_stream(piece[:usable], n, k, None, bitorder)
        messages, status = words.output(k), np.empty(words.count, np.uint8)
        decoder._run(words, Outputs(messages.batch, status=status))
        count(status)
        held += messages.finish()
        yield held[:-reserve]
        held = held[-reserve:]
    data = held.rstrip(b"\0")
    if marked and not problem and data.endswith(END_MARK):
        yield data.removesuffix(END_MARK)
        return
    yield held
    if marked or problem:
        raise Unframed(
            f"{problem or 'the end mark is missing'}. It may be cut short or damaged, or made with "
            "another code or a later version. All that was decoded has been written, padding "
            "included"
        )

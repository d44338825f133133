import array
import mmap

import numpy as np
import pytest

import pycodes as pc

from ..helpers import CATALOGUE

DATA = np.random.default_rng(1).bytes(20_000)


@pytest.mark.parametrize("name", CATALOGUE)
@pytest.mark.parametrize("bitorder", ["big", "little"])
def test_bytes_are_a_stream_of_bits(name, bitorder, backend):
    code, radius = CATALOGUE[name][0](), CATALOGUE[name][1]
    for size in (0, 1, 5, 6, 7, 100, 9000 if code.rate > 0.3 and code.n < 100 else 130):
        bits = np.unpackbits(np.frombuffer(DATA[:size], np.uint8), bitorder=bitorder)
        words = code.encode(np.pad(bits, (0, -len(bits) % code.k)))
        stream = code.encode_bytes(DATA[:size], bitorder=bitorder)
        assert len(stream) == -(-len(words) // 8)
        sent = np.unpackbits(np.frombuffer(stream, np.uint8), bitorder=bitorder)
        assert np.array_equal(sent[: len(words)], words)
        noisy = pc.FixedWeightChannel(radius, code.n).transmit(stream, 1, bitorder=bitorder)
        assert code.decode_bytes(noisy, size, bitorder=bitorder) == DATA[:size]
        padded = code.decode_bytes(noisy, bitorder=bitorder)
        assert padded == DATA[:size].ljust(len(padded), b"\0")
        result = code.correct_bytes(noisy, bitorder=bitorder)
        assert (result.message, result.codeword) == (padded, stream)
        assert (result.errors == radius).all()


def test_any_buffer(tmp_path):
    code, data = pc.HsiaoCode(64), DATA[:64]
    (tmp_path / "data").write_bytes(data)
    strided = memoryview(np.repeat(np.frombuffer(data, np.uint8), 2))[::2]
    with (
        (tmp_path / "data").open("rb") as file,
        mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as mapped,
    ):
        for buffer in (bytearray(data), memoryview(data), strided, mapped, array.array("I", data)):
            assert code.encode_bytes(buffer) == code.encode_bytes(data)
        assert pc.BSC(0).transmit(mapped) == data


def test_impossible_streams_are_named():
    code = pc.HsiaoCode(64)
    with pytest.raises(pc.InputError, match="10 bytes.*nearest are 9 and 18"):
        code.decode_bytes(bytes(10))
    with pytest.raises(pc.InputError, match="size is 9"):
        code.decode_bytes(bytes(9), size=9)
    with pytest.raises(pc.InputError, match=r"text\.encode"):
        code.encode_bytes("hello")
    with pytest.raises(pc.InputError, match="bitorder"):
        code.encode_bytes(b"", bitorder="msb")
    with pytest.raises(pc.InputError, match="k = 0"):
        pc.LinearCode(["000"]).encode_bytes(b"x")


def test_failed_blocks_are_listed(backend):
    code = pc.HsiaoCode(64)
    stream = bytearray(code.encode_bytes(DATA[:80]))
    stream[9 * 7] ^= 3
    with pytest.raises(pc.UncorrectableError) as caught:
        code.decode_bytes(stream)
    assert caught.value.indices.tolist() == [7]
    assert code.decode_bytes(stream, strict=False)[56] == DATA[56] ^ 3

"""Every backend gives the same bits, and they are the bits that plain NumPy gives."""

import functools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pycodes as pc

from ..helpers import fields, random_bits, random_code, same_on_every_backend, times

LENGTHS = [1, 7, 8, 9, 15, 16, 17, 31, 32, 33, 57, 63, 64, 65, 127, 128, 129, 1023]
COUNTS = [0, 1, 7, 8, 9, 15, 16, 17, 31, 32, 33, 63, 64, 65, 127, 128, 129, 257]
SEEDS = st.integers(0, 2**32)


@pytest.mark.slow
@pytest.mark.parametrize("n", LENGTHS)
@settings(max_examples=20)
@given(st.data(), SEEDS, st.sampled_from(COUNTS))
def test_random_codes(n, data, seed, count):
    few = st.integers(0, min(n, 9))
    k = data.draw(few | few.map(lambda checks: n - checks))
    messages, received = random_bits(seed, count, k), random_bits(seed + 1, count, n)
    radius = data.draw(st.sampled_from([None, 0, 1, 2]))

    def compute():
        code = random_code(seed, n, k)
        decoder = (pc.TableDecoder if n - k <= 16 else pc.SearchDecoder)(code, radius)
        packed = decoder.decode(pc.pack(received), strict=False)
        words = [code.encode(messages), code.syndrome(received), packed.unpack()]
        return [
            code.generator_matrix,
            code.check_matrix,
            *words,
            *fields(decoder.correct(received)),
        ]

    generator, check, sent, syndromes, decoded, corrected, *_ = same_on_every_backend(compute)
    assert np.array_equal(sent, times(messages, generator))
    assert np.array_equal(syndromes, times(received, check.T))
    assert not times(generator, check.T).any()
    assert np.array_equal(decoded, corrected)


@given(SEEDS, st.sampled_from([*LENGTHS, 0, 200, 300]), st.sampled_from([*LENGTHS, 200, 256, 300]))
def test_matrix_products_of_any_shape(seed, inner, columns):
    a, b = random_bits(seed, 131, inner), random_bits(seed + 1, inner, columns)
    assert np.array_equal(same_on_every_backend(lambda: pc.gf2.matmul(a, b)), times(a, b))


def test_a_matrix_too_large_for_byte_tables():
    for inner, columns in ((2100, 700), (9000, 20)):
        a, b = random_bits(1, 70, inner), random_bits(2, inner, columns)
        product = same_on_every_backend(lambda a=a, b=b: pc.gf2.matmul(a, b))
        assert np.array_equal(product, times(a, b))


@pytest.mark.parametrize("n", [*range(131), 255, 256, 257, 320, 1023])
def test_packing_at_every_length(n):
    for count in (0, 1, 67, 4200 if n < 70 else 600):
        bits = random_bits(n, count, n)
        padded = np.zeros((count, 8 * pc.pack(np.zeros(n, np.uint8)).array.nbytes), np.uint8)
        padded[:, :n] = bits
        expected, wide = np.packbits(padded, bitorder="little").tobytes(), bits.astype(np.int64)
        for name in pc.backends():
            with pc.use_backend(name):
                packed = pc.pack(bits)
                assert packed.array.tobytes() == pc.pack(wide).array.tobytes() == expected, name
                assert np.array_equal(packed.unpack(), bits), name


@pytest.mark.parametrize("n", LENGTHS)
def test_sums_and_distances(n, backend):
    for count in (0, 1, 33, 130):
        a, b, one = random_bits(1, count, n), random_bits(2, count, n), random_bits(3, n)
        assert np.array_equal(pc.xor(pc.pack(a), pc.pack(b)).unpack(), a ^ b)
        assert np.array_equal(pc.weight(pc.pack(a)), a.sum(axis=1))
        assert np.array_equal(pc.distance(pc.pack(a), pc.pack(b)), (a ^ b).sum(axis=1))
        assert np.array_equal(pc.distance(one, a), (a ^ one).sum(axis=1))


def misaligned(array):
    memory = np.empty(array.nbytes + 1, np.uint8)[1:].view(array.dtype).reshape(array.shape)
    memory[...] = array
    return memory


def read_only(array):
    return np.frombuffer(array.tobytes(), array.dtype).reshape(array.shape)


LAYOUTS = [
    np.asfortranarray,
    misaligned,
    read_only,
    lambda array: np.repeat(array, 2, axis=0)[::2],
    lambda array: np.repeat(array, 2, axis=-1)[..., ::2],
    lambda array: array[::-1].copy()[::-1],
]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("k", [4, 26, 120])
def test_arrays_in_any_memory_layout(layout, k, backend):
    code = pc.HammingCode(k=k)
    messages = random_bits(k, 100, k)
    words = times(messages, code.generator_matrix)
    for dtype in (np.uint8, bool, np.int64, np.int32, np.float64, ">i8"):
        assert np.array_equal(code.encode(layout(messages.astype(dtype))), words)
    packed = pc.Packed(layout(pc.pack(words).array), code.n)
    assert np.array_equal(code.decode(packed).unpack(), messages)


CHANNELS = [
    *map(pc.BSC, [0, 1e-15, 1e-6, 1e-3, 0.01, 0.03, 0.1, 1 / 3, 0.5, 0.7, 0.999, 1]),
    pc.FixedWeightChannel(1),
    pc.GilbertElliottChannel(0.01, 0.1),
    pc.GilbertElliottChannel(1e-4, 2e-4, 0.001, 1),
    pc.GilbertElliottChannel(1, 1, 0, 1),
    pc.GilbertElliottChannel(0, 0.5, 0.1),
    pc.GilbertElliottChannel(0.5, 0, 0, 0.2),
]


@functools.lru_cache(maxsize=1)
def words_to_send(n):
    batches = [random_bits(n, count, n) for count in (0, 1, 65, 1_200_000 // max(n, 60))]
    return [(words, pc.pack(words)) for words in batches]


@pytest.mark.parametrize("channel", CHANNELS, ids=repr)
@pytest.mark.parametrize("n", [1, 7, 8, 23, 63, 64, 65, 129, 1023])
def test_noise(channel, n):
    for words, packed in words_to_send(n):
        noisy = same_on_every_backend(lambda packed=packed: channel.transmit(packed, 5).array)
        assert np.array_equal(channel.transmit(words, 5), pc.Packed(noisy, n).unpack())

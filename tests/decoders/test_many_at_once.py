"""Kernels that take many words at once must give what the Python backend gives for each."""

import numpy as np
import pytest

import pycodes as pc
from pycodes._backend.maps import Circuit

from ..helpers import (
    errors_of_weight,
    fields,
    random_bits,
    random_code,
    same_on_every_backend,
    times,
)
from ..ldpc_codes import wimax


def check(decoder, weights):
    code, count = decoder.code, len(weights)
    sent = code.encode(random_bits(1, count, code.k))
    received = sent ^ errors_of_weight(2, count, code.n, weights)
    codewords = same_on_every_backend(lambda: fields(decoder.correct(received)))[1]
    within = weights <= decoder.radius
    assert np.array_equal(codewords[within], sent[within])


@pytest.mark.parametrize(
    "make",
    [
        lambda: pc.BCHCode(31, 6).decoder,
        lambda: pc.BCHCode(63, 24, descending=True).decoder,
        lambda: pc.BCHCode(127, 64).decoder,
        lambda: pc.BCHDecoder(pc.BCHCode(127, 64), radius=4),
        lambda: pc.BCHCode(255, 131).decoder,
        lambda: pc.BCHCode(255, 215, "x^8 + x^6 + x^4 + x^3 + x^2 + x + 1").decoder,
        lambda: pc.BCHCode(200, 136, descending=True).decoder,
        lambda: pc.BCHCode(300, 174).decoder,
        lambda: pc.BCHCode(1023, 923).decoder,
        lambda: pc.BCHCode(1100, 968, descending=True).decoder,
    ],
)
@pytest.mark.parametrize("most_errors", [2, 22])
def test_bch_in_bit_slices(make, most_errors):
    check(make(), np.arange(1100) % (most_errors + 1))


@pytest.mark.parametrize(
    "r, m", [(0, 1), (1, 2), (1, 3), (3, 3), (1, 4), (0, 5), (2, 5), (2, 6), (1, 7), (3, 9)]
)
def test_reed_in_bit_slices(r, m):
    decoder = pc.ReedDecoder(pc.ReedMullerCode(r, m))
    check(decoder, np.minimum(np.arange(540) % (2 * decoder.radius + 4), 1 << m))


@pytest.mark.parametrize("depth", [2, 7, 8, 9, 16, 32, 33, 64, 65, 128, 200])
@pytest.mark.parametrize("n", [3, 8, 13, 23, 64, 65, 130])
def test_interleaving_is_a_transposition(n, depth):
    inner = pc.ParityCode(n - 1)
    code, messages = inner.interleave(depth), random_bits(1, 5, depth, n - 1)
    expected = inner.encode(messages).transpose(0, 2, 1).reshape(5, -1)
    assert np.array_equal(
        same_on_every_backend(lambda: code.encode(messages.reshape(5, -1))), expected
    )
    found = same_on_every_backend(lambda: fields(code.correct(expected)))
    assert np.array_equal(found[0], messages.reshape(5, -1)) and np.array_equal(found[1], expected)


@pytest.mark.parametrize("n, k", [(65, 5), (128, 64), (200, 30), (256, 129), (257, 100)])
def test_a_matrix_of_several_limbs_on_many_words(n, k):
    code, messages = random_code(1, n, k), random_bits(2, 333, k)
    found = same_on_every_backend(lambda: code.encode(messages))
    assert np.array_equal(found, times(messages, code.generator_matrix))


@pytest.mark.parametrize("count", [1, 65, 129, 257, 600])
def test_a_sparse_encoder_on_many_words(count):
    code, messages = wimax(), random_bits(2, count, 288)
    assert isinstance(code._structure.maps.encoder, Circuit)
    found = same_on_every_backend(lambda: code.encode(messages))
    assert np.array_equal(found, times(messages, code.generator_matrix))

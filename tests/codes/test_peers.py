"""Codewords equal those of other libraries."""

import numpy as np
import pytest

import pycodes as pc

from ..helpers import random_bits


@pytest.mark.parametrize(("n", "g"), [(7, 0b1011), (15, 0b111010001), (23, 0xAE3), (9, 0b1001001)])
@pytest.mark.parametrize("systematic", [True, False])
def test_cyclic_codes_equal_komms(n, g, systematic):
    theirs = pytest.importorskip("komm").CyclicCode(
        n, generator_polynomial=g, systematic=systematic
    )
    ours = pc.CyclicCode(n, g, systematic)
    messages = random_bits(n, 20, ours.k)
    assert np.array_equal(ours.encode(messages), theirs.encode(messages))
    assert ours.check_polynomial == int(theirs.check_polynomial)


@pytest.mark.parametrize(
    ("m", "delta"), [(3, 3), (4, 5), (5, 11), (6, 7), (7, 9), (8, 37), (10, 7)]
)
def test_bch_codes_equal_komms(m, delta):
    theirs = pytest.importorskip("komm").BCHCode(m, delta)
    ours = pc.BCHCode(theirs.length, theirs.dimension)
    messages = random_bits(m, 5, ours.k)
    assert 2 * ours.t + 1 == delta and np.array_equal(
        ours.encode(messages), theirs.encode(messages)
    )


def test_the_default_fields_equal_komms():
    komm = pytest.importorskip("komm")
    for m in range(2, 17):
        n = 2**m - 1
        assert pc.BCHCode(n, n - m).primitive_polynomial == int(komm.FiniteBifield(m).modulus)


@pytest.mark.slow
@pytest.mark.parametrize(("n", "k"), [(15, 7), (63, 45)])
def test_descending_bch_codes_equal_galoiss(n, k):
    galois = pytest.importorskip("galois")
    for systematic in (True, False):
        theirs = galois.BCH(n, k, systematic=systematic)
        ours, messages = (
            pc.BCHCode(n, k, systematic=systematic, descending=True),
            random_bits(n, 9, k),
        )
        assert np.array_equal(ours.encode(messages), theirs.encode(messages))
        short = pc.BCHCode(n - 3, k - 3, systematic=systematic, descending=True)
        assert np.array_equal(short.encode(messages[:, 3:]), theirs.encode(messages[:, 3:]))


def test_sectors_equal_the_linux_kernels():
    theirs, data = pytest.importorskip("bchlib").BCH(8, m=13), np.random.default_rng(1).bytes(512)
    assert pc.BCHCode(4200, 4096, descending=True).encode_bytes(data) == data + theirs.encode(data)


@pytest.mark.parametrize("m", range(5, 16))
def test_the_kernels_fields_are_ours_but_for_two(m):
    theirs = pytest.importorskip("bchlib").BCH(2, m=m)
    exception = {7: 0x83, 14: 0x402B}.get(m)
    default = pc.BCHCode(2**m - 1, 2**m - 1 - m).primitive_polynomial
    assert theirs.prim_poly == (exception or default) and default != exception
    assert exception is None or hex(exception) in pc.BCHCode.__doc__
    data = np.random.default_rng(m).bytes(2 ** (m - 4))
    ours = pc.BCHCode(8 * len(data) + 2 * m, 8 * len(data), exception, descending=True)
    assert ours.encode_bytes(data) == data + theirs.encode(data)
